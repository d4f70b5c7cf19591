// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <sys/param.h>

#include "study/trace/pace.h"

/* A logger that is starved of CPU can be late by a few steps. */
#define GAP_STEPS	5
#define MANY_STEPS	20
#define SLOWEST_LOG_S	900
/* So many like steps in a row are a pace, and no outages, if they are within about an hour. */
#define STEADY_STEPS	3
#define SLOWEST_RUN_S	4000

void pace_add(struct pace *pace, double step_s)
{
	int exponent;
	double mantissa = frexp(step_s, &exponent);
	int bin = (exponent + 29) * 16 + (int)((mantissa - 0.5) * 32);

	bin = MAX(0, MIN(bin, PACE_BINS - 1));
	pace->count[bin]++;
	pace->sum_s[bin] += step_s;
	pace->shortest_s = pace->total++ ? MIN(pace->shortest_s, step_s) : step_s;
	pace->longest_s = MAX(pace->longest_s, step_s);
	if (fabs(step_s - pace->run_s) > 0.1 * step_s) {
		pace->run_s = step_s;
		pace->alike = 0;
	}
	if (++pace->alike == STEADY_STEPS && step_s <= SLOWEST_RUN_S)
		pace->steady_s = MAX(pace->steady_s, step_s);
}

static double quantile_s(const struct pace *pace, double rank)
{
	long below = rank * (pace->total - 1);

	for (int bin = 0; pace->total && bin < PACE_BINS; bin++) {
		below -= pace->count[bin];
		if (below < 0)
			return pace->sum_s[bin] / pace->count[bin];
	}
	return 0;
}

double pace_usual_s(const struct pace *pace)
{
	return quantile_s(pace, 0.5);
}

bool pace_is_profile(const struct pace *pace)
{
	return pace->total < MANY_STEPS && quantile_s(pace, 0.75) > SLOWEST_LOG_S &&
	       pace->longest_s > 1.1 * pace->shortest_s;
}

/*
 * A high quantile, or a slower steady run, so that a log that slows down has no gaps there.
 * A few rows that lie far apart are somebody's profile, and mean what they say.
 */
double pace_gap_s(const struct pace *pace, bool by_hand)
{
	bool few = pace->total < MANY_STEPS;
	double pace_s = quantile_s(pace, few ? 0.75 : 0.9);

	if (!pace_s || (by_hand && few && (pace->total < 3 || pace_s > SLOWEST_LOG_S)))
		return INFINITY;
	return MAX(GAP_STEPS * pace_s, 2 * pace->steady_s);
}
