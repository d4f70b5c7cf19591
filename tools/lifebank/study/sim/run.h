/* SPDX-License-Identifier: GPL-2.0 */
/* Play a load trace on a chip under one policy. For anything else, step a core.h yourself. */
#ifndef LIFEBANK_SIM_RUN_H
#define LIFEBANK_SIM_RUN_H

#include "study/input/load.h"
#include "study/sim/core.h"

/* The module's policies, and two yardsticks that only a simulator can have. */
enum sim_policy { SIM_MONITOR, SIM_DTM, SIM_FIXED, SIM_S_DRM, SIM_P_DRM, SIM_AUTO, SIM_ORACLE,
		  SIM_POLICIES };

extern const char *const sim_policy_names[SIM_POLICIES];

/**
 * struct sim_job - what to simulate
 * @chip: on which chip
 * @load: only its count, times, demands and step are used; demand above 1 counts as 1
 * @settings: free of conflicts; their policy is ignored
 * @qual: from sim_qual()
 * @interval_s: between samples, which may be shorter than the module allows
 * @watch: if not NULL, called after each step, which began at @time_s
 * @progress: if not NULL, called now and then with the share of the run that is done
 * @context: for those two
 */
struct sim_job {
	const struct chip *chip;
	const struct load *load;
	struct lb_settings settings;
	struct lb_qual qual;
	double interval_s;
	void (*watch)(void *context, const struct sim_core *core, double time_s);
	void (*progress)(void *context, double done);
	void *context;
};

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

/* The highest step that is safe at full load for ever, or else the lowest. */
unsigned int sim_fixed_step(const struct chip *chip, const struct lb_config *config,
			    const struct lb_qual *qual);

/* How many steps of @interval_s a run takes; what is left over is rounded. */
u64 sim_step_count(const struct load *load, double interval_s);

/* The mean demand from @start_s to @end_s. @row starts at 0, and times must not go back. */
double sim_demand(const struct load *load, size_t *row, double start_s, double end_s);

#endif
