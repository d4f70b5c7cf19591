// SPDX-License-Identifier: GPL-2.0
/*
 * Section 3 of Simunic, Mihic and De Micheli: reliability is composed bottom-up, and
 * its integral is the mean time to failure. Only a single copy fails at a constant
 * rate, so a group needs its members' whole curves and not just their means. Lives
 * differ by decades, so the curves are over the logarithm of time.
 */
#include <math.h>
#include <stdlib.h>

#include "lib/util.h"
#include "study/plan/groups.h"
#include "study/plan/network.h"

/* Outside these logarithms of time over mean life, a component is sure to work, or not to. */
#define LOG_FIRST	(-16)
#define LOG_LAST	3
#define TABLE_SIZE	((int)((LOG_LAST - LOG_FIRST) / NETWORK_STEP) + 1)

/* The trapezoid rule needs few points for a curve that is smooth and flat at both ends. */
#define INTEGRAL_STEP	(8 * NETWORK_STEP)

/* While spares last, @parallel copies run and fail; after that one fewer each time. */
double redundancy_gain(const struct component *c)
{
	double gain = (c->spares_asleep + c->spares_off) / c->parallel;

	for (int running = 1; running <= c->parallel; running++)
		gain += 1.0 / running;
	return gain;
}

/*
 * Let faults strike the places for running copies at random, filled or not. Their number
 * by a given time is then Poisson, and the chance of surviving them is a sum of positive
 * terms. The closed form has alternating ones, which cancel to noise with many copies.
 */
static double *survival_table(const struct component *c)
{
	double *table = xcalloc(TABLE_SIZE, sizeof(*table));
	double running[SYSTEM_MAX_COPIES + 2] = { 0 }, alive = 1;
	double log_first = LOG_FIRST + log(c->parallel * redundancy_gain(c));
	int places = c->parallel;

	running[places] = 1;
	for (int faults = 0; alive > 1e-9; faults++) {
		double log_factorial = lgamma(faults + 1);

		for (int i = 0; i < TABLE_SIZE; i++) {
			double log_mean = log_first + i * NETWORK_STEP;

			table[i] += alive * exp(faults * log_mean - exp(log_mean) - log_factorial);
		}
		if (faults < c->spares_asleep + c->spares_off)
			continue;
		alive -= running[1] / places;
		for (int n = 1; n <= places; n++)
			running[n] += (running[n + 1] * (n + 1) - running[n] * n) / places;
	}
	return table;
}

void network_init(struct network *network, const struct system *system)
{
	*network = (struct network){ .system = system };
	for (int i = 0; i < system->nr_components; i++) {
		if (system->parent[i])
			network->survival[i] = survival_table(&system->components[i]);
	}
}

void network_free(struct network *network)
{
	for (int i = 0; i < SYSTEM_MAX_COMPONENTS; i++)
		free(network->survival[i]);
}

static double look_up(const double *table, double log_age)
{
	double at = fmax(0, (log_age - LOG_FIRST) / NETWORK_STEP);
	int below = at;

	if (below >= TABLE_SIZE - 1)
		return 0;
	return table[below] + (table[below + 1] - table[below]) * (at - below);
}

/* A series works while all its members work, and a parallel group has failed when all have. */
static double survival(const struct network *network, int node, const double *log_rates,
		       double log_years)
{
	const struct group *group;
	double all = 1;

	if (node < GROUP_NODE(0))
		return look_up(network->survival[node], log_years + log_rates[node]);
	group = &network->system->groups[node - GROUP_NODE(0)];
	for (int i = 0; i < group->nr_members; i++) {
		double works = survival(network, group->members[i], log_rates, log_years);

		all *= group->parallel ? 1 - works : works;
	}
	return group->parallel ? 1 - all : all;
}

double network_group_life(const struct network *network, int group, const double *rates)
{
	double log_rates[SYSTEM_MAX_COMPONENTS] = { 0 }, highest = -INFINITY, sum = 0, works = 1;

	for (int i = 0; i < network->system->nr_components; i++) {
		log_rates[i] = log(rates[i]);
		if (node_within(network->system, i, GROUP_NODE(group)))
			highest = fmax(highest, log_rates[i]);
	}
	for (int step = (LOG_FIRST - highest) / INTEGRAL_STEP; works > 0; step++) {
		works = survival(network, GROUP_NODE(group), log_rates, step * INTEGRAL_STEP);
		sum += works * exp(step * INTEGRAL_STEP);
	}
	return sum * INTEGRAL_STEP;
}

double network_rate(const struct network *network, const double *rates)
{
	const struct system *system = network->system;
	double sum = 0;

	for (int i = 0; i < system->nr_components; i++)
		sum += system->parent[i] ? 0 : rates[i];
	for (int i = 0; i < system->nr_groups; i++) {
		if (!system->parent[GROUP_NODE(i)])
			sum += 1 / network_group_life(network, i, rates);
	}
	return sum;
}
