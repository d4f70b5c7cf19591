// SPDX-License-Identifier: GPL-2.0
/* The policies, and what holds under all of them. */
#include <lifebank/policy.h>

/* Longer samples are charged in full, but regulate and teach as this much. */
#define LONGEST_SAMPLE_NS	((s64)(30 * LB_NS_PER_S))
#define SHORTEST_PERIOD_NS	100

/* Funds for this many readings lie between the pacer's aim and the guard, for its ripple. */
#define CUSHION_READINGS	4

/* No rule moves its allowance faster than over this many, or the pacer could not follow. */
#define SETTLING_SAMPLES	32

/* s_drm runs free again on this many readings of income, so that it does not flap. */
#define SPREE_READINGS		16

/* After a free run, the way down to dtm's temperature is slower than the way up was. */
#define GRACE_FACTOR		8
#define GRACE_SLACK_MC		1000
#define LONGEST_GRACE_NS	((s64)(60 * LB_NS_PER_S))

/* auto's last funds are spread over a 32nd of its profile's age, up to this. */
#define LANDING_NS		((s64)(600 * LB_NS_PER_S))
#define LANDING_AGE_SHIFT	5

/*
 * auto corrects its pace within half the time that its funds would last, and
 * within this. Steps that took turns more slowly would swing the die further.
 */
#define LONGEST_PATIENCE_NS	((s64)(60 * LB_NS_PER_S))

/* To afford that patience under a load that never pauses, it holds back a float. */
#define FLOAT_AGE_SHIFT		8
#define FLOAT_NS		((s64)(150 * LB_NS_PER_S))

/*
 * A policy's rule returns the number of a step. @funds_ns is what may be spent
 * above the reserve, and may be negative.
 */
typedef u32 lb_rule(struct lb_control *control, const struct lb_view *view, s64 funds_ns);

static s64 reading_ns(const struct lb_control *control, const struct lb_view *view)
{
	return view->period_ns * (1 + control->heating.delay);
}

/* Income, plus @funds_ns over @time_ns. A shortfall is made good soon. */
static s32 spread(const struct lb_view *view, s64 funds_ns, s64 time_ns)
{
	if (funds_ns < 0)
		time_ns = SETTLING_SAMPLES * view->period_ns;
	return lb_max(LB_UNIT + lb_level_of(funds_ns, time_ns), LB_UNIT / 2);
}

static u32 pace(struct lb_control *control, const struct lb_view *view, s32 allowance,
		s64 patience_ns)
{
	u32 last_khz = view->steps->khz[lb_min(control->pacer.step, lb_top_step(view))];

	control->aim = allowance;
	control->allowance = lb_scale(view->income, (u64)allowance << LB_UNIT_BITS);
	return lb_pacer_step(&control->pacer, &control->heating, view, allowance, patience_ns,
			     view->scene->cap_khz >= last_khz);
}

static u32 dtm(struct lb_control *control, const struct lb_view *view, s64 funds_ns)
{
	(void)funds_ns;
	return lb_thermostat_step(&control->thermostat, &control->heating, view,
				  view->config->settings.qual_temp_mc + control->spree.grace_mc);
}

static void note_free_run(struct lb_spree *spree, const struct lb_view *view, s32 above_mc)
{
	spree->grace_ns = lb_min(spree->grace_ns + GRACE_FACTOR * view->dt_ns, LONGEST_GRACE_NS);
	if (!above_mc)
		spree->grace_ns = 0;
	spree->grace_mc = above_mc;
}

/* The slack lets a thermostat that has stopped too low find its way up. */
static void use_up_grace(struct lb_spree *spree, const struct lb_view *view, s32 above_mc)
{
	s32 left_mc = lb_mul_div(spree->grace_mc, spree->grace_ns,
				 spree->grace_ns + view->dt_ns + 1);

	spree->grace_mc = lb_min(left_mc, above_mc + GRACE_SLACK_MC);
}

/*
 * Both regulators stand still during a free run, and take up where they were.
 * The core is then let down gently: rushing at the lowest step would lose more
 * work than the run had won.
 */
static u32 s_drm(struct lb_control *control, const struct lb_view *view, s64 funds_ns)
{
	s32 above_mc = lb_max(view->point->temp_mc - view->config->settings.qual_temp_mc, 0);
	struct lb_spree *spree = &control->spree;
	u32 step;

	if (spree->fallen_back && funds_ns > SPREE_READINGS * reading_ns(control, view))
		*spree = (struct lb_spree){ 0 };
	if (spree->fallen_back) {
		use_up_grace(spree, view, above_mc);
	} else {
		note_free_run(spree, view, above_mc);
		/* Stop a sample early, or the guard would have to. */
		if (funds_ns > lb_max(lb_times(view->period_ns, view->level - LB_UNIT), 0))
			return lb_top_step(view);
		spree->fallen_back = true;
		/* This sample was none of their doing. */
		step = lb_min(control->thermostat.step, control->pacer.step);
		if (control->pacer.speed)
			return lb_min(step, lb_top_step(view));
	}
	step = dtm(control, view, funds_ns);
	return lb_min(step, pace(control, view, spread(view, lb_min(funds_ns, 0), 1), 0));
}

/* Worked out afresh each sample, so what a phase leaves unspent goes to the rest of it. */
static u32 p_drm(struct lb_control *control, const struct lb_view *view, s64 funds_ns)
{
	s64 length_ns = view->config->settings.hot_phase_s * LB_NS_PER_S;

	return pace(control, view,
		    spread(view, funds_ns, lb_phase_left_ns(&control->phase, view, length_ns)), 0);
}

/* The profile knows only hours, and these come and go within one. */
static bool has_quick_phases(const struct lb_phase *phase)
{
	return phase->regular && phase->length_ns < LB_NS_PER_HOUR;
}

/* Whether the funds are little more than what the gaps between such phases save. */
static bool lives_by_phase(const struct lb_phase *phase, s64 funds_ns)
{
	return has_quick_phases(phase) && funds_ns < 2 * (phase->saved_ns + phase->length_ns);
}

/*
 * Do not run dry before such a phase ends. And until there is a whole day to
 * save for, let each spend at least what the gaps between them save.
 */
static s32 mind_phases(const struct lb_control *control, const struct lb_view *view,
		       s64 funds_ns, s32 allowance)
{
	const struct lb_phase *phase = &control->phase;
	s64 left_ns = lb_phase_left_ns(phase, view, 0);
	s32 most = spread(view, funds_ns, left_ns);

	if (control->profile.age_ns >= LB_DAY_HOURS * LB_NS_PER_HOUR)
		return lb_min(allowance, most);
	if (lives_by_phase(phase, funds_ns))
		return most;
	return lb_min(lb_max(allowance, spread(view, phase->saved_ns, left_ns)), most);
}

/* Whether @funds_ns alone pay for @level for @time_ns. It spares most samples a division. */
static bool lasts(s64 funds_ns, s32 level, s64 time_ns)
{
	return funds_ns >= (s64)lb_scale(time_ns, (u64)level << LB_UNIT_BITS);
}

static s64 patience_ns(const struct lb_control *control, s64 funds_ns, s32 allowance)
{
	/* Where the funds are one phase's, there is no time to be patient in. */
	if (lives_by_phase(&control->phase, funds_ns))
		return 0;
	if (lasts(funds_ns >> 1, allowance, LONGEST_PATIENCE_NS))
		return LONGEST_PATIENCE_NS;
	return lb_mul_div(lb_max(funds_ns, 0), LB_UNIT / 2, allowance);
}

static u32 automatic(struct lb_control *control, const struct lb_view *view, s64 funds_ns)
{
	s64 landing_ns = lb_clamp(control->profile.age_ns >> LANDING_AGE_SHIFT,
				  SETTLING_SAMPLES * view->period_ns, LANDING_NS);
	s64 float_ns = lb_min(control->profile.age_ns >> FLOAT_AGE_SHIFT, FLOAT_NS);
	s32 allowance;

	if (!control->plan)
		control->plan = lb_profile_plan(&control->profile, funds_ns - float_ns,
						view->clock_ns);
	allowance = control->plan;
	if (!lasts(funds_ns, allowance, landing_ns))
		allowance = lb_min(allowance, spread(view, funds_ns, landing_ns));
	if (has_quick_phases(&control->phase))
		allowance = mind_phases(control, view, funds_ns, allowance);
	return pace(control, view, allowance, patience_ns(control, funds_ns, allowance));
}

static const struct {
	lb_rule *rule;
	bool banks;
} policies[LB_POLICIES] = {
	[LB_MONITOR] = { NULL, false },
	[LB_DTM] = { dtm, false },
	[LB_S_DRM] = { s_drm, true },
	[LB_P_DRM] = { p_drm, true },
	[LB_AUTO] = { automatic, true },
};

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
	const struct lb_scene *scene = view->scene;
	s64 reserve_ns = control->guard.reserve_ns + CUSHION_READINGS * reading_ns(control, view);
	s64 funds_ns = view->spendable_ns - reserve_ns;

	choice->paced = policies[control->policy].rule(control, view, funds_ns);
	control->reserve_ns = lb_scale(reserve_ns, view->income);
	control->overspending = view->spendable_ns <= 0 && view->level > LB_UNIT &&
				control->guard.low.level > LB_UNIT;
	if (scene->banks_boost) {
		u32 base = scene->base_steps - 1;

		/* Turbo gives way to base, not to the step under it. */
		if (scene->hidden_turbo && scene->boost_on && control->ballot.waiting_ns) {
			lb_pacer_hold(&control->pacer, view, base);
			choice->paced = lb_max(choice->paced, base);
		}
		lb_ballot_cast(&control->ballot, &control->guard, &control->heating, view,
			       lb_min(choice->paced, most), funds_ns);
	}
	choice->step = lb_guard_step(&control->guard, &control->heating, view,
				     lb_min(or_turbo(view, choice->paced), most));
}

/* dtm ignores the balance, except that boost from the bank has to be paid for. */
static void choose_by_heat(struct lb_control *control, const struct lb_view *view,
			   struct choice *choice, u32 most)
{
	u32 base = view->scene->base_steps - 1;

	choice->paced = policies[control->policy].rule(control, view, 0);
	choice->step = lb_min(choice->paced, most);
	if (!view->scene->banks_boost)
		return;
	lb_guard_watch(&control->guard, &control->heating, view);
	lb_ballot_cast(&control->ballot, &control->guard, &control->heating, view, choice->step,
		       view->spendable_ns);
	if (choice->step > base)
		choice->step = lb_max(lb_guard_step(&control->guard, &control->heating, view,
						    choice->step), base);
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

static u32 choose_step(struct lb_control *control, const struct lb_view *view,
		       struct lb_wishes *wishes)
{
	struct choice choice = { .guard = policies[control->policy].banks ? &control->guard : NULL };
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
		/* Where it costs nothing, the switch stays on through the pacer's turns at base. */
		wishes->for_boost = control->ballot.in_favour ||
				    (!scene->hidden_turbo && control->ballot.waiting_ns);
		wishes->misses_base = scene->hidden_turbo && scene->base_steps > 1 &&
				      most + 1 >= scene->base_steps &&
				      paced_khz(control, view) > view->steps->khz[scene->base_steps - 2];
	}
	wishes->own = ask_for(view, choice.step, scene->hidden_turbo && !wishes->for_boost);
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
	view->activity = scene->shares_sensor ? scene->sensor_activity : lb_times(view->load, speed);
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
		view->threat_mc = lb_neighbours_learn(&control->neighbours, &control->heating, view);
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

	*wishes = (struct lb_wishes){ .own.khz = U32_MAX, .sensor.khz = U32_MAX,
				      .package.khz = U32_MAX };
	lb_bank_settle(&account->bank, config, account->blind ? 0 : sample->dt_ns,
		       policies[policy].banks);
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
		wishes->own = ask_for(&view, control->step, false);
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
