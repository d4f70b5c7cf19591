// SPDX-License-Identifier: GPL-2.0
/* A chip's physics. chip_file.c reads its description. */
#include <math.h>
#include <stdlib.h>

#include "lib/output.h"
#include "lib/util.h"
#include "study/sim/chip.h"

/* Silicon is long dead by here, so an iteration that gets this far has run away. */
#define RUNAWAY_C	1000

double chip_volts(const struct chip *chip, double khz)
{
	const struct chip_step *top = chip_top(chip), *high = chip->steps, *low;

	if (chip->voltage_exponent >= 0)
		return top->volts * pow(khz / top->khz, chip->voltage_exponent);
	while (high < top && high->khz < khz)
		high++;
	if (high == chip->steps || high->khz <= khz)
		return high->volts;
	low = high - 1;
	return low->volts + (high->volts - low->volts) * (khz - low->khz) / (high->khz - low->khz);
}

unsigned int package_cores(const struct package *package)
{
	unsigned int cores = 0;

	for (unsigned int i = 0; i < package->count; i++)
		cores += package->clusters[i].cores;
	return cores;
}

bool package_boosts(const struct package *package)
{
	for (unsigned int i = 0; i < package->count; i++)
		if (package->clusters[i].boost_steps)
			return true;
	return false;
}

int chip_set_step(struct chip *chip, u32 step_khz)
{
	u32 low = chip->steps[0].khz, top = chip_top(chip)->khz;
	u32 base = chip->steps[chip_base_step(chip)].khz;
	unsigned int stock = (base - low + step_khz - 1) / step_khz + 1;
	unsigned int boost = (top - base + step_khz - 1) / step_khz;
	struct chip *old;

	if (chip->boost == CHIP_HIDDEN_TURBO)
		boost = chip->boost_steps;
	if (stock + boost > CHIP_MAX_STEPS)
		return report("%s: steps of %g MHz make %u, and the limit is %d", chip->name,
			      step_khz / 1e3, stock + boost, CHIP_MAX_STEPS);
	old = xcalloc(1, sizeof(*old));
	*old = *chip;
	chip->nr_steps = stock + boost;
	chip->boost_steps = boost;
	for (unsigned int i = 0; i < chip->nr_steps; i++) {
		u32 khz = i < stock ? fmin(low + i * step_khz, base) :
				      base + (i + 1 - stock) * step_khz;

		chip->steps[i].khz = i + 1 < chip->nr_steps ? khz : top;
		chip->steps[i].volts = chip_volts(old, chip->steps[i].khz);
	}
	free(old);
	return 0;
}

double chip_dynamic_w(const struct chip *chip, unsigned int step)
{
	const struct chip_step *at = &chip->steps[step], *top = chip_top(chip);
	double v = at->volts / top->volts;

	return chip->dynamic_w * v * v * at->khz / top->khz;
}

double chip_leakage_w(const struct chip *chip, unsigned int step, double temp_c)
{
	return chip->leakage_w * chip->steps[step].volts / chip_top(chip)->volts *
	       exp(chip->leakage_per_k * (temp_c - chip->leakage_temp_c));
}

double chip_steady_temp_c(const struct chip *chip, unsigned int step, double activity)
{
	double k_per_w = chip->die_k_per_w + chip->sink_k_per_w;
	double dynamic_w = activity * chip_dynamic_w(chip, step);
	double temp_c = chip->ambient_c, last_c;

	/* From below, this climbs to the lowest fixed point, which is the stable one. */
	do {
		last_c = temp_c;
		temp_c = chip->ambient_c + chip->sink_k_per_w * chip->uncore_w +
			 k_per_w * (dynamic_w + chip_leakage_w(chip, step, temp_c));
		if (temp_c > RUNAWAY_C)
			return INFINITY;
	} while (temp_c - last_c > 1e-7);
	return temp_c;
}
