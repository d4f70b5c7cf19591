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
#include "study/plan/lp.h"
#include "study/plan/sleep_program.h"

/* Room for the solver's rounding when one optimum becomes the next program's bound. */
#define SLACK		1e-7

/* A timeout that passes a bound this many times over could only get a share of zero. */
#define HOPELESS	1e7

struct choices {
	struct timeout *timeouts;
	double *shares;
	int count;
};

/**
 * struct program - what the successive programs for one system share
 * @system: the input
 * @choices: by component, with the last solution
 */
struct program {
	const struct system *system;
	struct choices choices[SYSTEM_MAX_COMPONENTS];
};

/*
 * The life of a component with its copies, over the life of one copy. While
 * spares last, @parallel copies run and fail; after that one fewer each time.
 */
static double redundancy_gain(const struct component *c)
{
	double gain = (c->spares_asleep + c->spares_off) / c->parallel;

	for (int running = 1; running <= c->parallel; running++)
		gain += 1.0 / running;
	return gain;
}

static double group_power_w(const struct component *c, const struct sleep_cost *cost)
{
	return c->parallel * cost->power_w + c->spares_asleep * c->states[0].power_w;
}

static double group_failures_per_year(const struct component *c, const struct sleep_cost *cost)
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

/* The components are in series, so their failure rates add. */
static struct sleep_outcome outcome(const struct program *program)
{
	double power_w = 0, failures_per_year = 0;

	for (int i = 0; i < program->system->nr_components; i++) {
		const struct component *c = &program->system->components[i];
		struct sleep_cost cost = mixed_cost(&program->choices[i]);

		power_w += group_power_w(c, &cost);
		failures_per_year += group_failures_per_year(c, &cost);
	}
	return (struct sleep_outcome){ power_w, 1 / failures_per_year };
}

/**
 * struct goal - one program
 * @per_w: the cost of a watt
 * @per_failure: the cost of one failure a year
 * @life_years: the bound on lifetime; 0 for none
 */
struct goal {
	double per_w;
	double per_failure;
	double life_years;
};

/* Rows are scaled to a bound of 1, since the solver's tolerances are absolute. */
static void add_component(glp_prob *lp, int life_row, const struct goal *goal,
			  const struct component *c, const struct choices *choices)
{
	int time_row = lp_add_row(lp, GLP_FX, 1), wait_row = lp_add_row(lp, GLP_UP, 1);

	for (int i = 0; i < choices->count; i++) {
		const struct sleep_cost *cost = &choices->timeouts[i].cost;
		double failures = group_failures_per_year(c, cost);
		double wait = cost->wait_share ? cost->wait_share * 100 / c->max_wait_percent : 0;
		double price = goal->per_w * group_power_w(c, cost) + goal->per_failure * failures;
		struct lp_column column = { 0 };

		if (fmax(fmax(wait, price), failures * goal->life_years) > HOPELESS) {
			glp_set_col_bnds(lp, lp_add_column(lp, 0, &column), GLP_FX, 0, 0);
			continue;
		}
		lp_put(&column, time_row, 1);
		lp_put(&column, wait_row, wait);
		lp_put(&column, life_row, failures * goal->life_years);
		lp_add_column(lp, price, &column);
	}
}

static int optimise(struct program *program, struct goal goal)
{
	const struct system *system = program->system;
	glp_prob *lp = lp_create(GLP_MIN);
	int life_row = lp_add_row(lp, GLP_UP, 1), column = 1, error;

	for (int i = 0; i < system->nr_components; i++)
		add_component(lp, life_row, &goal, &system->components[i], &program->choices[i]);
	error = lp_solve(lp);
	for (int i = 0; i < system->nr_components && !error; i++) {
		for (int t = 0; t < program->choices[i].count; t++)
			program->choices[i].shares[t] = fmax(0, glp_get_col_prim(lp, column++));
	}
	glp_delete_prob(lp);
	return error;
}

/* A rule's probability is its timeout's part of the idle periods that no earlier rule took. */
static void make_rules(const struct choices *choices, struct component_plan *plan)
{
	for (int i = 0; i < choices->count - 1 && plan->nr_rules < SLEEP_MAX_RULES; i++) {
		const struct timeout *timeout = &choices->timeouts[i];
		double left = 0;

		if (choices->shares[i] < 1e-12)
			continue;
		for (int t = i; t < choices->count; t++)
			left += choices->shares[t] * choices->timeouts[t].periods_per_s;
		plan->rules[plan->nr_rules++] = (struct sleep_rule){
			timeout->after_s, timeout->state,
			choices->shares[i] * timeout->periods_per_s / left,
		};
	}
}

static int solve(struct program *program, struct sleep_plan *plan)
{
	double life_years = program->system->life_years, longest_years;
	struct sleep_outcome awake = outcome(program);
	struct goal least_energy = { .per_w = 1 / awake.power_w };
	struct goal longest_life = { .per_failure = awake.life_years };

	plan->awake = awake;
	if (optimise(program, least_energy))
		return -1;
	plan->unbounded = outcome(program);
	plan->feasible = plan->unbounded.life_years >= life_years;
	if (plan->feasible)
		return 0;

	if (optimise(program, longest_life))
		return -1;
	longest_years = outcome(program).life_years;
	plan->feasible = longest_years * (1 + SLACK) >= life_years;
	if (longest_years * (1 - SLACK) <= life_years)
		return 0;
	least_energy.life_years = life_years;
	return optimise(program, least_energy);
}

int sleep_solve(const struct system *system, struct sleep_plan *plan)
{
	struct program program = { .system = system };
	int error;

	memset(plan, 0, sizeof(*plan));
	for (int i = 0; i < system->nr_components; i++) {
		struct choices *choices = &program.choices[i];

		choices->count = timeouts_list(system, &system->components[i], &choices->timeouts);
		choices->shares = xcalloc(choices->count, sizeof(*choices->shares));
		choices->shares[choices->count - 1] = 1;
	}
	error = solve(&program, plan);
	plan->planned = outcome(&program);

	for (int i = 0; i < system->nr_components; i++) {
		const struct component *c = &system->components[i];
		struct component_plan *part = &plan->components[i];

		part->cost = mixed_cost(&program.choices[i]);
		part->power_w = group_power_w(c, &part->cost);
		part->life_years = 1 / group_failures_per_year(c, &part->cost);
		make_rules(&program.choices[i], part);
		free(program.choices[i].timeouts);
		free(program.choices[i].shares);
	}
	return error;
}
