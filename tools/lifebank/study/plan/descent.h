/* SPDX-License-Identifier: GPL-2.0 */
/* Shares a system's failure rate among its components, where groups make it not linear. */
#ifndef LIFEBANK_PLAN_DESCENT_H
#define LIFEBANK_PLAN_DESCENT_H

#include "study/plan/network.h"

/* What a plan comes to, with @rates as network_rate() takes them. */
struct point {
	double power_w;
	double rates[SYSTEM_MAX_COMPONENTS];
};

/* The rates times their @weights sum to at most 1, and each is within its cap unless that is 0. */
struct rate_bounds {
	double weights[SYSTEM_MAX_COMPONENTS];
	double caps[SYSTEM_MAX_COMPONENTS];
};

/**
 * struct descent - the problem
 * @network: the system, with its bound on life
 * @least_energy: solves a linear program; returns 0, or -1 once it has reported
 * @data: for @least_energy
 * @safest: the plan of longest life, which meets the bound
 * @thriftiest: the plan of least energy, which does not
 */
struct descent {
	const struct network *network;
	int (*least_energy)(void *data, const struct rate_bounds *bounds, struct point *result);
	void *data;
	struct point safest;
	struct point thriftiest;
};

/* Returns 0, and the last program solved is the answer; or -1 if one failed. */
int descent_run(const struct descent *descent);

#endif
