/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A chip's cores under one heat sink, in closed loop with the module's own chip
 * layer. Under evenly spread load a cluster's cores never differ, so one unit
 * stands for them all. Otherwise each core is a unit.
 *
 *	machine = sim_machine_new(job, config, true);
 *	for each interval:
 *		sim_machine_feed(machine, interval);
 *		sim_machine_step(machine);
 */
#ifndef LIFEBANK_SIM_MACHINE_H
#define LIFEBANK_SIM_MACHINE_H

#include <lifebank/chip.h>

#include "study/sim/core.h"
#include "study/sim/job.h"

/**
 * struct sim_unit - a core, or several alike
 * @member: as in the module
 * @index: of its first core, within the cluster
 * @clock_units: how many units its clock drives, if it is the first of them
 * @sensor_units: the same for its sensor
 * @capacity: its share of the work that the whole chip can do
 * @part: its share of its cluster's cores
 * @policy_step: the number of the step that the policy caps it at
 * @clock: for @member, if it is the first on it
 * @sensor: the same
 * @boost: the same
 * @core: its watts are those of a whole cluster of such cores
 */
struct sim_unit {
	struct lb_member member;
	unsigned int index, clock_units, sensor_units;
	double capacity, part;
	unsigned int policy_step;
	struct lb_group clock, sensor;
	struct lb_switch boost;
	struct sim_core core;
};

/**
 * struct sim_machine - free() it
 * @job: must outlast it, like @config
 * @config: the settings in force
 * @managed: the policy caps the cores and moves the boost switches
 * @watts: what the cores gave the heat sink in the last interval
 * @row: of the load
 * @fed_until_s: the cores' demand holds until then
 * @layer: as in the module
 * @package: the same
 * @count: how many units
 * @units: cluster by cluster
 */
struct sim_machine {
	const struct sim_job *job;
	const struct lb_config *config;
	bool managed;
	double watts;
	size_t row;
	double fed_until_s;
	struct lb_chip layer;
	struct lb_group package;
	unsigned int count;
	struct sim_unit units[];
};

#define for_each_unit(unit, machine) \
	for (unit = (machine)->units; unit < (machine)->units + (machine)->count; unit++)

/*
 * A chip that has long been idle, with empty banks. Unless it is @managed, each
 * core's limit_step is its only cap, and the boost switch follows that at once.
 */
struct sim_machine *sim_machine_new(const struct sim_job *job, const struct lb_config *config,
				    bool managed);

/*
 * Put the temperatures where they settle under the present demand. @caps has
 * each cluster's mean step, as a step's number and the share of time at the next.
 */
void sim_machine_settle(struct sim_machine *machine, const double *caps);

/* Give each core its demand for interval number @interval. These must not go back. */
void sim_machine_feed(struct sim_machine *machine, u64 interval);

/* Set the limits for the next interval from such @caps. @owed has a 0 for each at first. */
void sim_machine_limit(struct sim_machine *machine, const double *caps, double *owed);

/* Run one interval. Demand that is not served in it is lost. */
void sim_machine_step(struct sim_machine *machine);

static inline unsigned int sim_unit_cluster(const struct sim_machine *machine,
					    const struct sim_unit *unit)
{
	return unit->core.chip - machine->job->package->clusters;
}

/* The balance that counts. */
static inline s64 sim_unit_balance_ns(const struct sim_unit *unit)
{
	return lb_tightest_ns(&unit->core.account.bank.totals, unit->core.config);
}

/* A cap between two steps is had by taking turns, the lower first. @owed starts at 0. */
static inline unsigned int sim_take_turn(double cap, double *owed)
{
	unsigned int step = (unsigned int)(*owed + cap);

	*owed += cap - step;
	return step;
}

#endif
