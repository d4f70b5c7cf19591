// SPDX-License-Identifier: GPL-2.0
/*
 * Successive linear programs, each along the tangent of the bound on life and within
 * reach of the last plan. The bound is not convex: a parallel group may do best to
 * protect one member and wear out the rest. So each such choice is a start of its own.
 * Every plan kept meets the bound, but the best of them may be only a local optimum.
 */
#include <math.h>

#include "study/plan/descent.h"
#include "study/plan/groups.h"
#include "study/plan/lp.h"

/* The least reach, as a share of each rate, for comparing starts and for the answer. */
#define ROUGH		0.05
#define FINE		1e-4
#define MAX_STEPS	100

/* Whether @point's rates times @factor, each kept in its useful range, meet the bound. */
static bool scale(const struct descent *descent, const struct point *point, double factor,
		  double *rates)
{
	const struct system *system = descent->network->system;

	for (int i = 0; i < system->nr_components; i++)
		rates[i] = fmax(fmin(point->rates[i] * factor, descent->thriftiest.rates[i]),
				descent->safest.rates[i]) * (1 + LP_SLACK);
	return network_rate(descent->network, rates) * system->life_years <= 1;
}

/* Move @point on to the bound, by one factor for all rates. */
static int settle(const struct descent *descent, struct point *point)
{
	struct rate_bounds bounds = { 0 };
	double log_factor = -128;

	for (int bit = 7; bit > -30; bit--) {
		if (scale(descent, point, exp(log_factor + ldexp(1, bit)), bounds.caps))
			log_factor += ldexp(1, bit);
	}
	scale(descent, point, exp(log_factor), bounds.caps);
	return descent->least_energy(descent->data, &bounds, point);
}

static struct rate_bounds tangent(const struct network *network, const struct point *point,
				  double reach)
{
	int count = network->system->nr_components;
	struct rate_bounds bounds = { 0 };
	double sum = 0;

	for (int i = 0; i < count; i++) {
		struct point above = *point, below = *point;
		double rise;

		above.rates[i] *= exp(NETWORK_STEP);
		below.rates[i] /= exp(NETWORK_STEP);
		rise = network_rate(network, above.rates) - network_rate(network, below.rates);
		bounds.weights[i] = fmax(rise, 0) / point->rates[i];
		bounds.caps[i] = point->rates[i] * (1 + reach);
		sum += fmax(rise, 0);
	}
	for (int i = 0; i < count; i++)
		bounds.weights[i] /= sum * (1 + LP_SLACK);
	return bounds;
}

static int descend(const struct descent *descent, struct point *point, double least_reach)
{
	double reach = 1;

	if (settle(descent, point))
		return -1;
	for (int step = 0; step < MAX_STEPS && reach >= least_reach; step++) {
		struct rate_bounds bounds = tangent(descent->network, point, reach);
		struct point next;

		if (descent->least_energy(descent->data, &bounds, &next) || settle(descent, &next))
			return -1;
		if (next.power_w < point->power_w * (1 - LP_SLACK))
			*point = next;
		else
			reach /= 4;
	}
	return 0;
}

/* Try resting a parallel group on @member alone. */
static int favour(const struct descent *descent, int member, struct point *best)
{
	const struct system *system = descent->network->system;
	struct point start = *best;

	for (int i = 0; i < system->nr_components; i++) {
		if (node_within(system, i, member))
			start.rates[i] = descent->safest.rates[i];
		else if (node_within(system, i, system->parent[member]))
			start.rates[i] = descent->thriftiest.rates[i];
	}
	if (descend(descent, &start, ROUGH))
		return -1;
	if (start.power_w < best->power_w)
		*best = start;
	return 0;
}

int descent_run(const struct descent *descent)
{
	const struct system *system = descent->network->system;
	struct point best = descent->thriftiest;
	int error = descend(descent, &best, ROUGH);

	for (const struct group *g = system->groups; g < system->groups + system->nr_groups; g++) {
		for (int i = 0; i < g->nr_members && g->parallel && !error; i++)
			error = favour(descent, g->members[i], &best);
	}
	return error ?: descend(descent, &best, FINE) ?: settle(descent, &best);
}
