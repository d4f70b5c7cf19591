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
	double slice_s, sink, qual_c, hot_c, cool_c;
};

static struct turns two_programs(double slice_s, double sink)
{
	return (struct turns){ slice_s, sink, 90, 115, 70 };
}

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
	double hot_k = (turns->hot_c - 45) / 2 * pow(freq, 3);
	double cool_k = (turns->cool_c - 45) / 2 * pow(freq, 3);
	double turn_s = turns->slice_s / freq;

	return 45 + stage_k(hot_k, cool_k, 0.01, turn_s, turn * turn_s) +
	       turns->sink * stage_k(hot_k, cool_k, 0.05, turn_s, turn * turn_s);
}

static double turns_peak_c(double freq, const void *turns)
{
	return turns_temp_c(turns, freq, 1);
}

static double turns_rate(double freq, const void *with)
{
	const struct turns *turns = with;
	double sum = 0;

	for (int i = 0; i < 100; i++)
		sum += lu_rate(turns->qual_c, turns_temp_c(turns, freq, (i + 0.5) / 50), freq);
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

static void check_dtm(const json_t *row, const struct turns *turns)
{
	double fixed = slowdown(solve(turns_peak_c, turns, turns->qual_c, 0.5, 1));

	assert_within(get(row, "monitor_peak_temp_c"), turns_peak_c(1, turns), 0.3);
	assert_close(get(row, "monitor_rate"), turns_rate(1, turns), 0.005);
	assert_true(get(row, "dtm_slowdown_percent") < fixed + MOST_STALL_PERCENT);
	assert_true(get(row, "s_drm_slowdown_percent") < get(row, "dtm_slowdown_percent") + 0.05);
}

static void check_comparison(const json_t *row, struct turns turns)
{
	assert_true(get(row, "dtm_peak_temp_c") < 90.5);
	check_dtm(row, &turns);
	check_banking(row, &turns, 1);
}

TEST(single_programs)
{
	json_t *rows = rows_of(&lu_single, 10), *mean = json_array_get(rows, 9);
	double dtm = 0, s_drm = 0;

	for (size_t i = 0; i < 9; i++) {
		json_t *row = json_array_get(rows, i);
		struct turns turns = { 10e-3, 1, 110, get(row, "hot_c"), get(row, "cool_c") };
		double even = slowdown(solve(turns_rate, &turns, 1, 0.5, 1));

		assert_true(get(row, "dtm_peak_temp_c") < 111);
		check_dtm(row, &turns);
		assert_between(get(row, "s_drm_rate"), 0.98, 1.005);
		assert_between(get(row, "s_drm_slowdown_percent"), even * 0.8 - 0.01,
			       even + MOST_STALL_PERCENT);
		turns.sink = 1 / 3.0;
		assert_within(get(row, "better_sink_slowdown_percent"),
			      slowdown(solve(turns_peak_c, &turns, 110, 0.5, 1)), 0.3);
		dtm += get(row, "dtm_slowdown_percent");
		s_drm += get(row, "s_drm_slowdown_percent");
	}
	assert_close(get(mean, "dtm_slowdown_percent"), dtm / 9, 1e-4);
	assert_close(get(mean, "saved_percent"), 100 * (dtm - s_drm) / dtm, 1e-4);
	json_decref(rows);
}

TEST(switching)
{
	static const double slices_s[] = { 50e-6, 5e-3, 25e-3 };
	json_t *rows = rows_of(&lu_switching, 3), *row;

	for_each_row(row, rows) {
		assert_close(get(row, "slice_ms"), slices_s[i % 3] * 1e3, 1e-9);
		check_comparison(row, two_programs(slices_s[i % 3], 1));
	}
	json_decref(rows);
}

TEST(heat_sink)
{
	json_t *rows = rows_of(&lu_heat_sink, 7), *row;

	for_each_row(row, rows)
		check_comparison(row, two_programs(25e-3, get(row, "sink_resistance")));
	json_decref(rows);
}

TEST(shorter_life)
{
	const struct turns turns = two_programs(25e-3, 1);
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
	double ipc, watts;
} applications[] = {
	{ "MPGdec", 3.2, 36.5 }, { "MP3dec", 2.8, 34.7 }, { "H263enc", 1.9, 30.8 },
	{ "bzip2", 1.7, 23.9 }, { "gzip", 1.5, 23.4 }, { "twolf", 0.8, 15.6 },
	{ "art", 0.7, 17.0 }, { "equake", 1.4, 20.9 }, { "ammp", 1.1, 19.7 },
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

/* The best that can be done when all of the core counts as its hottest spot. */
static double drm_freq(const struct ramp_case *at)
{
	return solve(ramp_fit_at, at, 4000, 2.5 / 4, 5.0 / 4);
}

TEST(p_drm_with_one_sensor)
{
	json_t *rows = rows_of(&ramp_drm, 36), *row;

	for_each_row(row, rows) {
		struct ramp_case at = case_of(row, i);
		double freq = drm_freq(&at), fit = ramp_fit_at(freq, &at);

		assert_within(get(row, "p_drm_gain_percent"), 100 * (freq - 1), 0.3);
		assert_between(get(row, "p_drm_fit"), fit * 0.985, fit * 1.001);
	}
	json_decref(rows);
}

/* ALUs, FPUs, registers, predictor, two caches, load-store queue and window, in percent. */
static const double area[] = { 10, 20, 3, 6, 23, 27, 3, 8 };
static const double peak[] = { 14, 18, 9, 7, 14, 26, 6, 6 };

struct blocks {
	size_t application;
	double qual_k, sink, k_per_density;
	double dynamic_w;
};

static double block_activity(size_t application, int block)
{
	double used = applications[application].ipc / 3.2;

	if (block > 1)
		return used;
	return application >= 6 ? used / 2 : block ? 0 : used;
}

/* Fills @temp_k, and returns the watts. */
static double block_temps(const struct blocks *at, double freq, double temp_k[8])
{
	double volts = estimated_voltage(freq), gated[8], all = 0, total_w = 0;

	for (int b = 0; b < 8; b++) {
		gated[b] = peak[b] * (1 + 9 * block_activity(at->application, b));
		all += gated[b];
		temp_k[b] = 350;
	}
	for (int i = 0; i < 25; i++) {
		double density[8];

		total_w = 0;
		for (int b = 0; b < 8; b++) {
			density[b] = at->dynamic_w * volts * volts * freq * gated[b] / all /
				     area[b] +
				     volts * leakage_w(temp_k[b]) / 100;
			total_w += density[b] * area[b];
		}
		for (int b = 0; b < 8; b++)
			temp_k[b] = fmin(ZERO_C + 45 + at->sink * total_w +
					 at->k_per_density * density[b], 450);
	}
	return total_w;
}

static double watts_for(double dynamic_w, const void *with)
{
	struct blocks at = *(const struct blocks *)with;
	double temp_k[8];

	at.dynamic_w = dynamic_w;
	return block_temps(&at, 1, temp_k);
}

static struct blocks running(struct blocks at, size_t application)
{
	at.application = application;
	at.dynamic_w = solve(watts_for, &at, applications[application].watts, 0, 40);
	return at;
}

/* The registers have the most power for their area. */
static double hottest_for(double k_per_density, const void *with)
{
	struct blocks at = running((struct blocks){ .sink = *(const double *)with,
						    .k_per_density = k_per_density }, 0);
	double temp_k[8];

	block_temps(&at, 1, temp_k);
	return temp_k[2];
}

static struct blocks chip_with(double sink)
{
	return (struct blocks){
		.sink = sink, .k_per_density = solve(hottest_for, &sink, heated_k(36.5), 0, 100),
	};
}

static double block_rates(const struct blocks *at, double freq, double sum[4])
{
	double temp_k[8], rates[4], mean = 0;

	block_temps(at, freq, temp_k);
	memset(sum, 0, sizeof(rates));
	for (int b = 0; b < 8; b++) {
		size_t busiest = b == 1 ? 7 : 0;
		double busy = block_activity(at->application, b) / block_activity(busiest, b);

		mean += area[b] / 100 * ramp(&(struct conditions){ at->qual_k, temp_k[b], freq,
							estimated_voltage(freq), busy }, rates);
		for (int m = 0; m < 4; m++)
			sum[m] += area[b] / 100 * rates[m];
	}
	return mean;
}

static double block_rate(double freq, const void *with)
{
	double sum[4];

	return block_rates(with, freq, sum);
}

/* Steps are 0.25% of 4 GHz apart, and the one under the exact answer is taken. */
static void check_gain(double gain, struct blocks at, double qual_k)
{
	double best;

	at.qual_k = qual_k;
	best = 100 * (solve(block_rate, &at, 1, 2.5 / 4, 5.0 / 4) - 1);
	assert_between(gain, best - 0.27, best + 0.02);
}

TEST(drm_by_structure)
{
	json_t *rows = rows_of(&ramp_drm, 36), *row;
	struct blocks chip = chip_with(0.8);

	for_each_row(row, rows) {
		check_gain(get(row, "gain_percent"), running(chip, i % 9), case_of(row, i).qual_k);
		assert_close(get(row, "drm_mhz"), 40 * (100 + get(row, "gain_percent")), 1e-6);
	}
	json_decref(rows);
}

TEST(heat_sink_of_ramp)
{
	json_t *rows = rows_of(&ramp_cooling, 5), *row;

	for_each_row(row, rows) {
		struct blocks at = running(chip_with(get(row, "sink_k_per_w")), 0);

		check_gain(get(row, "gain_325_percent"), at, 325);
		check_gain(get(row, "gain_345_percent"), at, 345);
		check_gain(get(row, "gain_370_percent"), at, 370);
		check_gain(get(row, "gain_400_percent"), at, 400);
	}
	json_decref(rows);
}

TEST(fit_by_mechanism)
{
	static const char *const keys[][3] = {
		{ "base_em_fit", "drm_em_fit", "p_drm_em_fit" },
		{ "base_sm_fit", "drm_sm_fit", "p_drm_sm_fit" },
		{ "base_tddb_fit", "drm_tddb_fit", "p_drm_tddb_fit" },
		{ "base_tc_fit", "drm_tc_fit", "p_drm_tc_fit" },
	};
	json_t *rows = rows_of(&ramp_fit, 36), *row;
	struct blocks chip = chip_with(0.8);

	for_each_row(row, rows) {
		struct blocks blocks = running(chip, i % 9);
		struct ramp_case at = case_of(row, i);
		double base[4], drm[4], p_drm[4];

		blocks.qual_k = at.qual_k;
		assert_close(get(row, "base_fit"), 4000 * block_rates(&blocks, 1, base), 0.002);
		block_rates(&blocks, get(row, "drm_mhz") / 4000, drm);
		ramp_rates(drm_freq(&at), &at, p_drm);
		for (int m = 0; m < 4; m++) {
			assert_close(get(row, keys[m][0]), 1000 * base[m], 0.002);
			assert_within(get(row, keys[m][1]), 1000 * drm[m], 0.01 + 2 * drm[m]);
			assert_within(get(row, keys[m][2]), 1000 * p_drm[m], 30);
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
		cmocka_unit_test(single_programs),
		cmocka_unit_test(switching),
		cmocka_unit_test(heat_sink),
		cmocka_unit_test(shorter_life),
		cmocka_unit_test(p_drm_with_one_sensor),
		cmocka_unit_test(drm_by_structure),
		cmocka_unit_test(heat_sink_of_ramp),
		cmocka_unit_test(fit_by_mechanism),
		cmocka_unit_test(drm_beside_dtm),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
