/* SPDX-License-Identifier: GPL-2.0 */
/* The sleep policy of least energy, under bounds on waiting and on lifetime. */
#ifndef LIFEBANK_PLAN_SLEEP_PROGRAM_H
#define LIFEBANK_PLAN_SLEEP_PROGRAM_H

#include "study/plan/timeout.h"

/* A component has three constraints, so an optimal vertex mixes at most three timeouts. */
#define SLEEP_MAX_RULES	3

/* At @speed, on reaching @after_s idle and still awake, enter @state with this probability. */
struct sleep_rule {
	int speed;
	double after_s;
	int state;
	double probability;
};

/* @cost is of one working copy; @power_w and @life_years take in parallel copies and spares. */
struct component_plan {
	double time_at_speed[SYSTEM_MAX_SPEEDS];
	struct sleep_rule rules[SLEEP_MAX_RULES];
	int nr_rules;
	struct sleep_cost cost;
	double power_w;
	double life_years;
};

struct sleep_outcome {
	double power_w;
	double life_years;
};

/**
 * struct sleep_plan - the answer for a system
 * @feasible: whether the lifetime bound is met; if not, this is the longest life there is
 * @planned: the result of @components
 * @awake: the result of never sleeping
 * @unbounded: the result of least energy with no bound on lifetime
 * @components: in the system's order
 * @group_life_years: likewise
 */
struct sleep_plan {
	bool feasible;
	struct sleep_outcome planned;
	struct sleep_outcome awake;
	struct sleep_outcome unbounded;
	struct component_plan components[SYSTEM_MAX_COMPONENTS];
	double group_life_years[SYSTEM_MAX_GROUPS];
};

/* Returns 0, or -1 once it has reported that the solver failed. */
int sleep_solve(const struct system *system, struct sleep_plan *plan);

#endif
