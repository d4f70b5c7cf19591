// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "lib/util.h"
#include "study/papers/rig.h"

#define IDLE_SAMPLES	4

struct lb_settings rig_settings(const struct chip *chip, enum lb_model model)
{
	struct lb_settings settings;

	lb_settings_init(&settings);
	lb_settings_load_model(&settings, model);
	settings.qual_temp_mc = lrint(chip->qual_temp_c * 1e3);
	return settings;
}

struct rig *rig_new(const struct rig_setup *setup)
{
	struct lb_settings settings = rig_settings(setup->chip, setup->model);
	struct rig *rig = xcalloc(1, sizeof(*rig));

	settings.policy = setup->policy;
	settings.hot_phase_s = setup->hot_phase_s;
	settings.target_life_days = lrint(settings.design_life_days * (1 - setup->life_cut));
	/* Some runs are sampled faster than the module can be set to. */
	settings.interval_ms = lrint(fmax(setup->interval_s * 1e3, 10));
	lb_config_build(&rig->config, &settings);
	sim_core_init(&rig->core, setup->chip, &rig->config, NULL, setup->interval_s);
	/* As on a real machine, the regulators learn the die from the step out of idle. */
	for (int i = 0; i < IDLE_SAMPLES; i++)
		sim_core_step(&rig->core, 0);
	rig_mark_warm(rig);
	return rig;
}

void rig_step(struct rig *rig)
{
	struct sim_core *core = &rig->core;

	rig->work_s += sim_core_step(core, 1) * core->interval_s;
	rig->peak_temp_c = fmax(rig->peak_temp_c, core->temp_c);
	rig->min_balance_s = fmin(rig->min_balance_s, sim_core_balance_s(core));
}

void rig_run(struct rig *rig, double time_s)
{
	for (long left = lrint(time_s / rig->core.interval_s); left > 0; left--)
		rig_step(rig);
}

void rig_mark(struct rig *rig)
{
	rig->marked = rig->core.account.bank.totals;
	rig->work_s = 0;
	rig->peak_temp_c = -INFINITY;
	rig->min_balance_s = sim_core_balance_s(&rig->core);
}

void rig_mark_warm(struct rig *rig)
{
	rig->core.account.bank = (struct lb_bank){ 0 };
	rig_mark(rig);
}

struct rig_result rig_finish(struct rig *rig)
{
	const struct lb_totals *now = &rig->core.account.bank.totals, *then = &rig->marked;
	double counted_ns = now->counted_ns - then->counted_ns;
	double blind_ns = now->blind_ns - then->blind_ns;
	struct rig_result result = {
		.speed = rig->work_s * 1e9 / (counted_ns + blind_ns),
		.peak_temp_c = rig->peak_temp_c,
		.min_balance_s = rig->min_balance_s,
	};

	for (int i = 0; i < LB_BUDGETS; i++)
		result.rates[i] = (now->age_ns[i] - then->age_ns[i]) / counted_ns;
	free(rig);
	return result;
}

double rig_power_factor(const struct chip *chip, unsigned int step, double temp_c)
{
	double watts = (temp_c - chip->ambient_c) / (chip->die_k_per_w + chip->sink_k_per_w);

	return (watts - chip_leakage_w(chip, step, temp_c)) / chip_dynamic_w(chip, step);
}

unsigned int rig_qual_step(const struct chip *chip)
{
	unsigned int step = chip->nr_steps - 1;

	while (step && chip->qual_khz && chip->steps[step].khz > chip->qual_khz)
		step--;
	return step;
}
