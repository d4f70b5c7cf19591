// SPDX-License-Identifier: GPL-2.0
/* The margin programs against exhaustive search, and against the paper's own forms. */
#include <stdlib.h>

#include "lib/util.h"
#include "study/plan/lp.h"
#include "study/plan/stress.h"
#include "test.h"

static struct states states;
static struct worst worst;
static struct chip chip;

static void load_states(const char *name, enum phenomenon phenomenon)
{
	struct lb_settings settings;

	lb_settings_init(&settings);
	assert_int_equal(chip_load(&chip, name), 0);
	stress_states(&states, phenomenon, &chip, &settings);
}

/* The most stress that @cores can have in states @m and under, within @budget_w. */
static double exhaust(int m, int cores, double budget_w)
{
	double best = 0;

	for (int n = 0; m >= 0 && n <= cores && n * states.power_w[m] <= budget_w; n++)
		best = fmax(best, n * states.stress[m] +
				  exhaust(m - 1, cores - n, budget_w - n * states.power_w[m]));
	return best;
}

static void check_against_search(int cores, double dark)
{
	double budget_w = (1 - dark) * cores * states_top_w(&states) * (1 + 1e-12);
	double used = 0, used_w = 0;

	assert_int_equal(worst_under_power(&states, cores, dark, &worst), 0);
	assert_close(worst.stress, exhaust(states.count - 1, cores, budget_w) / cores, WORST_GAP);
	for (int m = 0; m < states.count; m++) {
		assert_true(worst.cores[m] >= 0 && worst.cores[m] == floor(worst.cores[m]));
		used += worst.cores[m];
		used_w += worst.cores[m] * states.power_w[m];
	}
	assert_true(used <= cores && used_w <= budget_w * (1 + 1e-8));
}

TEST(whole_cores_agree_with_exhaustive_search)
{
	for (int p = 0; p < NR_PHENOMENA; p++) {
		for (int tenths = 0; tenths < 10; tenths++) {
			load_states("dark-silicon", p);
			check_against_search(4, tenths / 10.0);
			check_against_search(16, tenths / 10.0);
			load_states("reference", p);
			check_against_search(4, tenths / 10.0);
		}
		load_states("rk3588", p);
		check_against_search(16, 0.6);
	}
}

TEST(so_do_random_states)
{
	unsigned short seed[3] = { 8, 8, 8 };

	for (int trial = 0; trial < 100; trial++) {
		states.count = 1 + nrand48(seed) % 6;
		for (int m = 0; m < states.count; m++) {
			states.power_w[m] = 0.05 + erand48(seed);
			states.stress[m] = trial % 3 ? erand48(seed) : states.power_w[m];
		}
		check_against_search(trial % 2 ? 4 : 16, 0.99 * erand48(seed));
	}
}

/* Equation 10 as it stands: a variable for every core and state, and nothing left out. */
static double equation_10(const struct heat *heat, double dark)
{
	double cap_k = (1 - dark) * heat_full_k_per_w(heat) * states_top_w(&states), optimum;
	glp_prob *lp = lp_create(GLP_MAX);
	int n = heat->cores;

	for (int i = 0; i < n; i++)
		lp_add_row(lp, GLP_UP, cap_k - heat->background_k[i]);
	for (int j = 0; j < n; j++) {
		int time_row = lp_add_row(lp, GLP_UP, 1);

		for (int m = 0; m < states.count; m++) {
			double power_w = states.power_w[m];
			struct lp_column column = {};

			lp_put(&column, time_row, 1);
			for (int i = 0; i < n; i++)
				lp_put(&column, i + 1, heat->k_per_w[i * n + j] * power_w);
			lp_add_column(lp, states.stress[m] / n, &column);
		}
	}
	assert_int_equal(lp_solve(lp), 0);
	optimum = glp_get_obj_val(lp);
	glp_delete_prob(lp);
	return optimum;
}

TEST(a_temperature_cap_agrees_with_the_unreduced_program)
{
	struct heat heat;

	heat_grid(&heat, 12);
	heat.k_per_w[1] *= 3;
	heat.background_k[5] = 0.5;
	for (int p = 0; p < NR_PHENOMENA; p++) {
		for (int tenths = 0; tenths < 10; tenths += 3) {
			double dark = tenths / 10.0;

			load_states(tenths % 2 ? "rk3588" : "reference", p);
			assert_int_equal(worst_under_heat(&states, &heat, dark, &worst), 0);
			assert_close(worst.stress, equation_10(&heat, dark), 1e-6);
		}
	}
	heat_free(&heat);
}

/* The model's shift goes as voltage to the 4.5, and its rate as the sixth power of that. */
TEST(bti_stress_follows_the_voltage)
{
	load_states("dark-silicon", BTI);
	for (int m = 0; m < states.count; m++)
		assert_close(states.stress[m], pow(chip.steps[m].volts / 0.9, 27), 0.001);
}

#define FIT_STATES	5

/* The rows 0 <= f - g <= b for one mix. Columns: the states, the constant, then b. */
static void add_sample(glp_prob *lp, const struct bti_fit *fit, const int *tenths)
{
	double values[FIT_STATES + 3], stress = 0, shift, error;
	int columns[FIT_STATES + 3];

	for (int i = 1; i <= FIT_STATES + 2; i++)
		columns[i] = i;
	for (int m = 0; m < FIT_STATES; m++) {
		values[m + 1] = tenths[m] / 10.0;
		stress += values[m + 1] * states.stress[m];
	}
	values[FIT_STATES + 1] = 1;
	values[FIT_STATES + 2] = -1;
	shift = pow(stress, 1.0 / 6);
	error = fit->offset + fit->slope * stress - shift;
	assert_true(error >= -1e-12);
	if (stress < BTI_LEAST_STRESS)
		return;
	assert_true(error <= fit->max_error + 1e-12);
	glp_set_mat_row(lp, lp_add_row(lp, GLP_LO, shift), FIT_STATES + 1, columns, values);
	glp_set_mat_row(lp, lp_add_row(lp, GLP_UP, shift), FIT_STATES + 2, columns, values);
}

/* The paper's way: a linear program over a sample of mixes, in tenths. */
TEST(the_bti_fit_is_the_optimum_of_equation_7)
{
	glp_prob *lp = lp_create(GLP_MIN);
	struct bti_fit fit;

	load_states("dark-silicon", BTI);
	assert_int_equal(states.count, FIT_STATES);
	fit = bti_fit();
	for (int i = 1; i <= FIT_STATES + 2; i++) {
		lp_add_column(lp, i == FIT_STATES + 2, &(struct lp_column){});
		glp_set_col_bnds(lp, i, GLP_FR, 0, 0);
	}
	for (int code = 0; code < 11 * 11 * 11 * 11 * 11; code++) {
		int tenths[FIT_STATES], on = 0;

		for (int m = 0, rest = code; m < FIT_STATES; m++, rest /= 11) {
			tenths[m] = rest % 11;
			on += tenths[m];
		}
		if (on <= 10)
			add_sample(lp, &fit, tenths);
	}
	assert_int_equal(lp_solve(lp), 0);
	/* That fit dips under the shift between its samples, and so errs a little less. */
	assert_close(fit.max_error, glp_get_obj_val(lp), 0.005);
	glp_delete_prob(lp);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(whole_cores_agree_with_exhaustive_search),
		cmocka_unit_test(so_do_random_states),
		cmocka_unit_test(a_temperature_cap_agrees_with_the_unreduced_program),
		cmocka_unit_test(bti_stress_follows_the_voltage),
		cmocka_unit_test(the_bti_fit_is_the_optimum_of_equation_7),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
