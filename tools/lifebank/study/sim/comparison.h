/* SPDX-License-Identifier: GPL-2.0 */
/* A comparison of policies, and the figures that follow from it. */
#ifndef LIFEBANK_SIM_COMPARISON_H
#define LIFEBANK_SIM_COMPARISON_H

#include "lib/html/series.h"
#include "lib/verdict.h"
#include "lib/wear_options.h"
#include "study/sim/run.h"

/* One policy's run over time, for the charts. */
struct sim_history {
	struct series temp_c, freq_mhz, voltage_v, balance_s;
};

/**
 * struct comparison - all that `lifebank sim` found
 * @job: what was simulated; its missions are those of @featured
 * @config: built from its settings
 * @wear: the options that gave them
 * @load_name: the trace's file
 * @ran: which policies were run
 * @featured: the one that is judged
 * @results: of those that were run
 * @histories: the same, if there is to be a page; else NULL
 * @verdict: on @featured
 * @same_speed_margin_k: how much warmer it could run without slowing down
 */
struct comparison {
	struct sim_job job;
	const struct lb_config *config;
	const struct wear_options *wear;
	const char *load_name;
	bool ran[SIM_POLICIES];
	enum sim_policy featured;
	struct sim_result results[SIM_POLICIES];
	struct sim_history *histories;
	struct verdict verdict;
	double same_speed_margin_k;
};

static inline int sim_next_run(const struct comparison *sim, int policy)
{
	while (policy < SIM_POLICIES && !sim->ran[policy])
		policy++;
	return policy;
}

/* Declares `policy`. */
#define for_each_policy(sim)						\
	for (int policy = sim_next_run(sim, 0); policy < SIM_POLICIES;	\
	     policy = sim_next_run(sim, policy + 1))

/* Of the most worn core. */
static inline double sim_life_s(const struct comparison *sim, int policy)
{
	return lifetime_s(sim->config, &sim->results[policy].totals);
}

/* "CPU 3" or "CPUs 0-31". Free it. */
char *sim_tally_name(const struct sim_tally *tally);

/* Fill in the verdict, once the policies have run. */
void sim_judge(struct comparison *sim);

#endif
