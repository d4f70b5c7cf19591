// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <string.h>

#include "study/sim/core.h"

/* Leakage that runs away stops here, far above what the account believes. */
#define MOLTEN_C	1000

static u32 microvolts(double volts)
{
	return (u32)(volts * 1e6 + 0.5);
}

struct lb_qual sim_qual(const struct chip *chip, u32 freq_khz, u32 voltage_uv)
{
	u32 khz = freq_khz ?: chip->qual_khz ?: chip_top(chip)->khz;
	struct lb_qual qual;

	lb_qual_set(&qual, khz, voltage_uv ?: microvolts(fmin(chip_volts(chip, khz), 100)));
	return qual;
}

void sim_core_set_interval(struct sim_core *core, double interval_s)
{
	const struct chip *chip = core->chip;

	core->interval_ns = llrint(interval_s * 1e9);
	core->interval_s = interval_s;
	core->die_gain = chip->die_tau_s > 0 ? -expm1(-interval_s / chip->die_tau_s) : 1;
	core->sink_gain = chip->sink_tau_s > 0 ? -expm1(-interval_s / chip->sink_tau_s) : 1;
}

void sim_core_set_temp(struct sim_core *core, double temp_c)
{
	double k_per_w = core->chip->die_k_per_w + core->chip->sink_k_per_w;
	double rise_k = temp_c - core->ambient_c;

	core->sink_k = k_per_w > 0 ? rise_k * core->chip->sink_k_per_w / k_per_w : 0;
	core->die_k = rise_k - core->sink_k;
	core->temp_c = temp_c;
}

void sim_core_init(struct sim_core *core, const struct chip *chip, const struct lb_config *config,
		   const struct lb_qual *qual, double interval_s)
{
	memset(core, 0, sizeof(*core));
	core->chip = chip;
	core->config = config;
	core->account.qual = qual ? *qual : sim_qual(chip, 0, 0);
	core->power_factor = 1;
	core->ambient_c = chip->ambient_c;
	core->limit_step = chip->nr_steps - 1;
	core->cap_step = chip->nr_steps - 1;
	for (unsigned int i = 0; i < chip->nr_steps; i++) {
		core->khz[i] = chip->steps[i].khz;
		core->uv[i] = microvolts(chip->steps[i].volts);
		core->speed[i] = (double)chip->steps[i].khz / chip_top(chip)->khz;
		core->dynamic_w[i] = chip_dynamic_w(chip, i);
	}
	sim_core_set_interval(core, interval_s);
	sim_core_set_temp(core, fmin(chip_steady_temp_c(chip, 0, 0), MOLTEN_C));
}

/* The governor works in milliseconds, so within an interval it has found its step. */
static void govern(struct sim_core *core, double demand)
{
	const struct lb_steps steps = { core->khz, core->chip->nr_steps };
	u32 khz = lb_demand_khz(lrint(demand * lb_top_khz(&steps)),
				core->config->settings.headroom_percent);
	unsigned int step = lb_step_under(&steps, khz, core->wanted_step);

	core->wanted_step = step + (steps.khz[step] < khz && step + 1 < steps.count);
	core->demand = demand;
}

static void work(struct sim_core *core, double demand)
{
	unsigned int step;
	bool same = demand == core->demand;
	double capacity;

	if (!same)
		govern(core, demand);
	step = lb_min(core->wanted_step, core->cap_step);
	/* Most steps are like the last, and then need not wait for the policy's answer. */
	if (same && step == core->step && !core->stalled)
		return;
	capacity = core->speed[step];
	core->stalled = step != core->step && core->chip->switch_s > 0;
	if (core->stalled)
		capacity *= fmax(0, 1 - core->chip->switch_s / core->interval_s);
	core->step = step;
	core->served = demand < capacity ? demand : capacity;
	core->busy = demand < capacity ? demand / capacity : demand > 0;
}

static void heat(struct sim_core *core)
{
	const struct chip *chip = core->chip;
	double watts = core->dynamic_w[core->step] * core->busy * core->power_factor;

	if (chip->leakage_w > 0)
		watts += chip_leakage_w(chip, core->step, core->temp_c);
	core->die_k += (watts * chip->die_k_per_w - core->die_k) * core->die_gain;
	core->sink_k += (watts * chip->sink_k_per_w - core->sink_k) * core->sink_gain;
	/* A long idle would end in denormal numbers, which are slow. */
	if (fabs(core->die_k) < 1e-9)
		core->die_k = 0;
	if (fabs(core->sink_k) < 1e-9)
		core->sink_k = 0;
	core->temp_c = core->ambient_c + core->die_k + core->sink_k;
	if (core->temp_c > MOLTEN_C)
		sim_core_set_temp(core, MOLTEN_C);
}

static void take_sample(const struct sim_core *core, struct lb_sample *sample, u64 dt_ns)
{
	*sample = (struct lb_sample){
		.point = {
			.temp_mc = (s32)(core->temp_c * 1e3),
			.freq_khz = core->khz[core->step],
			.voltage_uv = core->uv[core->step],
			.busy_ppm = (u32)(core->busy * LB_PPM + 0.5),
		},
		.dt_ns = dt_ns,
		.clock_ns = core->clock_ns,
		.enforced = true,
	};
}

static void run_and_charge(struct sim_core *core, double demand, struct lb_sample *sample)
{
	work(core, demand);
	heat(core);
	core->clock_ns += core->interval_ns;
	take_sample(core, sample, core->interval_ns);
	lb_account_charge(&core->account, core->config, sample);
}

double sim_core_step(struct sim_core *core, double demand)
{
	const struct lb_steps steps = { core->khz, core->chip->nr_steps };
	struct lb_sample sample;

	/* A sample of no length gets the first interval its cap. */
	if (!core->control.cap_khz) {
		take_sample(core, &sample, 0);
		lb_account_charge(&core->account, core->config, &sample);
		lb_control_step(&core->control, &core->account, core->config, &sample, &steps);
	}
	core->cap_step = lb_min(core->limit_step, core->control.step);
	run_and_charge(core, demand, &sample);
	lb_control_step(&core->control, &core->account, core->config, &sample, &steps);
	return core->served;
}

double sim_core_step_uncontrolled(struct sim_core *core, double demand)
{
	struct lb_sample sample;

	core->cap_step = core->limit_step;
	run_and_charge(core, demand, &sample);
	return core->served;
}
