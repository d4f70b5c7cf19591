/* SPDX-License-Identifier: GPL-2.0 */
/* What to simulate, and the demand that it makes over time. */
#ifndef LIFEBANK_SIM_JOB_H
#define LIFEBANK_SIM_JOB_H

#include "study/input/load.h"
#include "study/sim/core.h"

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

/* How many steps of @interval_s a run takes; what is left over is rounded. */
u64 sim_step_count(const struct load *load, double interval_s);

/* The mean demand from @start_s to @end_s. @row starts at 0, and times must not go back. */
double sim_demand(const struct load *load, size_t *row, double start_s, double end_s);

#endif
