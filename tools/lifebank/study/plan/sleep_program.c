// SPDX-License-Identifier: GPL-2.0
/*
 * Equation 9 of Simunic, Mihic and De Micheli, with the idle state indexed by
 * the time spent in it.
 *
 * Those states form a chain, so every solution of the balance equations is a
 * mix of plain timeouts. We take the share of time under each timeout as the
 * unknowns: the same program with its balance equations solved beforehand, and
 * with no state-action frequency so small that the solver takes it for zero.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/util.h"
#include "study/plan/descent.h"
#include "study/plan/lp.h"
#include "study/plan/sleep_program.h"

/* A timeout that passes a bound this many times over could only get a share of zero. */
#define HOPELESS	1e7

/* The descent stops about this near to a plain policy. */
#define CRUMB		1e-5

struct choices {
	struct timeout *timeouts;
	double *shares;
	int count;
};

/**
 * struct program - what the successive programs for one system share
 * @system: the input
 * @network: how its life follows from its components'
 * @choices: by component, with the last solution
 * @per_w: the cost of a watt where energy is the goal
 */
struct program {
	const struct system *system;
	struct network network;
	struct choices choices[SYSTEM_MAX_COMPONENTS];
	double per_w;
};

static double copies_power_w(const struct component *c, const struct sleep_cost *cost)
{
	return c->parallel * cost->power_w + c->spares_asleep * c->states[0].power_w;
}

static double copies_failures_per_year(const struct component *c, const struct sleep_cost *cost)
{
	return cost_failures_per_s(cost) * SECONDS_PER_YEAR / redundancy_gain(c);
}

static struct sleep_cost mixed_cost(const struct choices *choices)
{
	struct sleep_cost sum = { 0 };

	for (int i = 0; i < choices->count; i++) {
		const struct sleep_cost *cost = &choices->timeouts[i].cost;
		double share = choices->shares[i];

		sum.power_w += share * cost->power_w;
		sum.wait_share += share * cost->wait_share;
		sum.sleeps_per_s += share * cost->sleeps_per_s;
		for (int f = 0; f < NR_FAILURES; f++)
			sum.failures_per_s[f] += share * cost->failures_per_s[f];
	}
	return sum;
}

static struct point last_solution(const struct program *program)
{
	struct point point = { 0 };

	for (int i = 0; i < program->system->nr_components; i++) {
		const struct component *c = &program->system->components[i];
		struct sleep_cost cost = mixed_cost(&program->choices[i]);

		point.power_w += copies_power_w(c, &cost);
		point.rates[i] = copies_failures_per_year(c, &cost);
	}
	return point;
}

static struct sleep_outcome outcome(const struct program *program, const struct point *point)
{
	return (struct sleep_outcome){
		point->power_w, 1 / network_rate(&program->network, point->rates),
	};
}

/**
 * struct goal - one program
 * @per_w: the cost of a watt
 * @per_failure: by component, the cost of one failure a year
 * @bounds: on the failure rates
 */
struct goal {
	double per_w;
	double per_failure[SYSTEM_MAX_COMPONENTS];
	struct rate_bounds bounds;
};

/* Rows are scaled to a bound of 1, since the solver's tolerances are absolute. */
static void add_component(glp_prob *lp, int life_row, const struct goal *goal,
			  const struct program *program, int index)
{
	const struct component *c = &program->system->components[index];
	const struct choices *choices = &program->choices[index];
	double weight = goal->bounds.weights[index], cap = goal->bounds.caps[index];
	int time_row = lp_add_row(lp, GLP_FX, 1), wait_row = lp_add_row(lp, GLP_UP, 1);
	int cap_row = cap ? lp_add_row(lp, GLP_UP, 1) : 0;

	for (int i = 0; i < choices->count; i++) {
		const struct sleep_cost *cost = &choices->timeouts[i].cost;
		double rate = copies_failures_per_year(c, cost), of_cap = cap ? rate / cap : 0;
		double wait = cost->wait_share ? cost->wait_share * 100 / c->max_wait_percent : 0;
		double price = goal->per_w * copies_power_w(c, cost) +
			       goal->per_failure[index] * rate;
		struct lp_column column = { 0 };

		if (fmax(fmax(wait, price), fmax(rate * weight, of_cap)) > HOPELESS) {
			glp_set_col_bnds(lp, lp_add_column(lp, 0, &column), GLP_FX, 0, 0);
			continue;
		}
		lp_put(&column, time_row, 1);
		lp_put(&column, wait_row, wait);
		lp_put(&column, life_row, rate * weight);
		if (cap_row)
			lp_put(&column, cap_row, of_cap);
		lp_add_column(lp, price, &column);
	}
}

static int optimise(struct program *program, const struct goal *goal, struct point *result)
{
	const struct system *system = program->system;
	glp_prob *lp = lp_create(GLP_MIN);
	int life_row = lp_add_row(lp, GLP_UP, 1), column = 1, error;

	for (int i = 0; i < system->nr_components; i++)
		add_component(lp, life_row, goal, program, i);
	error = lp_solve(lp);
	for (int i = 0; i < system->nr_components && !error; i++) {
		for (int t = 0; t < program->choices[i].count; t++)
			program->choices[i].shares[t] = fmax(0, glp_get_col_prim(lp, column++));
	}
	glp_delete_prob(lp);
	*result = last_solution(program);
	return error;
}

static int least_energy(void *data, const struct rate_bounds *bounds, struct point *result)
{
	struct program *program = data;
	struct goal goal = { .per_w = program->per_w, .bounds = *bounds };

	return optimise(program, &goal, result);
}

/* Each component has its own least rate, so the costs need only be of a size to be seen. */
static int longest_life(struct program *program, const struct point *awake, struct point *result)
{
	const struct system *system = program->system;
	double life_years = outcome(program, awake).life_years;
	struct goal goal = { 0 };

	for (int i = 0; i < system->nr_components; i++)
		goal.per_failure[i] = system->parent[i] ? 1 / awake->rates[i] : life_years;
	return optimise(program, &goal, result);
}

/* A rule's probability is its part of the idle periods at its speed that no earlier rule took. */
static void make_rules(const struct choices *choices, struct component_plan *plan)
{
	for (int i = 0; i < choices->count; i++) {
		const struct timeout *timeout = &choices->timeouts[i];
		double left = 0;

		if (choices->shares[i] < 1e-12)
			continue;
		plan->time_at_speed[timeout->speed] += choices->shares[i];
		if (timeout->state < 0 || plan->nr_rules == SLEEP_MAX_RULES)
			continue;
		for (int t = i; t < choices->count; t++) {
			if (choices->timeouts[t].speed == timeout->speed)
				left += choices->shares[t] * choices->timeouts[t].periods_per_s;
		}
		plan->rules[plan->nr_rules++] = (struct sleep_rule){
			timeout->speed, timeout->after_s, timeout->state,
			choices->shares[i] * timeout->periods_per_s / left,
		};
	}
}

/* Without its crumbs a policy has no needless rules, and no cost rises by more than their share. */
static void drop_crumbs(struct choices *choices)
{
	double kept = 0;

	for (int i = 0; i < choices->count; i++)
		kept += choices->shares[i] < CRUMB ? 0 : choices->shares[i];
	for (int i = 0; i < choices->count; i++)
		choices->shares[i] = choices->shares[i] < CRUMB ? 0 : choices->shares[i] / kept;
}

static int solve(struct program *program, struct sleep_plan *plan)
{
	struct descent descent = { &program->network, least_energy, .data = program };
	double life_years = program->system->life_years, longest_years;
	struct point awake = last_solution(program), planned;
	struct rate_bounds bounds = { 0 };

	plan->awake = outcome(program, &awake);
	program->per_w = 1 / awake.power_w;
	if (least_energy(program, &bounds, &descent.thriftiest))
		return -1;
	plan->unbounded = outcome(program, &descent.thriftiest);
	plan->feasible = plan->unbounded.life_years >= life_years;
	if (plan->feasible)
		return 0;

	if (longest_life(program, &awake, &descent.safest))
		return -1;
	longest_years = outcome(program, &descent.safest).life_years;
	plan->feasible = longest_years * (1 + LP_SLACK) >= life_years;
	if (longest_years * (1 - LP_SLACK) <= life_years)
		return 0;
	if (program->system->nr_groups)
		return descent_run(&descent);
	for (int i = 0; i < program->system->nr_components; i++)
		bounds.weights[i] = life_years;
	return least_energy(program, &bounds, &planned);
}

int sleep_solve(const struct system *system, struct sleep_plan *plan)
{
	struct program program = { .system = system };
	struct point planned;
	int error;

	memset(plan, 0, sizeof(*plan));
	network_init(&program.network, system);
	for (int i = 0; i < system->nr_components; i++) {
		struct choices *choices = &program.choices[i];

		choices->count = timeouts_list(system, &system->components[i], &choices->timeouts);
		choices->shares = xcalloc(choices->count, sizeof(*choices->shares));
		choices->shares[choices->count - 1] = 1;
	}
	error = solve(&program, plan);
	for (int i = 0; i < system->nr_components && system->nr_groups; i++)
		drop_crumbs(&program.choices[i]);
	planned = last_solution(&program);
	plan->planned = outcome(&program, &planned);
	for (int i = 0; i < system->nr_groups; i++)
		plan->group_life_years[i] = network_group_life(&program.network, i, planned.rates);
	network_free(&program.network);

	for (int i = 0; i < system->nr_components; i++) {
		const struct component *c = &system->components[i];
		struct component_plan *part = &plan->components[i];

		part->cost = mixed_cost(&program.choices[i]);
		part->power_w = copies_power_w(c, &part->cost);
		part->life_years = 1 / planned.rates[i];
		make_rules(&program.choices[i], part);
		free(program.choices[i].timeouts);
		free(program.choices[i].shares);
	}
	return error;
}
