// SPDX-License-Identifier: GPL-2.0
/* A new policy is a function and a row in the table at the end. */
#include <lifebank/rules.h>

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

typedef u32 lb_rule(struct lb_control *control, const struct lb_view *view, s64 funds_ns);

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

	if (spree->fallen_back && funds_ns > SPREE_READINGS * lb_reading_ns(control, view))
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

	if (!control->plan) {
		control->plan = lb_profile_plan(&control->profile, funds_ns - float_ns,
						view->clock_ns);
		if (view->scene->banks_boost)
			control->plan = lb_ballot_hasten(&control->ballot, &control->guard,
							 control->plan);
	}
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

bool lb_policy_banks(s32 policy)
{
	return policies[policy].banks;
}

u32 lb_rule_step(struct lb_control *control, const struct lb_view *view, s64 funds_ns)
{
	return policies[control->policy].rule(control, view, funds_ns);
}
