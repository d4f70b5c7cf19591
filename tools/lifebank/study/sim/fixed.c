// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "study/sim/fixed.h"

static bool is_safe(const struct chip *chip, const struct lb_config *config,
		    const struct lb_qual *qual, unsigned int step)
{
	double temp_mc = chip_steady_temp_c(chip, step, 1) * 1e3;
	struct lb_account account = { .qual = *qual };
	struct lb_sample sample = {
		.point = { .freq_khz = chip->steps[step].khz, .busy_ppm = LB_PPM,
			   .voltage_uv = lrint(chip->steps[step].volts * 1e6) },
		.dt_ns = LB_NS_PER_S,
	};

	if (temp_mc > (config->settings.max_temp_mc ?: LB_TEMP_MAX_MC))
		return false;
	sample.point.temp_mc = lrint(temp_mc);
	lb_account_charge(&account, config, &sample);
	return lb_tightest_ns(&account.bank.totals, config) >= 0;
}

unsigned int sim_fixed_step(const struct chip *chip, const struct lb_config *config,
			    const struct lb_qual *qual)
{
	unsigned int step = 0;

	while (step + 1 < chip->nr_steps && is_safe(chip, config, qual, step + 1))
		step++;
	return step;
}
