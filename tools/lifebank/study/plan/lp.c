// SPDX-License-Identifier: GPL-2.0
#include <assert.h>

#include "lib/output.h"
#include "study/plan/lp.h"

/* A simplex that stalls on rounding errors would otherwise never return. */
#define TIME_LIMIT_MS	300000

glp_prob *lp_create(int direction)
{
	glp_prob *lp = glp_create_prob();

	glp_term_out(GLP_OFF);
	glp_set_obj_dir(lp, direction);
	return lp;
}

int lp_add_row(glp_prob *lp, int type, double bound)
{
	int row = glp_add_rows(lp, 1);

	glp_set_row_bnds(lp, row, type, bound, bound);
	return row;
}

void lp_put(struct lp_column *column, int row, double value)
{
	assert(column->count < LP_MAX_ENTRIES);
	column->count++;
	column->rows[column->count] = row;
	column->values[column->count] = value;
}

int lp_add_column(glp_prob *lp, double cost, const struct lp_column *column)
{
	int index = glp_add_cols(lp, 1);

	glp_set_col_bnds(lp, index, GLP_LO, 0, 0);
	glp_set_obj_coef(lp, index, cost);
	glp_set_mat_col(lp, index, column->count, column->rows, column->values);
	return index;
}

int lp_solve(glp_prob *lp)
{
	glp_smcp options;
	int error;

	glp_init_smcp(&options);
	options.tm_lim = TIME_LIMIT_MS;
	options.tol_bnd = 1e-9;
	options.tol_dj = 1e-9;
	error = glp_simplex(lp, &options);
	if (error || glp_get_status(lp) != GLP_OPT)
		return report("GLPK found no optimum (error %d, status %d)", error,
			      glp_get_status(lp));
	return 0;
}
