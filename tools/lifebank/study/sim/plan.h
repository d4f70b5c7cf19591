/* SPDX-License-Identifier: GPL-2.0 */
/* The oracle's plan for one core: ways of running the trace, and the best that a balance bears. */
#ifndef LIFEBANK_SIM_PLAN_H
#define LIFEBANK_SIM_PLAN_H

#include <stddef.h>

/**
 * struct stretch - a part of the trace, run in one way
 * @step: the cap
 * @work: what gets done
 * @cost_s: wear less income
 * @need_s: the balance that it takes to keep to this way from here to the end
 */
struct stretch {
	unsigned int step;
	float work;
	double cost_s, need_s;
};

/**
 * struct core_plan - free() its notes
 * @ways: how many there are, from the safest to the fastest
 * @stretches: how many the trace has
 * @notes: for each way, those of each stretch
 */
struct core_plan {
	unsigned int ways, stretches;
	struct stretch *notes;
};

static inline struct stretch *plan_way(const struct core_plan *plan, unsigned int way)
{
	return plan->notes + (size_t)way * plan->stretches;
}

/* The caller then fills in all notes but their @need_s. */
void plan_init(struct core_plan *plan, unsigned int ways, unsigned int stretches);

/*
 * Replace constant caps by constant prices: each new way takes, in each stretch,
 * the cap whose work is worth most after its wear has been paid for.
 */
void plan_by_price(struct core_plan *plan);

/* Work out each @need_s. */
void plan_finish(struct core_plan *plan);

/* The cap for stretch number @from, as a step's number and a fraction. */
double plan_cap(const struct core_plan *plan, unsigned int from, double balance_s);

#endif
