// SPDX-License-Identifier: GPL-2.0
/* What holds under all policies, around the rule of each. */
#include <lifebank/rules.h>

/* Longer samples are charged in full, but regulate and teach as this much. */
#define LONGEST_SAMPLE_NS	((s64)(30 * LB_NS_PER_S))
#define SHORTEST_PERIOD_NS	100

/* Funds for this many readings lie between the pacer's aim and the guard, for its ripple. */
#define CUSHION_READINGS	4

/**
 * struct choice - a core's own step, on its way through the limits
 * @paced: what its rule wants, if every step were offered
 * @step: what it gets
 * @guard: its guard, or NULL where the balance has no say
 */
struct choice {
	u32 paced;
	u32 step;
	struct lb_guard *guard;
};

/* A regulator makes up later for turbo in place of a base step that is not offered. */
static u32 or_turbo(const struct lb_view *view, u32 step)
{
	const struct lb_scene *scene = view->scene;

	return step + (scene->hidden_turbo && scene->boost_on && step + 1 == scene->base_steps);
}

static struct lb_ask ask_for(const struct lb_view *view, u32 step, bool bars_boost)
{
	return (struct lb_ask){ step < lb_top_step(view) ? view->steps->khz[step] : U32_MAX,
				bars_boost };
}

/* Where the core's regulators stand, between the steps. */
static u32 paced_khz(const struct lb_control *control, const struct lb_view *view)
{
	s32 speed = control->aim ? control->pacer.speed : LB_FULL_SPEED;

	if (control->spree.fallen_back && control->thermostat.speed)
		speed = lb_min(speed, control->thermostat.speed);
	return lb_speed_khz(view, speed);
}

static void choose_by_balance(struct lb_control *control, const struct lb_view *view,
			      struct choice *choice, u32 most)
{
	s64 reserve_ns = control->guard.reserve_ns +
			 CUSHION_READINGS * lb_reading_ns(control, view);
	s64 funds_ns = view->spendable_ns - reserve_ns;
	u32 step;

	choice->paced = lb_rule_step(control, view, funds_ns);
	control->reserve_ns = lb_scale(reserve_ns, view->income);
	control->overspending = view->spendable_ns <= 0 && view->level > LB_UNIT &&
				control->guard.low.level > LB_UNIT;
	step = lb_min(choice->paced, most);
	if (view->scene->banks_boost) {
		u32 least = lb_ballot_least_step(&control->ballot, view);

		/* s_drm that has fallen back keeps to its thermostat above base. */
		least = lb_min(least, view->scene->base_steps - control->spree.fallen_back);
		lb_pacer_hold(&control->pacer, view, least);
		choice->paced = lb_max(choice->paced, least);
		step = lb_ballot_cast(&control->ballot, &control->guard, &control->heating, view,
				      lb_min(choice->paced, most), funds_ns,
				      control->ceiling.limit_mc);
	}
	choice->step = lb_guard_step(&control->guard, &control->heating, view,
				     lb_min(or_turbo(view, step), most));
}

/* dtm ignores the balance, except that boost from the bank has to be paid for. */
static void choose_by_heat(struct lb_control *control, const struct lb_view *view,
			   struct choice *choice, u32 most)
{
	u32 base = view->scene->base_steps - 1, step;

	choice->step = lb_min(lb_rule_step(control, view, 0), most);
	if (!view->scene->banks_boost)
		return;
	lb_guard_watch(&control->guard, &control->heating, view);
	step = lb_ballot_cast(&control->ballot, &control->guard, &control->heating, view,
			      choice->step, view->spendable_ns,
			      lb_min(control->ceiling.limit_mc,
				     view->config->settings.qual_temp_mc));
	if (choice->step > base)
		choice->step = lb_max(lb_guard_step(&control->guard, &control->heating, view,
						    or_turbo(view, step)), base);
}

static struct lb_ask ask_sensor(struct lb_control *control, const struct lb_view *view,
				const struct choice *choice)
{
	u32 step = lb_neighbours_sensor_step(&control->neighbours, choice->guard, view,
					     paced_khz(control, view));

	step = lb_max(step, choice->paced);
	return ask_for(view, lb_guard_sensor_step(choice->guard, &control->heating, view,
						  choice->step, or_turbo(view, step)),
		       step < view->scene->base_steps && !control->ballot.in_favour);
}

static bool misses_base(const struct lb_control *control, const struct lb_view *view, u32 most)
{
	u32 base = view->scene->base_steps - 1;

	return view->scene->hidden_turbo && base && most >= base &&
	       paced_khz(control, view) > view->steps->khz[base - 1];
}

static u32 choose_step(struct lb_control *control, const struct lb_view *view,
		       struct lb_wishes *wishes)
{
	bool banks = lb_policy_banks(control->policy);
	struct choice choice = { .guard = banks ? &control->guard : NULL };
	const struct lb_scene *scene = view->scene;
	u32 most = lb_ceiling_step(&control->ceiling, &control->heating, view);

	if (choice.guard)
		lb_guard_watch(choice.guard, &control->heating, view);
	if (scene->shares_package) {
		u32 step = lb_neighbours_package_step(&control->neighbours, choice.guard,
						      &control->heating, view,
						      control->ceiling.limit_mc);

		wishes->package = ask_for(view, step, false);
		if (control->neighbours.restraint)
			most = 0;
	}
	if (choice.guard)
		choose_by_balance(control, view, &choice, most);
	else
		choose_by_heat(control, view, &choice, most);
	if (choice.guard && scene->shares_sensor)
		wishes->sensor = ask_sensor(control, view, &choice);
	if (scene->banks_boost) {
		wishes->own.for_boost = lb_ballot_for_boost(&control->ballot, view);
		wishes->own.misses_base = misses_base(control, view, most);
	}
	wishes->own.ask = ask_for(view, choice.step, scene->hidden_turbo && !wishes->own.for_boost);
	return choice.step;
}

/* What has been learned stays. */
static void start_policy(struct lb_control *control, s32 policy)
{
	control->policy = policy;
	control->plan = 0;
	control->cycles_owed_ns = 0;
	control->thermostat.speed = 0;
	control->pacer.speed = 0;
	control->guard.samples = 0;
	control->spree = (struct lb_spree){ 0 };
	control->neighbours.restraint = 0;
	control->ballot = (struct lb_ballot){ 0 };
	if (policy == LB_MONITOR)
		control->ceiling = (struct lb_ceiling){ 0 };
}

/* A short sample, as when settings change, must not pass for the usual one. */
static void view_time(struct lb_control *control, struct lb_view *view, u64 dt_ns)
{
	view->dt_ns = dt_ns < (u64)LONGEST_SAMPLE_NS ? (s64)dt_ns : LONGEST_SAMPLE_NS;
	if (!control->period_ns && !dt_ns)
		control->period_ns = view->config->settings.interval_ms * LB_NS_PER_MS;
	control->period_ns -= control->period_ns >> 4;
	control->period_ns = lb_max(control->period_ns, lb_max(view->dt_ns, SHORTEST_PERIOD_NS));
	view->period_ns = control->period_ns;
	view->weight = view->dt_ns == view->period_ns ? LB_UNIT :
						       lb_level_of(view->dt_ns, view->period_ns);
}

static s32 speed_of(struct lb_control *control, u32 khz, const struct lb_steps *steps)
{
	u32 top_khz = steps->count ? lb_top_khz(steps) : 0;

	if (top_khz != control->top_khz) {
		control->top_khz = top_khz;
		control->per_khz = top_khz ? lb_div(LB_ONE << LB_UNIT_BITS, top_khz) + 1 : 0;
	}
	return khz && top_khz ? lb_min(lb_scale(khz, control->per_khz), 2 * LB_UNIT) : LB_UNIT;
}

static s32 load_of(const struct lb_point *point, s32 speed)
{
	return speed * lb_ratio_from_ppm(point->busy_ppm) >> LB_RATIO_BITS;
}

s32 lb_control_activity(struct lb_control *control, const struct lb_point *point,
			const struct lb_steps *steps)
{
	s32 speed = speed_of(control, point->freq_khz, steps);

	return lb_times(load_of(point, speed), speed);
}

static void view_work(struct lb_control *control, struct lb_view *view)
{
	const struct lb_scene *scene = view->scene;
	s32 speed = speed_of(control, view->point->freq_khz, view->steps);

	view->load = load_of(view->point, speed);
	view->activity = scene->shares_sensor ? scene->sensor_activity :
						lb_times(view->load, speed);
	view->saturated = lb_max(lb_at_cap(view->point, scene->cap_khz) ? view->point->busy_ppm : 0,
				 scene->others_held_ppm) >= LB_PPM / 100 * 97;
	view->held = lb_max(lb_held_ppm(view->point, view->steps, scene->cap_khz),
			    scene->others_held_ppm) >= LB_HELD_PPM;
	view->allowance = control->aim;
}

static void learn(struct lb_control *control, struct lb_view *view)
{
	lb_phase_learn(&control->phase, view);
	if (lb_profile_learn(&control->profile, view))
		control->plan = 0;
	if (!view->steps->count)
		return;
	if (view->scene->shares_package)
		view->threat_mc = lb_neighbours_learn(&control->neighbours, &control->heating,
						      view);
	lb_heating_learn(&control->heating, view, view->activity);
}

void lb_control_wish(struct lb_control *control, struct lb_account *account,
		     const struct lb_config *config, const struct lb_sample *sample,
		     const struct lb_steps *steps, const struct lb_scene *scene,
		     struct lb_wishes *wishes)
{
	s32 policy = sample->enforced && steps->count ? config->settings.policy : LB_MONITOR;
	struct lb_view view = {
		.account = account, .config = config, .point = &sample->point, .steps = steps,
		.scene = scene, .clock_ns = sample->clock_ns,
	};

	*wishes = (struct lb_wishes){ .own.ask.khz = U32_MAX, .sensor.khz = U32_MAX,
				      .package.khz = U32_MAX };
	lb_bank_settle(&account->bank, config, account->blind ? 0 : sample->dt_ns,
		       lb_policy_banks(policy));
	if (policy != control->policy)
		start_policy(control, policy);
	control->allowance = 0;
	control->reserve_ns = 0;
	control->overspending = false;

	if (account->blind) {
		control->heating.was_blind = true;
	} else {
		view_time(control, &view, sample->dt_ns);
		view_work(control, &view);
		lb_purse_open(&view, &control->cycles_owed_ns);
		learn(control, &view);
	}
	control->aim = 0;
	if (!steps->count) {
		control->cap_khz = 0;
		return;
	}

	if (policy == LB_MONITOR) {
		control->step = lb_top_step(&view);
	} else if (account->blind) {
		control->step = lb_step_under(steps, account->qual.freq_khz ?: U32_MAX, U32_MAX);
		wishes->own.ask = ask_for(&view, control->step, false);
	} else {
		control->step = choose_step(control, &view, wishes);
	}
	control->cap_khz = steps->khz[control->step];
}

void lb_control_step(struct lb_control *control, struct lb_account *account,
		     const struct lb_config *config, const struct lb_sample *sample,
		     const struct lb_steps *steps)
{
	const struct lb_scene alone = { .cap_khz = control->cap_khz };
	struct lb_wishes wishes;

	lb_control_wish(control, account, config, sample, steps, &alone, &wishes);
}
