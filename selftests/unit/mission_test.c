// SPDX-License-Identifier: GPL-2.0
/* The mission profile, against wear that is summed in doubles sample by sample. */
#include <stdlib.h>
#include <string.h>

#include "core.h"
#include "doubles.h"

enum { RAMP, EM, DATASHEET, MODELS };

static struct lb_mission mission;
static double want_s[MODELS];
static unsigned short seed[3];

static void start(void)
{
	new_core(LB_MODEL_RAMP, 90);
	memset(&mission, 0, sizeof(mission));
	memset(want_s, 0, sizeof(want_s));
	memset(seed, 1, sizeof(seed));
	account.mission = &mission;
}

static double between(double low, double high)
{
	return low + (high - low) * erand48(seed);
}

static void add_wear(double *sum_s, const struct lb_point *point, double seconds)
{
	double freq = point->freq_khz ? (double)point->freq_khz / QUAL_KHZ : 1, rates[4];
	double voltage = (double)point->voltage_uv / QUAL_UV;
	struct conditions at = { 90 + ZERO_C, point->temp_mc / 1e3 + ZERO_C, freq,
				 voltage ?: estimated_voltage(freq), point->busy_ppm / 1e6 };

	sum_s[RAMP] += seconds * ramp(&at, rates);
	sum_s[EM] += seconds * lu_em(&at);
	sum_s[DATASHEET] += seconds * arrhenius(&at, 0.7) * (voltage ? exp(10 * (voltage - 1)) : 1);
}

static void live(double seconds, double temp_c, double freq, double voltage, double busy)
{
	struct lb_sample sample = sample_of(seconds, temp_c, freq, voltage, busy);

	lb_account_charge(&account, &config, &sample);
	add_wear(want_s, &sample.point, seconds);
}

static void assert_same_age(double share)
{
	double got_s[MODELS] = { 0 };

	for (u32 i = 0; i < mission.count; i++) {
		struct lb_point point = lb_mission_point(&mission, i);

		add_wear(got_s, &point, mission.cells[i].time_ns / 1e9);
	}
	assert_close(got_s[RAMP], want_s[RAMP], share);
	assert_close(got_s[EM], want_s[EM], share);
	assert_close(got_s[DATASHEET], want_s[DATASHEET], share);
	assert_int_equal(lb_mission_time_ns(&mission), account.bank.totals.counted_ns);
}

TEST(steady_conditions_come_back_as_they_were)
{
	for (s32 temp_mc = LB_TEMP_MIN_MC + 1; temp_mc <= LB_TEMP_MAX_MC; temp_mc += 37) {
		struct lb_point got, point = { temp_mc, 1608000, 787500, 370000 };

		memset(&mission, 0, sizeof(mission));
		for (int i = 1; i < 4; i++)
			lb_mission_add(&mission, &point, i * LB_NS_PER_S);
		got = lb_mission_point(&mission, 0);
		assert_int_equal(mission.count, 1);
		assert_memory_equal(&got, &point, sizeof(point));
	}
}

TEST(a_bin_holds_its_upper_edge_and_blind_time_is_in_none)
{
	start();
	charge(1, -50, 1, 1, 1);
	charge(2, 90, 1, 1, 1);
	charge(4, 90.001, 1, 1, 1);
	charge(8, 151, 1, 1, 1);
	charge(0, 140, 1, 1, 1);
	assert_int_equal(lb_mission_time_ns(&mission), 7 * LB_NS_PER_S);
	assert_int_equal(lb_mission_above_ns(&mission, 85000), 6 * LB_NS_PER_S);
	assert_int_equal(lb_mission_above_ns(&mission, 90000), 4 * LB_NS_PER_S);
	assert_int_equal(lb_mission_above_ns(&mission, 92000), 0);
	assert_int_equal(mission.peak_mc, 90001);
	assert_int_equal(lb_mission_point(&mission, 1).temp_mc, 90000);
}

/* The middle of the bin and the plain mean of the load would be 20% out. */
TEST(work_at_one_edge_of_a_bin_and_rest_at_the_other)
{
	start();
	for (int i = 0; i < 1000; i++) {
		live(1, 70, 1, 1, 1);
		live(2, 65.1, 1, 1, 0);
	}
	assert_same_age(0.015);
}

TEST(uneven_steps_keep_their_own_cells)
{
	static const double mhz[] = { 300, 600, 720, 800, 1000 };
	static const double volts[] = { 0.95, 1.1, 1.2, 1.26, 1.325 };

	start();
	for (int i = 0; i < 20000; i++)
		live(60, between(0, 125), mhz[i % 5] / 1000, volts[i % 5] / 1.325, between(0, 1));
	assert_int_equal(mission.count, 25 * 5);
	for (u32 i = 0; i < mission.count; i++)
		assert_int_equal(lb_mission_point(&mission, i).freq_khz, mhz[i % 5] * 4000);
	assert_same_age(0.005);
}

/* Any frequency, and a voltage that wanders 2% about its curve, or is not known. */
static void live_widely(int samples, double coolest_c, double top_freq, bool measured)
{
	for (int i = 0; i < samples; i++) {
		double freq = between(0.25, top_freq), busy = between(0, 1);
		double voltage = (0.55 + 0.45 * freq) * between(0.98, 1.02);

		live(60, coolest_c + between(0, 45) + 25 * freq * busy, freq, measured * voltage,
		     busy);
	}
}

TEST(more_speeds_than_cells)
{
	for (int measured = 0; measured < 2; measured++) {
		start();
		live_widely(40000, 25, 1.1, measured);
		assert_int_equal(mission.count, LB_MISSION_CELLS);
		assert_same_age(0.015);
	}
}

TEST(a_change_of_life_after_the_cells_have_run_out)
{
	start();
	live_widely(40000, 30, 0.7, true);
	live_widely(10000, 10, 1.15, true);
	assert_same_age(0.015);
}

TEST(a_rare_hot_and_fast_moment_is_not_lost_in_the_rest)
{
	start();
	for (int i = 0; i < 200; i++) {
		live_widely(200, 0, 0.9, true);
		live(10, between(60, 75), between(1.1, 1.2), between(1.15, 1.25), 1);
	}
	assert_same_age(0.015);
}

TEST(what_is_not_known_is_kept_apart)
{
	double unknown_s = 0;

	start();
	for (int i = 0; i < 20000; i++)
		charge(1, between(40, 80), i % 4 ? between(0.3, 1) : 0, i % 3 ? 0.9 : 0, 1);
	for (u32 i = 0; i < mission.count; i++) {
		struct lb_point point = lb_mission_point(&mission, i);

		assert_true(!point.voltage_uv || point.voltage_uv == 900000);
		unknown_s += point.freq_khz ? 0 : mission.cells[i].time_ns / 1e9;
	}
	assert_close(unknown_s, 5000, 0);

	/* Even with more kinds of cell than cells, each second stays in its bin. */
	start();
	for (int i = 0; i < 8000; i++)
		charge(1, -47.5 + 5 * (i % 40), i / 40 % 2, i / 80 % 2, 1);
	for (int bin = 0; bin < LB_MISSION_BINS; bin++)
		assert_int_equal(lb_mission_above_ns(&mission, lb_mission_bin_floor_mc(bin)),
				 (8000 - 200 * bin) * LB_NS_PER_S);
}

/* Each of these samples moves the mean by a sixth of its last place. */
TEST(a_tenth_of_a_second_counts_after_ten_years)
{
	struct lb_point idle = { 60000, QUAL_KHZ, QUAL_UV, 0 }, busy = idle;

	start();
	busy.busy_ppm = LB_PPM;
	lb_mission_add(&mission, &idle, 3650 * LB_NS_PER_DAY);
	for (int i = 0; i < 315360; i++)
		lb_mission_add(&mission, &busy, 100 * LB_NS_PER_MS);
	assert_int_equal(lb_mission_point(&mission, 0).busy_ppm, 100);
}

TEST(a_life_in_many_boots_gives_the_same_age)
{
	static struct lb_mission before;

	start();
	for (int boot = 0; boot < 60; boot++) {
		before = mission;
		memset(&mission, 0, sizeof(mission));
		live_widely(5, 25, 1.1, true);
		lb_mission_merge(&mission, &before);
		live_widely(500, 25, 1.1, true);
	}
	assert_same_age(0.015);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(steady_conditions_come_back_as_they_were),
		cmocka_unit_test(a_bin_holds_its_upper_edge_and_blind_time_is_in_none),
		cmocka_unit_test(work_at_one_edge_of_a_bin_and_rest_at_the_other),
		cmocka_unit_test(uneven_steps_keep_their_own_cells),
		cmocka_unit_test(more_speeds_than_cells),
		cmocka_unit_test(a_change_of_life_after_the_cells_have_run_out),
		cmocka_unit_test(a_rare_hot_and_fast_moment_is_not_lost_in_the_rest),
		cmocka_unit_test(what_is_not_known_is_kept_apart),
		cmocka_unit_test(a_tenth_of_a_second_counts_after_ten_years),
		cmocka_unit_test(a_life_in_many_boots_gives_the_same_age),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
