// SPDX-License-Identifier: GPL-2.0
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

/* Clusters heat each other, so they climb by turns, each by @move for as long as that is safe. */
static void climb(struct sim_machine *machine, double *caps, double move)
{
	bool moved;

	do {
		moved = false;
		for (unsigned int i = 0; i < machine->count; i++) {
			caps[i] += move;
			if (caps[i] <= machine->units[i].core.chip->nr_steps - 1 &&
			    is_safe(machine, caps))
				moved = true;
			else
				caps[i] -= move;
		}
	} while (moved);
}

bool sim_fixed_caps(const struct sim_job *job, const struct lb_config *config, bool whole,
		    double caps[CHIP_MAX_CLUSTERS])
{
	unsigned int first_move = 1;
	struct sim_job spread = *job;
	struct sim_machine *machine;
	struct sim_unit *unit;
	bool safe;

	while (first_move * 32 < job->package->clusters->nr_steps)
		first_move *= 2;
	spread.placement = SIM_SPREAD;
	machine = sim_machine_new(&spread, config, false);
	for_each_unit(unit, machine) {
		sim_core_govern(&unit->core, 1);
		caps[sim_unit_cluster(machine, unit)] = 0;
	}
	safe = is_safe(machine, caps);
	for (unsigned int parts = first_move * PARTS; safe && parts >= (whole ? PARTS : 1);
	     parts /= 2)
		climb(machine, caps, (double)parts / PARTS);
	free(machine);
	return safe;
}
