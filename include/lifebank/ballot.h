/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How much boost a core takes, and whether it would have its switch on.
 *
 * Boost can wear a thousand times as fast as base, too fast for feedback alone.
 * So it is given only to work that needs it, and whatever it spends beyond the
 * allowance is made up at base before it is given again.
 *
 * Where a cap can hold the core at base, the switch costs nothing and stays on.
 * With hidden turbo it is the only way between base and the top, and a slow one,
 * so the core asks early and keeps to turbo while it waits.
 */
#ifndef _LIFEBANK_BALLOT_H
#define _LIFEBANK_BALLOT_H

#include <lifebank/guard.h>

/* A switch stands for at least 64 samples or 30 s, whichever is less, and never under 4. */
static inline s64 lb_dwell_ns(const struct lb_config *config)
{
	s64 interval_ns = config->settings.interval_ms * LB_NS_PER_MS;

	return lb_clamp(30 * LB_NS_PER_S, 4 * interval_ns, 64 * interval_ns);
}

/**
 * struct lb_ballot - all zeros is a new core's
 * @waiting_ns: for how much longer it counts on the switch to follow its last change of mind
 * @ahead_ns: the funds that boost has spent beyond the allowance
 * @base_level: the highest wear without boost of late
 * @making_up: it has got too far ahead, and is not level yet
 * @in_favour: the core wants boost, and can pay
 */
struct lb_ballot {
	s64 waiting_ns;
	s64 ahead_ns;
	s32 base_level;
	bool making_up;
	bool in_favour;
};

/* The step that the pacer must keep to, since boost's wear is made up for here. */
u32 lb_ballot_least_step(const struct lb_ballot *ballot, const struct lb_view *view);

/*
 * @step is the one that the core would take if all were offered, and @limit_mc the
 * temperature that it must stay under. Returns the step that it may take.
 */
u32 lb_ballot_cast(struct lb_ballot *ballot, struct lb_guard *guard,
		   const struct lb_heating *heating, const struct lb_view *view, u32 step,
		   s64 funds_ns, s32 limit_mc);

/*
 * Boost that wears by its voltage costs much the same whenever it runs, so there
 * is no gain in saving for it. Returns a new plan's @allowance, raised for that.
 */
s32 lb_ballot_hasten(struct lb_ballot *ballot, const struct lb_guard *guard, s32 allowance);

static inline bool lb_ballot_for_boost(const struct lb_ballot *ballot, const struct lb_view *view)
{
	return ballot->in_favour || (ballot->waiting_ns && !view->scene->hidden_turbo);
}

#endif
