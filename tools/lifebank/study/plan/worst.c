// SPDX-License-Identifier: GPL-2.0
/*
 * Lai and Gupta's two programs. With fair rotation, the share of cores in a
 * state is also the share of its life that each core spends there.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/output.h"
#include "lib/util.h"
#include "study/plan/lp.h"
#include "study/plan/worst.h"

/*
 * After this many nodes a search settles for its bound. With many cores, whole
 * numbers matter so little that more nodes hardly move it.
 */
#define SEARCH_NODES		16000
#define MANY_CORES		128
#define MANY_CORES_NODES	5000

/* So that a cap of exactly two cores' power allows two cores. */
#define ROUNDING		1e-9

struct search {
	int max_nodes;
	double bound;
};

double states_top_w(const struct states *states)
{
	double top_w = 0;

	for (int m = 0; m < states->count; m++)
		top_w = fmax(top_w, states->power_w[m]);
	return top_w;
}

static double mean_stress(const struct states *states, const struct worst *worst, int cores)
{
	double sum = 0;

	for (int m = 0; m < states->count; m++)
		sum += worst->cores[m] * states->stress[m];
	return sum / cores;
}

/*
 * The states on the upper hull of stress over power, from off. Any other is
 * beaten by sharing time between two of these.
 */
static int upper_hull(const struct states *states, int *hull)
{
	double power_w = 0, stress = 0;
	int count = 0;

	for (;;) {
		double steepest = 0;
		int next = -1;

		for (int m = 0; m < states->count; m++) {
			double slope = (states->stress[m] - stress) /
				       (states->power_w[m] - power_w);

			if (states->power_w[m] > power_w && slope > 0 &&
			    slope >= steepest * (1 - ROUNDING)) {
				steepest = slope;
				next = m;
			}
		}
		if (next < 0)
			return count;
		hull[count++] = next;
		power_w = states->power_w[next];
		stress = states->stress[next];
	}
}

/* A limit on nodes and not on time, so that every machine gives the same answer. */
static void watch_search(glp_tree *tree, void *info)
{
	struct search *search = info;
	int nodes;

	if (glp_ios_reason(tree) != GLP_ISELECT)
		return;
	search->bound = glp_ios_node_bound(tree, glp_ios_best_node(tree));
	glp_ios_tree_size(tree, NULL, NULL, &nodes);
	if (nodes > search->max_nodes)
		glp_ios_terminate(tree);
}

static int run_search(glp_prob *lp, const struct states *states, int cores, struct worst *worst)
{
	struct search search = {
		.max_nodes = cores < MANY_CORES ? SEARCH_NODES : MANY_CORES_NODES,
		.bound = glp_get_obj_val(lp),
	};
	glp_iocp options;
	int error;

	glp_init_iocp(&options);
	options.br_tech = GLP_BR_FFV;
	options.tol_int = ROUNDING;
	options.mip_gap = WORST_GAP;
	options.cb_func = watch_search;
	options.cb_info = &search;
	error = glp_intopt(lp, &options);
	if (error && error != GLP_EMIPGAP && error != GLP_ESTOP)
		return report("GLPK failed on the integer program (error %d)", error);
	for (int m = 0; m < states->count; m++)
		worst->cores[m] = glp_mip_col_val(lp, 2 + states->count - m);
	worst->stress = mean_stress(states, worst, cores);
	worst->bound = fmax(worst->stress, error == GLP_ESTOP ? search.bound / cores : 0);
	return 0;
}

/* A whole variable that equals what other columns put in the row returned. */
static int add_total(glp_prob *lp)
{
	struct lp_column column = {};
	int row = lp_add_row(lp, GLP_FX, 0);

	lp_put(&column, row, -1);
	glp_set_col_kind(lp, lp_add_column(lp, 0, &column), GLP_IV);
	return row;
}

/*
 * Neighbouring steps are so alike that forbidding one only moves the relaxation
 * to the next. So the search branches first on two totals that must be whole
 * too: the cores that are on, and the sum of their step numbers. Where
 * the relaxation uses one step alone, they would only be in the way.
 */
int worst_under_power(const struct states *states, int cores, double dark, struct worst *worst)
{
	glp_prob *lp = lp_create(GLP_MAX);
	int power_row = lp_add_row(lp, GLP_UP, (1 - dark) * cores + ROUNDING);
	int on_row = add_total(lp), steps_row = add_total(lp), hull[CHIP_MAX_STEPS], error;
	double top_w = states_top_w(states);

	memset(worst, 0, sizeof(*worst));
	glp_set_col_bnds(lp, 1, GLP_DB, 0, cores);
	if (upper_hull(states, hull) < 2) {
		glp_set_col_kind(lp, 1, GLP_CV);
		glp_set_col_kind(lp, 2, GLP_CV);
	}
	for (int m = states->count - 1; m >= 0; m--) {
		struct lp_column column = {};

		lp_put(&column, power_row, states->power_w[m] / top_w);
		lp_put(&column, on_row, 1);
		lp_put(&column, steps_row, m);
		glp_set_col_kind(lp, lp_add_column(lp, states->stress[m], &column), GLP_IV);
	}
	error = lp_solve(lp) ?: run_search(lp, states, cores, worst);
	glp_delete_prob(lp);
	return error;
}

/*
 * Rows 1 to N bound the temperatures, in units of the rise at full power. Each
 * core's mean power is a variable of its own, so that the dense matrix appears
 * once and not once for every state.
 */
static int add_temperatures(glp_prob *lp, const struct heat *heat, double top_w, double dark)
{
	double full_k_per_w = heat_full_k_per_w(heat), *values;
	int n = heat->cores, *rows;

	for (int i = 0; i < n; i++) {
		double room = 1 - dark - heat->background_k[i] / (full_k_per_w * top_w);

		if (room < 0)
			return report("at dark ratio %g the background alone takes core %d over the cap of %.4g K",
				      dark, i, (1 - dark) * full_k_per_w * top_w);
		lp_add_row(lp, GLP_UP, room);
	}
	rows = xcalloc(n + 2, sizeof(*rows));
	values = xcalloc(n + 2, sizeof(*values));
	for (int j = 0; j < n; j++) {
		for (int i = 0; i < n; i++) {
			rows[i + 1] = i + 1;
			values[i + 1] = heat->k_per_w[i * n + j] / full_k_per_w;
		}
		rows[n + 1] = lp_add_row(lp, GLP_FX, 0);
		values[n + 1] = -1;
		glp_set_mat_col(lp, lp_add_column(lp, 0, &(struct lp_column){}), n + 1, rows,
				values);
	}
	free(rows);
	free(values);
	return 0;
}

int worst_under_heat(const struct states *states, const struct heat *heat, double dark,
		     struct worst *worst)
{
	int hull[CHIP_MAX_STEPS], corners = upper_hull(states, hull), n = heat->cores;
	double top_w = states_top_w(states);
	glp_prob *lp = lp_create(GLP_MAX);
	int error = add_temperatures(lp, heat, top_w, dark);

	memset(worst, 0, sizeof(*worst));
	for (int core = 0; core < n && !error; core++) {
		int time_row = lp_add_row(lp, GLP_UP, 1);

		for (int i = 0; i < corners; i++) {
			struct lp_column column = {};

			lp_put(&column, time_row, 1);
			lp_put(&column, n + 1 + core, states->power_w[hull[i]] / top_w);
			lp_add_column(lp, states->stress[hull[i]], &column);
		}
	}
	error = error ?: lp_solve(lp);
	for (int i = 0; i < n * corners && !error; i++)
		worst->cores[hull[i % corners]] += fmax(0, glp_get_col_prim(lp, n + 1 + i));
	worst->stress = mean_stress(states, worst, n);
	worst->bound = worst->stress;
	glp_delete_prob(lp);
	return error;
}
