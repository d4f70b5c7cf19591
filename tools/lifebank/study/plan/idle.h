/* SPDX-License-Identifier: GPL-2.0 */
/* How long idle periods last: a histogram, from a distribution or a recording. */
#ifndef LIFEBANK_PLAN_IDLE_H
#define LIFEBANK_PLAN_IDLE_H

#include <stdbool.h>

/*
 * Bins grow geometrically from IDLE_MIN_S to IDLE_MAX_S. Every IDLE_SPLIT-th edge is
 * a round number, twelve to a decade, and a time at which a policy may decide.
 */
#define IDLE_MIN_S	1e-7
#define IDLE_MAX_S	1e7
#define IDLE_SPLIT	8
#define IDLE_BINS	((14 * 12 + 1) * IDLE_SPLIT + 1)

/**
 * struct idle_times - bin N holds the periods longer than edge N, up to the next
 * @share: of all periods
 * @length_s: the mean of those in the bin, which keeps a heavy tail's weight
 * @mean_s: the mean of all
 */
struct idle_times {
	double share[IDLE_BINS];
	double length_s[IDLE_BINS];
	double mean_s;
};

double idle_edge_s(int bin);

/**
 * struct idle_law - a distribution
 * @name: as files spell it
 * @min_shape: the least shape that it takes
 * @max_shape: the greatest; 0 where it takes none
 * @tail: the share of periods longer than @x, and their share of all idle time,
 *	where the mean is 1
 */
struct idle_law {
	const char *name;
	double min_shape;
	double max_shape;
	void (*tail)(double x, double shape, double *periods, double *time);
};

#define IDLE_LAW_NAMES	"exponential, pareto, lognormal, uniform or fixed"

/* NULL for an unknown name. */
const struct idle_law *idle_law_find(const char *name);

void idle_from_law(struct idle_times *idle, const struct idle_law *law, double mean_s,
		   double shape);

/* Add periods to a zeroed histogram, then finish it: false if there were none. */
void idle_add(struct idle_times *idle, double length_s);
bool idle_finish(struct idle_times *idle);

#endif
