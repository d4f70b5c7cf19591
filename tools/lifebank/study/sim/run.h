/* SPDX-License-Identifier: GPL-2.0 */
/* Play a load trace on a chip under one policy. For anything else, step a core.h yourself. */
#ifndef LIFEBANK_SIM_RUN_H
#define LIFEBANK_SIM_RUN_H

#include "study/sim/job.h"

/* The module's policies, and two yardsticks that only a simulator can have. */
enum sim_policy { SIM_MONITOR, SIM_DTM, SIM_FIXED, SIM_S_DRM, SIM_P_DRM, SIM_AUTO, SIM_ORACLE,
		  SIM_POLICIES };

extern const char *const sim_policy_names[SIM_POLICIES];

/**
 * struct sim_result - how a policy did
 * @unserved: the share of all demand that was lost
 * @min_balance_s: the lowest balance; under the strict budget, of any mechanism
 * @peak_temp_c: the highest temperature
 * @cap_changes: how often the cap moved
 * @totals: the account at the end
 */
struct sim_result {
	double unserved;
	double min_balance_s;
	double peak_temp_c;
	u64 cap_changes;
	struct lb_totals totals;
};

void sim_run(const struct sim_job *job, enum sim_policy policy, struct sim_result *result);

#endif
