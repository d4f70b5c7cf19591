// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <sys/param.h>

#include "lib/util.h"
#include "study/replay/curve.h"

struct curve *curve_new(const struct lb_config *config)
{
	struct curve *curve = xcalloc(1, sizeof(*curve));
	struct lb_point point = { .busy_ppm = LB_PPM };
	u64 rates[LB_BUDGETS] = { 0 };
	struct lb_qual qual;

	lb_qual_set(&qual, 0, 0);
	for (int i = 0; i < CURVE_ENTRIES; i++) {
		point.temp_mc = MIN(LB_TEMP_MIN_MC + i * CURVE_STEP_MC, LB_TEMP_MAX_MC);
		curve->rate[i] = ratio_to_double(lb_wear_rates(config, &qual, &point, rates));
	}
	return curve;
}

double curve_rate(const struct curve *curve, s32 temp_mc)
{
	const double *rate = &curve->rate[(temp_mc - LB_TEMP_MIN_MC) / CURVE_STEP_MC];

	return rate[0] + (rate[1] - rate[0]) * ((temp_mc - LB_TEMP_MIN_MC) % CURVE_STEP_MC) /
			 CURVE_STEP_MC;
}

double curve_temp_c(const struct curve *curve, double rate)
{
	s32 low = LB_TEMP_MIN_MC, high = LB_TEMP_MAX_MC;

	if (!(rate > 0) || (curve->rate[0] == curve->rate[1] && rate < curve->rate[0] * 1.000001))
		return NAN;
	while (low < high) {
		s32 middle = low + (high - low) / 2;

		if (curve_rate(curve, middle) < rate * (1 - 1e-9))
			low = middle + 1;
		else
			high = middle;
	}
	return high / 1e3;
}
