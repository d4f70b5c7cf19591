// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <string.h>

#include "study/sim/core.h"

static u32 microvolts(double volts)
{
	return (u32)(volts * 1e6 + 0.5);
}

struct lb_qual sim_qual(const struct chip *chip, u32 freq_khz, u32 voltage_uv)
{
	/* Turbo is warranted, and overdrive is not. */
	unsigned int stock = chip->boost == CHIP_OVERDRIVE ? chip_base_step(chip) :
							     chip->nr_steps - 1;
	u32 khz = freq_khz ?: chip->qual_khz ?: chip->steps[stock].khz;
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
	sim_core_set_temp(core, fmin(chip_steady_temp_c(chip, 0, 0), SIM_MOLTEN_C));
}

/* The governor works in milliseconds, so within an interval it has found its step. */
void sim_core_govern(struct sim_core *core, double demand)
{
	const struct lb_steps steps = { core->khz, core->chip->nr_steps };
	u32 khz = lb_demand_khz(lrint(demand * lb_top_khz(&steps)),
				core->config->settings.headroom_percent);
	unsigned int step = lb_step_under(&steps, khz, core->wanted_step);

	core->wanted_step = step + (steps.khz[step] < khz && step + 1 < steps.count);
	core->demand = demand;
	core->settled = false;
}

static void serve(struct sim_core *core, unsigned int step)
{
	double capacity = core->speed[step], demand = core->demand;

	core->settled = step == core->step || core->chip->switch_s <= 0;
	if (!core->settled)
		capacity *= fmax(0, 1 - core->chip->switch_s / core->interval_s);
	core->step = step;
	core->served = demand < capacity ? demand : capacity;
	core->busy = demand < capacity ? demand / capacity : demand > 0;
}

static double watts_at(const struct sim_core *core, unsigned int step, double busy)
{
	double watts = core->dynamic_w[step] * busy * core->power_factor;

	if (core->chip->leakage_w > 0)
		watts += chip_leakage_w(core->chip, step, core->temp_c);
	return watts;
}

double sim_core_watts(const struct sim_core *core, unsigned int step)
{
	return watts_at(core, step, fmin(core->demand / core->speed[step], 1.0));
}

double sim_core_work(struct sim_core *core, unsigned int step)
{
	double watts;

	/* Most intervals are like the last, and then need not wait for the policy's answer. */
	if (step != core->step || !core->settled)
		serve(core, step);
	watts = watts_at(core, core->step, core->busy);
	core->die_k = sim_approach(core->die_k, watts * core->chip->die_k_per_w, core->die_gain);
	return watts;
}

void sim_core_charge(struct sim_core *core, struct lb_sample *sample, double temp_c, u64 dt_ns)
{
	*sample = (struct lb_sample){
		.point = {
			.temp_mc = (s32)(temp_c * 1e3),
			.freq_khz = core->khz[core->step],
			.voltage_uv = core->uv[core->step],
			.busy_ppm = (u32)(core->busy * LB_PPM + 0.5),
		},
		.dt_ns = dt_ns,
		.clock_ns = core->clock_ns,
		.enforced = true,
	};
	lb_account_charge(&core->account, core->config, sample);
}

static void control(struct sim_core *core, u64 dt_ns)
{
	const struct lb_steps steps = { core->khz, core->chip->nr_steps };
	struct lb_sample sample;

	sim_core_charge(core, &sample, core->temp_c, dt_ns);
	lb_control_step(&core->control, &core->account, core->config, &sample, &steps);
}

double sim_core_step(struct sim_core *core, double demand)
{
	double watts;

	/* A sample of no length gets the first interval its cap. */
	if (!core->control.cap_khz)
		control(core, 0);
	core->cap_step = lb_min(core->limit_step, core->control.step);
	if (demand != core->demand)
		sim_core_govern(core, demand);
	watts = sim_core_work(core, lb_min(core->wanted_step, core->cap_step));
	sim_core_advance(core, sim_core_next_sink_k(core, watts));
	control(core, core->interval_ns);
	return core->served;
}
