// SPDX-License-Identifier: GPL-2.0
/* The slowest `lifebank plan margin` at 256 cores, over chips and dark ratios. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "study/plan/stress.h"

#define CORES		256
#define TARGET_S	5

static struct states states;
static struct worst worst;
static struct chip chip;

/* CPU seconds for all three phenomena, or NAN. @gap grows where a search was cut short. */
static double solve_s(const struct heat *heat, double dark, double *gap)
{
	struct lb_settings settings;
	clock_t start = clock();

	lb_settings_init(&settings);
	for (int p = 0; p < NR_PHENOMENA; p++) {
		stress_states(&states, p, &chip, &settings);
		if (heat ? worst_under_heat(&states, heat, dark, &worst) :
			   worst_under_power(&states, CORES, dark, &worst))
			return NAN;
		*gap = fmax(*gap, worst.bound / worst.stress - 1);
	}
	return (double)(clock() - start) / CLOCKS_PER_SEC;
}

static bool measure(const char *cap, const struct heat *heat)
{
	double slowest_s = 0, gap = 0;

	for (unsigned int i = 0; chip_builtin_name(i); i++) {
		if (chip_load(&chip, chip_builtin_name(i)))
			return false;
		for (int tenths = 0; tenths < 10; tenths += heat ? 3 : 1) {
			double time_s = solve_s(heat, tenths / 10.0, &gap);

			if (isnan(time_s))
				return false;
			slowest_s = fmax(slowest_s, time_s);
		}
	}
	printf("plan margin, %d cores, %s cap: slowest %.2f s, %.2f of the %d s allowed; gap %.1g\n",
	       CORES, cap, slowest_s, slowest_s / TARGET_S, TARGET_S, gap);
	return slowest_s < TARGET_S;
}

int main(void)
{
	struct heat heat;
	bool met;

	heat_grid(&heat, CORES);
	met = measure("power", NULL);
	met &= measure("temperature", &heat);
	heat_free(&heat);
	return met ? EXIT_SUCCESS : EXIT_FAILURE;
}
