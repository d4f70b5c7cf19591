/* SPDX-License-Identifier: GPL-2.0 */
/* A simulated core that always has work, under one policy, and what it is measured by. */
#ifndef LIFEBANK_PAPERS_RIG_H
#define LIFEBANK_PAPERS_RIG_H

#include "study/sim/core.h"

/**
 * struct rig_setup - how a run differs from the module's defaults
 * @chip: must outlast the rig; it gives the qualification point
 * @model: of wear
 * @policy: in closed loop
 * @interval_s: between samples
 * @hot_phase_s: the profile for p_drm, or 0
 * @life_cut: the share by which the target life is short of the design life
 */
struct rig_setup {
	const struct chip *chip;
	enum lb_model model;
	enum lb_policy policy;
	double interval_s;
	int hot_phase_s;
	double life_cut;
};

/**
 * struct rig_result - what was measured since the last rig_mark()
 * @speed: the work done, as a share of what the top step would have done
 * @peak_temp_c: the highest temperature
 * @rates: the mean rate, by mechanism and at LB_POOLED
 * @min_balance_s: the lowest balance
 */
struct rig_result {
	double speed;
	double peak_temp_c;
	double rates[LB_BUDGETS];
	double min_balance_s;
};

/**
 * struct rig - a run in progress
 * @config: of @core
 * @core: set its power_factor and limit_step between steps
 * @marked: the account's totals at the last mark
 * @work_s: the work done since then, in seconds at the top step
 * @peak_temp_c: since then
 * @min_balance_s: since then
 */
struct rig {
	struct lb_config config;
	struct sim_core core;
	struct lb_totals marked;
	double work_s;
	double peak_temp_c;
	double min_balance_s;
};

/* The module's defaults for @model, at the qualification temperature of @chip. */
struct lb_settings rig_settings(const struct chip *chip, enum lb_model model);

/* A core that has been idle until now, with an empty bank. */
struct rig *rig_new(const struct rig_setup *setup);

/* Run for one sample, or for @time_s. */
void rig_step(struct rig *rig);
void rig_run(struct rig *rig, double time_s);

/* Measure from here on. */
void rig_mark(struct rig *rig);

/* The same after a warm-up, whose savings must not pay for the run: the bank is emptied. */
void rig_mark_warm(struct rig *rig);

/* Frees @rig. */
struct rig_result rig_finish(struct rig *rig);

/* The power_factor of a program that settles at @temp_c when it runs at @step. */
double rig_power_factor(const struct chip *chip, unsigned int step, double temp_c);

/* The number of the step that @chip is qualified at. */
unsigned int rig_qual_step(const struct chip *chip);

/* Lu's measure: the extra time that a fixed amount of work takes. */
static inline double slowdown_percent(double speed)
{
	return 100 * (1 / speed - 1);
}

#endif
