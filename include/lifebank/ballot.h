/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Whether a core would have its boost switch on.
 *
 * Where a cap can hold the core at base, the switch costs nothing, and the cap
 * does the regulating. With hidden turbo, the switch is the only way between base
 * and the top, and a slow one. So the core asks early, keeps to turbo while it
 * waits, and makes up for that before it asks for turbo again.
 */
#ifndef _LIFEBANK_BALLOT_H
#define _LIFEBANK_BALLOT_H

#include <lifebank/guard.h>

/* A switch stands for at least this long. */
static inline s64 lb_dwell_ns(const struct lb_config *config)
{
	return 64 * LB_NS_PER_MS * config->settings.interval_ms;
}

/**
 * struct lb_ballot - all zeros is a new core's
 * @in_favour: the core wants boost, and can pay
 * @waiting_ns: for how much longer it counts on the switch to follow its last change of mind
 * @ahead_ns: the funds that turbo has spent beyond the allowance, or base has saved
 */
struct lb_ballot {
	bool in_favour;
	s64 waiting_ns;
	s64 ahead_ns;
};

/* @step is the one that the core would take if all were offered. */
void lb_ballot_cast(struct lb_ballot *ballot, struct lb_guard *guard,
		    const struct lb_heating *heating, const struct lb_view *view, u32 step,
		    s64 funds_ns);

#endif
