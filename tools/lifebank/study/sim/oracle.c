// SPDX-License-Identifier: GPL-2.0
/*
 * Wear is convex in speed, so the best schedule is a rising staircase: always
 * the highest constant cap that the balance can bear from here to the end.
 *
 * The oracle first rehearses the trace under a few constant caps, and notes
 * what each stretch of it costs. In the real run it reads the staircase off
 * those notes at the start of each stretch, from the balance that it really
 * has, so their errors do not add up. A cap between two steps is had by taking
 * turns.
 */
#include <math.h>
#include <stdlib.h>

#include "lib/util.h"
#include "study/sim/fixed.h"
#include "study/sim/oracle.h"

#define MAX_REHEARSALS	16
#define MAX_STRETCHES	8192

/* A rehearsal takes this many steps to a row, where that is fewer than the real run. */
#define STEPS_A_ROW	32

/**
 * struct rehearsal - the trace under one cap
 * @step: the cap
 * @cost_s: for each stretch, wear less income
 * @need_s: the balance that it takes to keep this cap from each stretch to the end
 */
struct rehearsal {
	unsigned int step;
	double cost_s[MAX_STRETCHES];
	double need_s[MAX_STRETCHES + 1];
};

/**
 * struct oracle - a plan, and the place in it
 * @rehearsals: by rising cap, from the one that is always safe to the top step
 * @count: how many
 * @stretches: how many the trace has
 * @stretch_s: the length of each
 * @next: the first that has no cap yet
 * @cap: the present one, as a step's number and a fraction
 * @owed: the fractions that have not yet been turned into steps
 */
struct oracle {
	struct rehearsal rehearsals[MAX_REHEARSALS];
	unsigned int count, stretches;
	double stretch_s;
	unsigned int next;
	double cap, owed;
};

static void rehearse(const struct oracle *oracle, struct rehearsal *rehearsal,
		     const struct sim_job *job, struct sim_core *core)
{
	u64 steps = sim_step_count(job->load, core->interval_s), done = 0;
	u64 steps_a_stretch = llrint(oracle->stretch_s / core->interval_s);
	double before_s = 0;
	size_t row = 0;

	core->limit_step = rehearsal->step;
	for (unsigned int i = 0; i < oracle->stretches; i++) {
		double after_s;

		for (; done < steps && done < (i + 1) * steps_a_stretch; done++)
			sim_core_step_uncontrolled(core, sim_demand(job->load, &row,
								    done * core->interval_s,
								    (done + 1) * core->interval_s));
		after_s = lb_tightest_ns(&core->account.bank.totals, core->config) / 1e9;
		rehearsal->cost_s[i] = before_s - after_s;
		before_s = after_s;
	}
	for (unsigned int i = oracle->stretches; i--;)
		rehearsal->need_s[i] = fmax(0, rehearsal->cost_s[i] + rehearsal->need_s[i + 1]);
	if (job->progress)
		job->progress(job->context, 0);
}

struct oracle *oracle_new(const struct sim_job *job, const struct lb_config *config)
{
	double interval_s = fmax(job->interval_s, job->load->step_s / STEPS_A_ROW);
	u64 steps = sim_step_count(job->load, interval_s);
	u64 steps_a_stretch = (steps + MAX_STRETCHES - 1) / MAX_STRETCHES;
	unsigned int safe = sim_fixed_step(job->chip, config, &job->qual);
	unsigned int span = job->chip->nr_steps - 1 - safe;
	struct oracle *oracle = xcalloc(1, sizeof(*oracle));
	struct sim_core *core = xcalloc(1, sizeof(*core));

	oracle->count = lb_min(span + 1, MAX_REHEARSALS);
	oracle->stretches = (steps + steps_a_stretch - 1) / steps_a_stretch;
	oracle->stretch_s = steps_a_stretch * interval_s;
	for (unsigned int i = 0; i < oracle->count; i++) {
		oracle->rehearsals[i].step = safe + (i ? span * i / (oracle->count - 1) : 0);
		sim_core_init(core, job->chip, config, &job->qual, interval_s);
		rehearse(oracle, &oracle->rehearsals[i], job, core);
	}
	free(core);
	return oracle;
}

void oracle_free(struct oracle *oracle)
{
	free(oracle);
}

static double highest_cap(const struct oracle *oracle, unsigned int from, double balance_s)
{
	const struct rehearsal *top = &oracle->rehearsals[oracle->count - 1];
	const struct rehearsal *low = oracle->rehearsals, *high;
	double share = 1, extra_s = 0;

	while (low < top && low[1].need_s[from] <= balance_s)
		low++;
	if (low == top)
		return top->step;

	/* The share of the time at the next cap up that the balance bears at every point. */
	high = low + 1;
	for (unsigned int i = from; i < oracle->stretches; i++) {
		balance_s -= low->cost_s[i];
		extra_s += high->cost_s[i] - low->cost_s[i];
		if (extra_s > 0 && balance_s < share * extra_s)
			share = fmax(0, balance_s / extra_s);
	}
	return low->step + share * (high->step - low->step);
}

unsigned int oracle_step(struct oracle *oracle, const struct sim_core *core, double time_s)
{
	unsigned int step;

	while (oracle->next < oracle->stretches && time_s >= oracle->next * oracle->stretch_s) {
		s64 balance_ns = lb_tightest_ns(&core->account.bank.totals, core->config);

		oracle->cap = highest_cap(oracle, oracle->next++, fmax(0, balance_ns / 1e9));
	}
	oracle->owed += oracle->cap;
	step = lb_min((s64)oracle->owed, core->chip->nr_steps - 1);
	oracle->owed -= step;
	return step;
}
