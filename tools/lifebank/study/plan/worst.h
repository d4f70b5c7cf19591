/* SPDX-License-Identifier: GPL-2.0 */
/* The mix of power states that wears a chip most, among those that a cap allows. */
#ifndef LIFEBANK_PLAN_WORST_H
#define LIFEBANK_PLAN_WORST_H

#include "study/plan/heat.h"
#include "study/sim/chip.h"

#define WORST_MAX_CORES	4096

/* The search for whole cores ends when no mix can be worse by more than this share. */
#define WORST_GAP	1e-5

/* The states of a core that is on; one that is off has neither power nor stress. */
struct states {
	int count;
	double power_w[CHIP_MAX_STEPS];
	double stress[CHIP_MAX_STEPS];
};

/**
 * struct worst - a solution
 * @cores: how many are in each state; under a temperature cap, on average over time
 * @stress: the mean over all cores
 * @bound: what no mix exceeds; above @stress only where the search was cut short
 */
struct worst {
	double cores[CHIP_MAX_STEPS];
	double stress;
	double bound;
};

double states_top_w(const struct states *states);

/* Equations 8 and 10. These return 0, or -1 once they have reported. */
int worst_under_power(const struct states *states, int cores, double dark, struct worst *worst);
int worst_under_heat(const struct states *states, const struct heat *heat, double dark,
		     struct worst *worst);

#endif
