// SPDX-License-Identifier: GPL-2.0
#include <lifebank/ballot.h>

/*
 * Boost comes on when the funds pay for this many dwells of it, by the wear of
 * its first sample. The core warms up, and the switch may be late going off.
 */
#define FIRST_DWELLS		3

#define LONGEST_LEAD_DWELLS	16

/* Whether @funds_ns pay for @time_ns at the first step of boost, and for cooling down again. */
static bool pays(struct lb_guard *guard, const struct lb_heating *heating,
		 const struct lb_view *view, s64 funds_ns, s64 time_ns)
{
	s32 level = lb_guard_boost_level(guard, heating, view);

	return level <= LB_UNIT ||
	       funds_ns - guard->reserve_ns >=
	       (s64)lb_scale(time_ns, (u64)(level - LB_UNIT) << LB_UNIT_BITS);
}

/* Only what the switch kept the pacer from doing is counted, and only so much of it. */
static void count_lead(struct lb_ballot *ballot, const struct lb_view *view, u32 step)
{
	s64 budget_ns = lb_scale(lb_dwell_ns(view->config), (u64)view->allowance << LB_UNIT_BITS);
	s64 excess_ns = lb_times(view->dt_ns, view->level - view->allowance);

	if (!view->allowance || step + 1 < view->scene->base_steps)
		ballot->ahead_ns = 0;
	else if (excess_ns > 0 ? view->scene->boost_on : view->saturated || ballot->ahead_ns > 0)
		ballot->ahead_ns = lb_clamp(ballot->ahead_ns + excess_ns, -budget_ns,
					    LONGEST_LEAD_DWELLS * budget_ns);
}

void lb_ballot_cast(struct lb_ballot *ballot, struct lb_guard *guard,
		    const struct lb_heating *heating, const struct lb_view *view, u32 step,
		    s64 funds_ns)
{
	const struct lb_scene *scene = view->scene;
	s64 dwell_ns = lb_dwell_ns(view->config);
	bool wished = step >= scene->base_steps;

	if (scene->hidden_turbo)
		count_lead(ballot, view, step);
	if (!scene->boost_wanted)
		ballot->in_favour = wished && ballot->ahead_ns <= 0 &&
				    pays(guard, heating, view, funds_ns, FIRST_DWELLS * dwell_ns);
	else if (scene->hidden_turbo)
		ballot->in_favour = (wished || ballot->ahead_ns < 0) &&
				    pays(guard, heating, view, funds_ns, dwell_ns / 2);
	else
		ballot->in_favour = wished || pays(guard, heating, view, funds_ns, dwell_ns / 2);

	if (ballot->in_favour)
		ballot->waiting_ns = 2 * dwell_ns;
	else
		ballot->waiting_ns = scene->boost_on ? lb_max(ballot->waiting_ns - view->dt_ns, 0) : 0;
}
