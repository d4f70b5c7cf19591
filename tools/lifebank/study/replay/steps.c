// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <sys/param.h>

#include "study/replay/steps.h"

/* A logger that is starved of CPU can be late by a few steps. */
#define GAP_STEPS	5
#define MANY_STEPS	20
#define SLOWEST_LOG_S	900

void steps_add(struct steps *steps, double step_s)
{
	int exponent;
	double mantissa = frexp(step_s, &exponent);
	int bin = (exponent + 29) * 16 + (int)((mantissa - 0.5) * 32);

	bin = MAX(0, MIN(bin, STEP_BINS - 1));
	steps->count[bin]++;
	steps->sum_s[bin] += step_s;
	steps->total++;
	steps->longest_s = MAX(steps->longest_s, step_s);
}

static double quantile_s(const struct steps *steps, double rank)
{
	long below = rank * (steps->total - 1);

	for (int bin = 0; steps->total && bin < STEP_BINS; bin++) {
		below -= steps->count[bin];
		if (below < 0)
			return steps->sum_s[bin] / steps->count[bin];
	}
	return 0;
}

double steps_usual_s(const struct steps *steps)
{
	return quantile_s(steps, 0.5);
}

/*
 * A high quantile, so that a log that slows down for a while has no gaps there.
 * A few rows that lie far apart are somebody's profile, and mean what they say.
 */
double steps_gap_s(const struct steps *steps, bool by_hand)
{
	bool few = steps->total < MANY_STEPS;
	double pace_s = quantile_s(steps, few ? 0.75 : 0.9);

	if (!pace_s || (by_hand && few && (steps->total < 3 || pace_s > SLOWEST_LOG_S)))
		return INFINITY;
	return GAP_STEPS * pace_s;
}
