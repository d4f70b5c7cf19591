/* SPDX-License-Identifier: GPL-2.0 */
/* What to simulate, and the demand that it makes of each core. */
#ifndef LIFEBANK_SIM_JOB_H
#define LIFEBANK_SIM_JOB_H

#include <lifebank/mission.h>

#include "study/sim/chip.h"
#include "study/trace/load.h"

/* Half the load: every core half busy, half of them fully busy, or as the trace has it. */
enum sim_placement { SIM_SPREAD, SIM_PACKED, SIM_GIVEN, SIM_PLACEMENTS };

extern const char *const sim_placement_names[SIM_PLACEMENTS];

struct sim_machine;

/**
 * struct sim_job - what to simulate
 * @package: on which chip
 * @load: its notes and names are not used; demand beyond the top step is dropped
 * @placement: of that load on the cores; SIM_GIVEN needs a load for each core or thread
 * @load_at_khz: the first cluster's frequency at which it was measured, or 0 for the top
 * @settings: free of conflicts; their policy is ignored
 * @quals: of each cluster; all zeros for the chip's own
 * @interval_s: between samples, which may be shorter than the module allows
 * @missions: if not NULL, one for each core, of which the run fills one for each unit
 * @watch: if not NULL, called after each step, which began at @time_s
 * @progress: if not NULL, called now and then with the share of the run that is done
 * @context: for those two
 */
struct sim_job {
	const struct package *package;
	const struct load *load;
	enum sim_placement placement;
	u32 load_at_khz;
	struct lb_settings settings;
	struct lb_qual quals[CHIP_MAX_CLUSTERS];
	double interval_s;
	struct lb_mission *missions;
	void (*watch)(void *context, const struct sim_machine *machine, double time_s);
	void (*progress)(void *context, double done);
	void *context;
};

/* How many cores can differ from each other: one a cluster, if the load is spread. */
static inline unsigned int sim_unit_count(const struct sim_job *job)
{
	return job->placement == SIM_SPREAD ? job->package->count : package_cores(job->package);
}

/* How many steps of @interval_s a run takes; what is left over is rounded. */
u64 sim_step_count(const struct load *load, double interval_s);

/* The share of @cluster's top speed that a load of 100% stands for. */
double sim_full_load(const struct sim_job *job, const struct chip *cluster);

/*
 * The mean demand from @start_s to @end_s, as a share of the top speed, on core
 * number @index of @cluster. @row is the one that @start_s falls in.
 */
double sim_demand(const struct sim_job *job, const struct chip *cluster, unsigned int index,
		  size_t row, double start_s, double end_s);

#endif
