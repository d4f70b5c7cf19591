// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "lib/util.h"
#include "study/plan/stress.h"

static void bti_rates(struct states *states, const struct chip *chip,
		      const struct lb_settings *settings)
{
	struct lb_config *config = xcalloc(1, sizeof(*config));
	struct lb_settings bti_alone = *settings;
	u64 rates[LB_BUDGETS];
	struct lb_qual qual;

	for (int i = 0; i < LB_MECHANISMS; i++)
		bti_alone.mechanisms[i].weight = i == LB_BTI;
	lb_config_build(config, &bti_alone);
	lb_qual_set(&qual, chip_top(chip)->khz, lround(chip_top(chip)->volts * 1e6));
	for (int m = 0; m < states->count; m++) {
		struct lb_point point = {
			.temp_mc = settings->qual_temp_mc,
			.freq_khz = chip->steps[m].khz,
			.voltage_uv = lround(chip->steps[m].volts * 1e6),
			.busy_ppm = LB_PPM,
		};

		states->stress[m] = lb_wear_rates(config, &qual, &point, rates);
	}
	free(config);
}

/* A core can enter any state hot, so the paper charges every state at the top temperature. */
void stress_states(struct states *states, enum phenomenon phenomenon, const struct chip *chip,
		   const struct lb_settings *settings)
{
	double worst = 0;

	states->count = chip->nr_steps;
	for (int m = 0; m < states->count; m++) {
		states->power_w[m] = chip_dynamic_w(chip, m) +
				     chip_leakage_w(chip, m, settings->qual_temp_mc / 1e3);
		/* Equations 5 and 6. */
		states->stress[m] = phenomenon == PDN_EM ? states->power_w[m] :
				    chip->steps[m].khz * chip->steps[m].volts;
	}
	if (phenomenon == BTI)
		bti_rates(states, chip, settings);
	for (int m = 0; m < states->count; m++)
		worst = fmax(worst, states->stress[m]);
	for (int m = 0; m < states->count; m++)
		states->stress[m] /= worst;
}

/*
 * Equation 7, over every mix and not a sample of them. The shift is a concave
 * function of the mean stress alone, so the closest plane above it is a tangent,
 * and the tangent with the least greatest error is parallel to the chord.
 */
struct bti_fit bti_fit(void)
{
	double root = 1.0 / BTI_ROOT, least = BTI_LEAST_STRESS, touch;
	struct bti_fit fit;

	fit.slope = (1 - pow(least, root)) / (1 - least);
	touch = pow(fit.slope / root, 1 / (root - 1));
	fit.offset = pow(touch, root) - fit.slope * touch;
	fit.max_error = fit.offset + fit.slope - 1;
	return fit;
}
