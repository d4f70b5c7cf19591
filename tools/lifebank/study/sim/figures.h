/* SPDX-License-Identifier: GPL-2.0 */
/* What a comparison's text, JSON and page have in common. */
#ifndef LIFEBANK_SIM_FIGURES_H
#define LIFEBANK_SIM_FIGURES_H

#include "study/sim/comparison.h"

#define SIM_MOST_COLUMNS 8

/* A line of a table; @cell ends with NULL. */
struct sim_row {
	char text[SIM_MOST_COLUMNS][40];
	const char *cell[SIM_MOST_COLUMNS + 1];
};

extern const char *const sim_policy_headings[], *const sim_boost_headings[];
extern const char *const sim_core_headings[];

void sim_policy_row(struct sim_row *row, const struct comparison *sim, int policy);
void sim_core_row(struct sim_row *row, const struct comparison *sim, const struct sim_tally *core);

/* Returns false unless @policy stands for a way of running boost, and no_boost ran beside it. */
bool sim_boost_row(struct sim_row *row, const struct comparison *sim, int policy);

/* How much of the way from dtm to the oracle a policy goes, or NAN. */
double sim_score(const struct comparison *sim, int policy);

/* The work that @policy does beyond that of @other, as a share of the latter. */
double sim_work_won(const struct comparison *sim, int policy, int other);

/* Whether that of the featured policy over @other is worth telling. */
bool sim_is_rival(const struct comparison *sim, int other);

/* Sentences on what was simulated, and on the work that the featured policy wins. */
void sim_describe_job(const struct comparison *sim, struct notes *lines);
void sim_describe_gains(const struct comparison *sim, struct notes *lines);

/* The settings that make the daemon do what the featured policy did. */
struct lb_settings sim_daemon_settings(const struct comparison *sim);

#endif
