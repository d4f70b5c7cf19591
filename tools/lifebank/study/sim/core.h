/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One simulated core: a chip's physics in doubles, in closed loop with the
 * module's own account and policy. It stands for all of a cluster's cores,
 * equally busy. machine.h joins several that are not.
 *
 *	sim_core_init(core, &chip, config, &qual, 0.1);
 *	for each interval:
 *		served += sim_core_step(core, demand);
 *	... core->temp_c, core->account, core->control ...
 */
#ifndef LIFEBANK_SIM_CORE_H
#define LIFEBANK_SIM_CORE_H

#include <lifebank/policy.h>

#include "study/sim/chip.h"

/* Leakage that runs away stops here, far above what the account believes. */
#define SIM_MOLTEN_C	1000.0

/**
 * struct sim_core - about 28 KiB
 * @power_factor: multiplies dynamic power, for a hotter or cooler program; starts at 1
 * @ambient_c: starts as the chip's
 * @limit_step: a maximum that is not the policy's; starts at the top step
 * @config: its policy sets the cap, and its headroom_percent is the governor's
 * @clock_ns: the wall clock; starts at 0
 * @temp_c: the die, at the end of the last step
 * @step: the number of the step that the core ran at
 * @cap_step: and of the highest that it was allowed
 * @demand: what was asked of it, as a share of full speed
 * @served: what it did
 * @busy: the share of the time that this took
 * @account: as in the module
 * @control: as in the module
 * @chip: must outlast the core, like @config
 * @interval_s: the length of a step
 * @interval_ns: the same
 * @wanted_step: what the governor asks for at @demand
 * @settled: @served and @busy hold for another interval at @step
 * @die_k: how far the die is above the heat sink
 * @sink_k: how far the heat sink is above the ambient
 * @die_gain: the share of the way to its steady state that @die_k goes in a step
 * @sink_gain: the same for @sink_k
 * @khz: of each step
 * @uv: of each step
 * @speed: of each step, as a share of the top one
 * @dynamic_w: of each step
 *
 * The first five may be changed between steps, and the next eight read.
 */
struct sim_core {
	double power_factor;
	double ambient_c;
	unsigned int limit_step;
	const struct lb_config *config;
	u64 clock_ns;

	double temp_c;
	unsigned int step, cap_step;
	double demand, served, busy;
	struct lb_account account;
	struct lb_control control;

	const struct chip *chip;
	double interval_s;
	u64 interval_ns;
	unsigned int wanted_step;
	bool settled;
	double die_k, sink_k, die_gain, sink_gain;
	u32 khz[CHIP_MAX_STEPS];
	u32 uv[CHIP_MAX_STEPS];
	double speed[CHIP_MAX_STEPS];
	double dynamic_w[CHIP_MAX_STEPS];
};

/* For each interval's work, where a call of fmin() or fmax() would show. */
static inline double sim_min(double a, double b)
{
	return a < b ? a : b;
}

static inline double sim_max(double a, double b)
{
	return a > b ? a : b;
}

/* A rise in kelvin that goes the share @gain of its way to @goal_k. */
static inline double sim_approach(double rise_k, double goal_k, double gain)
{
	rise_k += (goal_k - rise_k) * gain;
	/* A long idle would end in denormal numbers, which are slow. */
	return rise_k < 1e-9 && rise_k > -1e-9 ? 0 : sim_min(rise_k, SIM_MOLTEN_C);
}

/* The chip's qualification point; a frequency or voltage that is not 0 overrides it. */
struct lb_qual sim_qual(const struct chip *chip, u32 freq_khz, u32 voltage_uv);

/* A core that has long been idle, with an empty bank. @qual may be NULL for the chip's. */
void sim_core_init(struct sim_core *core, const struct chip *chip, const struct lb_config *config,
		   const struct lb_qual *qual, double interval_s);

/* Steps last this long from now on. */
void sim_core_set_interval(struct sim_core *core, double interval_s);

/* Put die and heat sink where they settle with the die at @temp_c. */
void sim_core_set_temp(struct sim_core *core, double temp_c);

/* Run one interval at @demand, from 0 to 1. Returns what was served; the rest is lost. */
double sim_core_step(struct sim_core *core, double demand);

/* The parts of that, in their order. Set @demand, and the step that the governor wants for it. */
void sim_core_govern(struct sim_core *core, double demand);

/* Work for an interval at @step, and warm the die. Returns the watts. */
double sim_core_work(struct sim_core *core, unsigned int step);

/* Where the heat sink would be after that interval, had it been given @watts by all cores. */
static inline double sim_core_next_sink_k(const struct sim_core *core, double watts)
{
	const struct chip *chip = core->chip;

	return sim_approach(core->sink_k, (watts + chip->uncore_w) * chip->sink_k_per_w,
			    core->sink_gain);
}

/* End the interval, with the heat sink at @sink_k. */
static inline void sim_core_advance(struct sim_core *core, double sink_k)
{
	core->sink_k = sink_k;
	core->temp_c = sim_min(core->ambient_c + core->die_k + sink_k, SIM_MOLTEN_C);
	core->clock_ns += core->interval_ns;
}

/* Charge the account with the last @dt_ns, at a sensor's @temp_c, and fill in @sample. */
void sim_core_charge(struct sim_core *core, struct lb_sample *sample, double temp_c, u64 dt_ns);

/* The watts that @demand would take at @step, at the present temperature. */
double sim_core_watts(const struct sim_core *core, unsigned int step);

static inline double sim_core_balance_s(const struct sim_core *core)
{
	return lb_account_balance_ns(&core->account) / 1e9;
}

#endif
