// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "lib/util.h"
#include "study/sim/fixed.h"
#include "study/sim/oracle.h"
#include "study/sim/run.h"

#define STEPS_BETWEEN_PROGRESS	(1 << 14)

const char *const sim_policy_names[SIM_POLICIES] = {
	"no_boost", "monitor", "dtm", "fixed_step", "fixed", "s_drm", "p_drm", "auto", "oracle",
};

/* The others count, and leave the caps to us. */
static const enum lb_policy in_core[SIM_POLICIES] = {
	[SIM_DTM] = LB_DTM, [SIM_S_DRM] = LB_S_DRM, [SIM_P_DRM] = LB_P_DRM, [SIM_AUTO] = LB_AUTO,
};

/**
 * struct run - one in progress
 * @config: its settings
 * @machine: what runs
 * @oracle: sets its limits, or else NULL
 * @turns: the limits come from @caps, by turns
 * @caps: of each cluster
 * @owed: for sim_machine_limit()
 */
struct run {
	struct lb_config config;
	struct sim_machine *machine;
	struct oracle *oracle;
	bool turns;
	double caps[CHIP_MAX_CLUSTERS], owed[CHIP_MAX_CLUSTERS];
};

int sim_module_policy(enum sim_policy policy)
{
	if (in_core[policy] == LB_MONITOR && policy != SIM_MONITOR)
		return LB_POLICIES;
	return in_core[policy];
}

static void count(struct sim_tally *tally, const struct sim_unit *unit)
{
	const struct sim_core *core = &unit->core;

	tally->asked += core->demand;
	tally->served += core->served;
	tally->busy += core->busy;
	if (core->step > chip_base_step(core->chip))
		tally->boosted += core->busy;
	if (core->config->settings.rating)
		tally->unrated += !lb_point_rated(core->config, &core->account.qual,
						  &unit->member.sample.point);
	tally->min_balance_ns = lb_min(tally->min_balance_ns, sim_unit_balance_ns(unit));
	tally->peak_temp_c = sim_max(tally->peak_temp_c, core->temp_c);
}

static void play(struct run *run, struct sim_tally *tallies)
{
	struct sim_machine *machine = run->machine;
	const struct sim_job *job = machine->job;
	u64 steps = sim_step_count(job->load, job->interval_s);
	unsigned int caps[CHIP_MAX_CORES] = { 0 };

	for (unsigned int u = 0; u < machine->count; u++)
		tallies[u].peak_temp_c = machine->units[u].core.temp_c;
	for (u64 i = 0; i < steps; i++) {
		double time_s = (s64)i * job->interval_s;

		sim_machine_feed(machine, i);
		if (run->oracle)
			oracle_step(run->oracle, machine, time_s);
		else if (run->turns)
			sim_machine_limit(machine, run->caps, run->owed);
		sim_machine_step(machine);
		for (unsigned int u = 0; u < machine->count; u++) {
			const struct sim_unit *unit = &machine->units[u];

			count(&tallies[u], unit);
			tallies[u].cap_changes += i && unit->core.cap_step != caps[u];
			caps[u] = unit->core.cap_step;
		}
		if (job->watch)
			job->watch(job->context, machine, time_s);
		if (job->progress && i % STEPS_BETWEEN_PROGRESS == 0)
			job->progress(job->context, (double)i / steps);
	}
}

static void sum_up(const struct sim_machine *machine, struct sim_result *result)
{
	double asked = 0, served = 0, busy = 0, boosted = 0;

	result->count = machine->count;
	result->peak_temp_c = -INFINITY;
	for (unsigned int u = 0; u < machine->count; u++) {
		const struct sim_unit *unit = &machine->units[u];
		struct sim_tally *tally = &result->cores[u];

		tally->cluster = sim_unit_cluster(machine, unit);
		tally->cpu = unit->core.chip->first_cpu + unit->index;
		tally->copies = unit->member.copies;
		tally->qual = unit->core.account.qual;
		tally->totals = unit->core.account.bank.totals;
		asked += tally->asked * unit->capacity;
		served += tally->served * unit->capacity;
		busy += tally->busy * unit->capacity;
		boosted += tally->boosted * unit->capacity;
		result->min_balance_s = fmin(result->min_balance_s, tally->min_balance_ns / 1e9);
		result->peak_temp_c = fmax(result->peak_temp_c, tally->peak_temp_c);
		result->cap_changes = lb_max(result->cap_changes, tally->cap_changes);
		result->unrated_s = fmax(result->unrated_s, tally->unrated * unit->core.interval_s);
		if (sim_unit_balance_ns(unit) < sim_unit_balance_ns(&machine->units[result->worst]))
			result->worst = u;
	}
	result->unserved = asked > 0 ? 1 - served / asked : 0;
	result->speed = busy > 0 ? served / busy : NAN;
	result->boost_share = busy > 0 ? boosted / busy : 0;
	result->totals = result->cores[result->worst].totals;
}

static void choose_limits(struct run *run, const struct sim_job *job, enum sim_policy policy)
{
	run->turns = policy == SIM_NO_BOOST || policy == SIM_FIXED_STEP || policy == SIM_FIXED;
	if (policy == SIM_NO_BOOST)
		for (unsigned int i = 0; i < job->package->count; i++)
			run->caps[i] = chip_base_step(&job->package->clusters[i]);
	else if (run->turns)
		sim_fixed_caps(job, &run->config, policy == SIM_FIXED_STEP, run->caps);
	else if (policy == SIM_ORACLE)
		run->oracle = oracle_new(run->machine);
}

static struct run *start(const struct sim_job *job, enum lb_policy policy)
{
	struct run *run = xcalloc(1, sizeof(*run));
	struct lb_settings settings = job->settings;

	settings.policy = policy;
	settings.interval_ms = lrint(fmin(fmax(job->interval_s * 1e3, 10), 10000));
	lb_config_build(&run->config, &settings);
	run->machine = sim_machine_new(job, &run->config, policy != LB_MONITOR);
	for (unsigned int u = 0; job->missions && u < run->machine->count; u++) {
		job->missions[u] = (struct lb_mission){ 0 };
		run->machine->units[u].core.account.mission = &job->missions[u];
	}
	return run;
}

static void finish(struct run *run, struct sim_result *result)
{
	const struct chip_step *low = run->machine->units->core.chip->steps + (int)run->caps[0];
	double share = run->caps[0] - floor(run->caps[0]);

	*result = (struct sim_result){ 0 };
	if (run->turns)
		result->cap_khz = low->khz + (share > 0 ? share * (low[1].khz - low->khz) : 0);
	play(run, result->cores);
	sum_up(run->machine, result);
	oracle_free(run->oracle);
	free(run->machine);
	free(run);
}

void sim_run(const struct sim_job *job, enum sim_policy policy, struct sim_result *result)
{
	struct run *run = start(job, in_core[policy]);

	choose_limits(run, job, policy);
	finish(run, result);
}

void sim_run_slowest(const struct sim_job *job, struct sim_result *result)
{
	struct run *run = start(job, LB_MONITOR);

	run->turns = true;
	finish(run, result);
}
