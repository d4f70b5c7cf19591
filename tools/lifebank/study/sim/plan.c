// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "lib/util.h"
#include "study/sim/plan.h"

#define PRICES	24

void plan_init(struct core_plan *plan, unsigned int ways, unsigned int stretches)
{
	*plan = (struct core_plan){ ways, stretches,
				    xcalloc((size_t)ways * stretches, sizeof(*plan->notes)) };
}

static int dearest_first(const void *left, const void *right)
{
	double a = *(const double *)left, b = *(const double *)right;

	return (a < b) - (a > b);
}

/* The work that each move to a higher cap buys with a second of life. Returns how many. */
static size_t list_yields(const struct core_plan *plan, double *yields)
{
	size_t count = 0;

	for (const struct stretch *low = plan->notes; low < plan_way(plan, plan->ways - 1); low++) {
		const struct stretch *high = low + plan->stretches;

		if (high->work > low->work && high->cost_s > low->cost_s)
			yields[count++] = (high->work - low->work) / (high->cost_s - low->cost_s);
	}
	qsort(yields, count, sizeof(*yields), dearest_first);
	return count;
}

static struct stretch best_at(const struct core_plan *plan, unsigned int i, double price)
{
	const struct stretch *best = &plan->notes[i];

	for (unsigned int way = 1; way < plan->ways; way++) {
		const struct stretch *other = &plan_way(plan, way)[i];

		if (other->work - best->work > price * (other->cost_s - best->cost_s))
			best = other;
	}
	return *best;
}

void plan_by_price(struct core_plan *plan)
{
	double *yields = xcalloc((size_t)plan->ways * plan->stretches, sizeof(*yields));
	size_t count = list_yields(plan, yields);
	struct core_plan priced;

	plan_init(&priced, PRICES + 1, plan->stretches);
	for (unsigned int way = 0; way <= PRICES; way++) {
		double price = way < PRICES ? yields[count * way / PRICES] : 0;

		for (unsigned int i = 0; i < plan->stretches; i++)
			plan_way(&priced, way)[i] = way ? best_at(plan, i, price) : plan->notes[i];
	}
	free(yields);
	free(plan->notes);
	*plan = priced;
}

void plan_finish(struct core_plan *plan)
{
	for (unsigned int way = 0; way < plan->ways; way++) {
		struct stretch *notes = plan_way(plan, way);
		double need_s = 0;

		for (unsigned int i = plan->stretches; i--;) {
			need_s = fmax(0, notes[i].cost_s + need_s);
			notes[i].need_s = need_s;
		}
	}
}

double plan_cap(const struct core_plan *plan, unsigned int from, double balance_s)
{
	const struct stretch *top = plan_way(plan, plan->ways - 1), *low = plan->notes, *high;
	double share = 1, extra_s = 0;

	balance_s = fmax(balance_s, 0);
	while (low < top && low[plan->stretches + from].need_s <= balance_s)
		low += plan->stretches;
	if (low == top)
		return top[from].step;

	/* The share of the time in the next way up that the balance bears at every point. */
	high = low + plan->stretches;
	for (unsigned int i = from; i < plan->stretches; i++) {
		balance_s -= low[i].cost_s;
		extra_s += high[i].cost_s - low[i].cost_s;
		if (extra_s > 0 && balance_s < share * extra_s)
			share = fmax(0, balance_s / extra_s);
	}
	return low[from].step + share * ((double)high[from].step - low[from].step);
}
