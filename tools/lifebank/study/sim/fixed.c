// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "study/sim/fixed.h"
#include "study/sim/machine.h"

/* Two steps share the time in this many parts, so their turns repeat after as many samples. */
#define PARTS	1024

static bool too_hot(const struct sim_core *core)
{
	return core->temp_c * 1e3 > lb_min(core->config->settings.max_temp_mc ?: LB_TEMP_MAX_MC,
					   lb_rated_temp_mc(core->config, core->khz[core->step]));
}

/* The second round of turns is judged, since the first starts without the ripple. */
static bool is_safe(struct sim_machine *machine, const double *caps)
{
	double owed[CHIP_MAX_CLUSTERS] = { 0 };
	struct sim_unit *unit;

	sim_machine_settle(machine, caps);
	for (int round = 0; round < 2; round++) {
		for_each_unit(unit, machine)
			unit->core.account.bank = (struct lb_bank){ 0 };
		for (int turn = 0; turn < PARTS; turn++) {
			sim_machine_limit(machine, caps, owed);
			sim_machine_step(machine);
			for_each_unit(unit, machine)
				if (too_hot(&unit->core))
					return false;
		}
	}
	for_each_unit(unit, machine)
		if (sim_unit_balance_ns(unit) < 0)
			return false;
	return true;
}

/* The work that the step after @step adds, for each watt. */
static double next_yield(const struct sim_unit *unit, unsigned int step)
{
	const double *speed = unit->core.speed + step, *watts = unit->core.dynamic_w + step;

	return unit->capacity * (speed[1] - speed[0]) / fmax(watts[1] - watts[0], 1e-9);
}

/* Raise one cluster's cap as far as is safe, up to @limit, in moves of @grain. */
static void raise_cap(struct sim_machine *machine, double *caps, unsigned int cluster,
		      double limit, double grain)
{
	long low = lrint(caps[cluster] / grain), high = lrint(limit / grain) + 1;

	while (high - low > 1) {
		long middle = (low + high) / 2;

		caps[cluster] = middle * grain;
		if (is_safe(machine, caps))
			low = middle;
		else
			high = middle;
	}
	caps[cluster] = low * grain;
}

/*
 * Clusters heat each other, so they climb by turns. The one whose next step
 * gives the most work for its watts goes first.
 */
static void climb(struct sim_machine *machine, double *caps, double grain)
{
	bool stuck[CHIP_MAX_CLUSTERS] = { false };

	for (;;) {
		double best_yield = -1, next;
		int best = -1;

		for (unsigned int i = 0; i < machine->count; i++) {
			const struct sim_unit *unit = &machine->units[i];
			unsigned int step = (unsigned int)caps[i];
			double yield;

			if (stuck[i] || step + 1 == unit->core.chip->nr_steps)
				continue;
			yield = next_yield(unit, step);
			if (yield > best_yield) {
				best_yield = yield;
				best = i;
			}
		}
		if (best < 0)
			return;
		next = machine->count > 1 ? floor(caps[best]) + 1 :
					    machine->units->core.chip->nr_steps - 1;
		raise_cap(machine, caps, best, next, 1);
		stuck[best] = caps[best] < next;
		if (stuck[best] && grain < 1)
			raise_cap(machine, caps, best, caps[best] + 1 - grain, grain);
	}
}

bool sim_fixed_caps(const struct sim_job *job, const struct lb_config *config, bool whole,
		    double caps[CHIP_MAX_CLUSTERS])
{
	struct sim_job spread = *job;
	struct sim_machine *machine;
	struct sim_unit *unit;
	bool safe;

	spread.placement = SIM_SPREAD;
	machine = sim_machine_new(&spread, config, SIM_UNCONTROLLED);
	for_each_unit(unit, machine) {
		sim_core_govern(&unit->core, 1);
		caps[sim_unit_cluster(machine, unit)] = 0;
	}
	safe = is_safe(machine, caps);
	if (safe)
		climb(machine, caps, whole ? 1 : 1.0 / PARTS);
	free(machine);
	return safe;
}
