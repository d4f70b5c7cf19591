/* SPDX-License-Identifier: GPL-2.0 */
/* A few conveniences over GLPK. Rows and columns count from 1, as they do there. */
#ifndef LIFEBANK_PLAN_LP_H
#define LIFEBANK_PLAN_LP_H

#include <glpk.h>

#define LP_MAX_ENTRIES	16

/* Room for the solver's rounding when one optimum becomes the next program's bound. */
#define LP_SLACK	1e-7

/* A short column: GLPK leaves element 0 of each array unused. */
struct lp_column {
	int rows[LP_MAX_ENTRIES + 1];
	double values[LP_MAX_ENTRIES + 1];
	int count;
};

/* @direction is GLP_MIN or GLP_MAX. Free it with glp_delete_prob(). */
glp_prob *lp_create(int direction);

/* Add a row that is at most (GLP_UP) or exactly (GLP_FX) @bound, or free (GLP_FR). */
int lp_add_row(glp_prob *lp, int type, double bound);

void lp_put(struct lp_column *column, int row, double value);

/* Add a variable that is not negative. */
int lp_add_column(glp_prob *lp, double cost, const struct lp_column *column);

/* Returns 0 at the optimum, or -1 once it has reported that there is none. */
int lp_solve(glp_prob *lp);

#endif
