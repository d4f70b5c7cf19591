/* SPDX-License-Identifier: GPL-2.0 */
/* A machine in a few figures. A chip lasts as long as its worst core, so most are extremes. */
#ifndef LIFEBANK_SUMMARY_H
#define LIFEBANK_SUMMARY_H

#include "host/machine.h"

/* Of the cores that have ever been online. A figure that none of them has is NAN. */
struct summary {
	double oldest_s, lowest_balance_s, longest_counted_s;
	double hottest_c, lowest_cap_mhz;
	double mean_boost_s;		/* over the cores that have boost */
	const struct machine_core *poorest, *shortest_lived;	/* or NULL */
	int nr_cores, in_state[MACHINE_STATES];
	int unenforced;			/* online, and never capped */
	int with_boost, boost_on, boosting;
};

struct summary machine_summary(const struct machine *machine);

#endif
