// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <sys/param.h>

#include "lib/wear_options.h"
#include "replay/heat.h"

void heat_init(struct heat *heat, const struct lb_config *config)
{
	struct lb_point point = { .busy_ppm = LB_PPM };
	u64 rates[LB_BUDGETS] = { 0 };
	struct lb_qual qual;

	lb_qual_set(&qual, 0, 0);
	for (int i = 0; i < HEAT_ENTRIES; i++) {
		point.temp_mc = MIN(LB_TEMP_MIN_MC + i * HEAT_STEP_MC, LB_TEMP_MAX_MC);
		heat->rate[i] = ratio_to_double(lb_wear_rates(config, &qual, &point, rates));
	}
}

double heat_rate(const struct heat *heat, s32 temp_mc)
{
	const double *rate = &heat->rate[(temp_mc - LB_TEMP_MIN_MC) / HEAT_STEP_MC];

	return rate[0] + (rate[1] - rate[0]) * ((temp_mc - LB_TEMP_MIN_MC) % HEAT_STEP_MC) /
			 HEAT_STEP_MC;
}

double heat_temp_c(const struct heat *heat, double rate)
{
	s32 low = LB_TEMP_MIN_MC, high = LB_TEMP_MAX_MC;

	if (!(rate > 0))
		return NAN;
	while (low < high) {
		s32 middle = low + (high - low) / 2;

		if (heat_rate(heat, middle) < rate * (1 - 1e-9))
			low = middle + 1;
		else
			high = middle;
	}
	return high / 1e3;
}
