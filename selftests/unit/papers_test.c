// SPDX-License-Identifier: GPL-2.0
/*
 * The papers' experiments, which run the policies in closed loop, against the
 * same questions answered in doubles: no chip file, no simulator and no core.
 */
#include <string.h>

#include "doubles.h"
#include "study/papers/experiment.h"
#include "test.h"

#define for_each_row(row, rows) \
	for (size_t i = 0; ((row) = json_array_get(rows, i)); i++)

#define assert_between(got, low, high) check_between(got, low, high, #got, __LINE__)
#define assert_within(got, want, error) assert_between(got, (want) - (error), (want) + (error))

static void check_between(double got, double low, double high, const char *what, int line)
{
	if (got >= low && got <= high)
		return;
	print_error("# %s is %.6g, want %.6g to %.6g\n", what, got, low, high);
	_fail(__FILE__, line);
}

static json_t *rows_of(const struct experiment *experiment, size_t count)
{
	json_t *rows = experiment_run(experiment);

	assert_int_equal(json_array_size(rows), count);
	return rows;
}

static double get(const json_t *row, const char *key)
{
	assert_true(json_is_number(json_object_get(row, key)));
	return json_number_value(json_object_get(row, key));
}

/* Where the rising @function reaches @goal, or else the nearer end. */
static double solve(double (*function)(double x, const void *with), const void *with, double goal,
		    double low, double high)
{
	for (int i = 0; i < 40; i++) {
		double middle = (low + high) / 2;

		*(function(middle, with) > goal ? &high : &low) = middle;
	}
	return low;
}

static double lu_rate(double qual_c, double temp_c, double freq)
{
	return lu_em(&(struct conditions){ qual_c + ZERO_C, temp_c + ZERO_C, freq, freq, 1 });
}

/* A hot phase at @base_c + @rise_k f^3, with f a ratio to the qualification frequency. */
struct cubic {
	double qual_c, base_c, rise_k;
};

static double cubic_rate(double freq, const void *with)
{
	const struct cubic *hot = with;

	return lu_rate(hot->qual_c, hot->base_c + hot->rise_k * pow(freq, 3), freq);
}

/* Equation 5, solved for the rate of the hot phase. */
static double hot_budget(double cool_share, double cool_rate)
{
	return 1 + (1 - cool_rate) * cool_share / (1 - cool_share);
}

static double slowdown(double speed)
{
	return 100 * (1 / speed - 1);
}

TEST(equation5)
{
	const struct cubic hot = { 55 + 1.85 * 27, 55, 1.85 * 27 };
	json_t *rows = rows_of(&lu_equation5, 20), *row;

	for_each_row(row, rows) {
		double cool_rate = lu_rate(hot.qual_c, hot.qual_c - get(row, "cooler_k"), 1);
		double budget = hot_budget(get(row, "cool_share"), cool_rate);
		double best = 100 * (solve(cubic_rate, &hot, budget, 1, 2) - 1);

		assert_close(get(row, "dtm_mhz"), 3000, 0.003);
		assert_within(get(row, "speedup_percent"), best, 0.3);
		assert_true(get(row, "p_drm_min_balance_s") >= 0);
	}
	json_decref(rows);
}

static void check_square_wave(const json_t *row)
{
	const struct cubic hot = { 90, 45, 70 };
	double budget = hot_budget(get(row, "cool_share"), lu_rate(90, 70, 1));
	double dtm = cbrt(45 / 70.0), dtm_rate = cubic_rate(dtm, &hot);
	double free_share = (budget - dtm_rate) / (cubic_rate(1, &hot) - dtm_rate);
	double best = slowdown(solve(cubic_rate, &hot, budget, 0.5, 1));

	assert_within(get(row, "dtm_slowdown_percent"), slowdown(dtm), 0.3);
	assert_within(get(row, "p_drm_slowdown_percent"), best, 0.3);
	assert_between(get(row, "s_drm_slowdown_percent"), best,
		       slowdown(dtm + free_share * (1 - dtm)));
}

TEST(server)
{
	json_t *rows = rows_of(&lu_server, 6), *row;

	for_each_row(row, rows) {
		assert_true(get(row, "p_drm_slowdown_percent") <
			    get(row, "s_drm_slowdown_percent"));
		assert_true(get(row, "s_drm_slowdown_percent") < get(row, "dtm_slowdown_percent"));
		assert_true(get(row, "s_drm_min_balance_s") >= 0);
		assert_true(get(row, "p_drm_min_balance_s") >= 0);
		assert_int_equal(json_is_true(json_object_get(row, "thermal_lag")), i >= 3);
		if (i < 3)
			check_square_wave(row);
		else
			assert_true(get(row, "p_drm_slowdown_percent") <
				    get(json_array_get(rows, i - 3), "p_drm_slowdown_percent"));
	}
	json_decref(rows);
}

/* What a change of step in every sample would cost: 10 us in 500. */
#define MOST_STALL_PERCENT	2

struct turns {
	double slice_s, sink;
};

/* A heat stage that is driven to @hot_k and @cool_k in turn, @time_s into a settled round. */
static double stage_k(double hot_k, double cool_k, double tau_s, double turn_s, double time_s)
{
	double gap_k = (hot_k - cool_k) / (1 + exp(-turn_s / tau_s));

	if (time_s < turn_s)
		return hot_k - gap_k * exp(-time_s / tau_s);
	return cool_k + gap_k * exp(-(time_s - turn_s) / tau_s);
}

/* In closed form at a fixed frequency, @turn turns into a round. The peak is at 1. */
static double turns_temp_c(const struct turns *turns, double freq, double turn)
{
	double hot_k = 35 * pow(freq, 3), cool_k = 12.5 * pow(freq, 3);
	double turn_s = turns->slice_s / freq;

	return 45 + stage_k(hot_k, cool_k, 0.01, turn_s, turn * turn_s) +
	       turns->sink * stage_k(hot_k, cool_k, 0.05, turn_s, turn * turn_s);
}

static double turns_peak_c(double freq, const void *turns)
{
	return turns_temp_c(turns, freq, 1);
}

static double turns_rate(double freq, const void *turns)
{
	double sum = 0;

	for (int i = 0; i < 100; i++)
		sum += lu_rate(90, turns_temp_c(turns, freq, (i + 0.5) / 50), freq);
	return sum / 100;
}

/* A banking policy spends what it earns and no more, for close to the best fixed frequency. */
static void check_banking(const json_t *row, const struct turns *turns, double income)
{
	double fixed = slowdown(solve(turns_rate, turns, income, 0.5, 1));
	double rate = fmin(income, turns_rate(1, turns));

	assert_between(get(row, "s_drm_rate"), rate * 0.98, rate * 1.005);
	assert_between(get(row, "p_drm_rate"), rate * 0.98, rate * 1.005);
	assert_between(get(row, "p_drm_slowdown_percent"), fixed * 0.8 - 0.01,
		       fixed + MOST_STALL_PERCENT);
	assert_true(get(row, "s_drm_slowdown_percent") >= fixed * 0.8 - 0.01);
}

static void check_comparison(const json_t *row, const struct turns *turns)
{
	double fixed = slowdown(solve(turns_peak_c, turns, 90, 0.5, 1));

	assert_within(get(row, "monitor_peak_temp_c"), turns_peak_c(1, turns), 0.3);
	assert_close(get(row, "monitor_rate"), turns_rate(1, turns), 0.005);
	assert_true(get(row, "dtm_peak_temp_c") < 90.5);
	assert_true(get(row, "dtm_slowdown_percent") < fixed + MOST_STALL_PERCENT);
	assert_true(get(row, "s_drm_slowdown_percent") < get(row, "dtm_slowdown_percent") + 0.05);
	check_banking(row, turns, 1);
}

TEST(switching)
{
	static const double slices_s[] = { 50e-6, 5e-3, 25e-3 };
	json_t *rows = rows_of(&lu_switching, 3), *row;

	for_each_row(row, rows) {
		assert_close(get(row, "slice_ms"), slices_s[i % 3] * 1e3, 1e-9);
		check_comparison(row, &(struct turns){ slices_s[i % 3], 1 });
	}
	json_decref(rows);
}

TEST(heat_sink)
{
	json_t *rows = rows_of(&lu_heat_sink, 7), *row;

	for_each_row(row, rows)
		check_comparison(row, &(struct turns){ 25e-3, get(row, "sink_resistance") });
	json_decref(rows);
}

TEST(shorter_life)
{
	const struct turns turns = { 25e-3, 1 };
	double full_life = solve(turns_rate, &turns, 1, 0.5, 1);
	json_t *rows = rows_of(&lu_life, 6), *row;

	for_each_row(row, rows) {
		double income = 100 / get(row, "life_percent");
		double gain = 100 * (solve(turns_rate, &turns, income, 0.5, 1) / full_life - 1);

		check_banking(row, &turns, income);
		assert_within(get(row, "p_drm_speedup_percent"), gain, 0.8);
	}
	json_decref(rows);
}

/* Table 2 of the RAMP paper, and its chip at 2.24 K/W over 45 C. */
static const struct {
	const char *name;
	double watts;
} applications[] = {
	{ "MPGdec", 36.5 }, { "MP3dec", 34.7 }, { "H263enc", 30.8 }, { "bzip2", 23.9 },
	{ "gzip", 23.4 }, { "twolf", 15.6 }, { "art", 17.0 }, { "equake", 20.9 }, { "ammp", 19.7 },
};

struct ramp_case {
	double watts, qual_k;
};

static struct ramp_case case_of(const json_t *row, size_t i)
{
	static const double qual_k[] = { 325, 345, 370, 400 };

	assert_string_equal(json_string_value(json_object_get(row, "application")),
			    applications[i % 9].name);
	assert_close(get(row, "qual_temp_k"), qual_k[i / 9], 0);
	return (struct ramp_case){ applications[i % 9].watts, qual_k[i / 9] };
}

static double heated_k(double watts)
{
	return ZERO_C + 45 + 2.24 * watts;
}

static double leakage_w(double temp_k)
{
	return 0.5 * 20.2 * exp(0.017 * (temp_k - 383));
}

/* Leakage that runs away stops at 450 K, which is past every limit. */
static double ramp_temp_k(double freq, const void *with)
{
	const struct ramp_case *at = with;
	double dynamic_w = at->watts - leakage_w(heated_k(at->watts));
	double volts = estimated_voltage(freq), temp_k = 0;

	for (int i = 0; i < 100 && temp_k < 450; i++)
		temp_k = heated_k(dynamic_w * volts * volts * freq + volts * leakage_w(temp_k));
	return fmin(temp_k, 450);
}

static double ramp_rates(double freq, const struct ramp_case *at, double rates[4])
{
	return ramp(&(struct conditions){ at->qual_k, ramp_temp_k(freq, at), freq,
					  estimated_voltage(freq), 1 }, rates);
}

static double ramp_fit_at(double freq, const void *with)
{
	double rates[4];

	return 4000 * ramp_rates(freq, with, rates);
}

/* What the paper's oracle would choose. */
static double drm_freq(const struct ramp_case *at)
{
	return solve(ramp_fit_at, at, 4000, 2.5 / 4, 5.0 / 4);
}

TEST(drm)
{
	json_t *rows = rows_of(&ramp_drm, 36), *row;

	for_each_row(row, rows) {
		struct ramp_case at = case_of(row, i);
		double freq = drm_freq(&at), fit = ramp_fit_at(freq, &at);

		assert_within(get(row, "gain_percent"), 100 * (freq - 1), 0.3);
		assert_between(get(row, "p_drm_fit"), fit * 0.985, fit * 1.001);
	}
	json_decref(rows);
}

TEST(fit_by_mechanism)
{
	static const char *const keys[][2] = {
		{ "base_em_fit", "p_drm_em_fit" }, { "base_sm_fit", "p_drm_sm_fit" },
		{ "base_tddb_fit", "p_drm_tddb_fit" }, { "base_tc_fit", "p_drm_tc_fit" },
	};
	json_t *rows = rows_of(&ramp_fit, 36), *row;

	for_each_row(row, rows) {
		struct ramp_case at = case_of(row, i);
		double base[4], drm[4];

		assert_close(get(row, "base_fit"), 4000 * ramp_rates(1, &at, base), 0.002);
		ramp_rates(drm_freq(&at), &at, drm);
		for (int m = 0; m < 4; m++) {
			assert_close(get(row, keys[m][0]), 1000 * base[m], 0.002);
			assert_within(get(row, keys[m][1]), 1000 * drm[m], 30);
		}
	}
	json_decref(rows);
}

TEST(drm_beside_dtm)
{
	json_t *rows = rows_of(&ramp_dtm, 36), *row;

	for_each_row(row, rows) {
		struct ramp_case at = case_of(row, i);
		double dtm = solve(ramp_temp_k, &at, at.qual_k, 2.5 / 4, 5.0 / 4);
		double drm = drm_freq(&at);

		assert_close(get(row, "dtm_mhz"), 4000 * dtm, 0.003);
		assert_within(get(row, "dtm_peak_temp_k"), ramp_temp_k(dtm, &at), 0.5);
		assert_close(get(row, "dtm_fit"), ramp_fit_at(dtm, &at), 0.04);
		assert_close(get(row, "p_drm_mhz"), 4000 * drm, 0.003);
		assert_within(get(row, "p_drm_peak_temp_k"), ramp_temp_k(drm, &at), 1);
	}
	json_decref(rows);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(equation5),
		cmocka_unit_test(server),
		cmocka_unit_test(switching),
		cmocka_unit_test(heat_sink),
		cmocka_unit_test(shorter_life),
		cmocka_unit_test(drm),
		cmocka_unit_test(fit_by_mechanism),
		cmocka_unit_test(drm_beside_dtm),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
