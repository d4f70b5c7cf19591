// SPDX-License-Identifier: GPL-2.0
/* What auto learns, what it plans from that, and how it is stored. */
#include <string.h>

#include "test.h"

#include "policy_rig.h"

#define HOUR_S 3600.0

static struct rig *slow_rig(enum lb_policy policy)
{
	struct rig *rig = rig_new(policy);

	rig->settings.interval_ms = 10000;
	rig_apply(rig);
	return rig;
}

/* Busy from 8 to 16 h on the first @workdays of each week. Returns the last day's work. */
static struct stretch work_days(struct rig *rig, int days, int workdays)
{
	struct stretch work = { 0 };

	for (int day = 0; day < days; day++) {
		rig_run(rig, 0.2, 8 * HOUR_S);
		work = rig_run(rig, day % 7 < workdays ? 1 : 0.2, 8 * HOUR_S);
		rig_run(rig, 0.2, 8 * HOUR_S);
	}
	return work;
}

static double expected(const struct lb_profile *profile, int day, int hour, int fact)
{
	u32 trust[LB_SOURCES];
	s32 facts[LB_FACTS];

	lb_profile_trust(profile, trust);
	lb_profile_forecast(profile, trust, day * 24 + hour, facts);
	return (double)facts[fact] / LB_FACT_ONE;
}

TEST(it_learns_a_day_under_any_policy)
{
	struct rig *rig = slow_rig(LB_MONITOR);
	const struct lb_profile *profile = &rig->control.profile;

	work_days(rig, 4, 7);
	assert_between(expected(profile, 5, 3, LB_FACT_LOAD), 0.19, 0.21);
	assert_between(expected(profile, 5, 12, LB_FACT_LOAD), 0.99, 1);
	assert_between(expected(profile, 5, 12, LB_FACT_HELD), 0, 0);
	/* A rate of 12.96 is half way through the band from 9 to 17. */
	assert_between(expected(profile, 5, 12, LB_BANDS - 1), 0.48, 0.51);
}

TEST(a_held_core_is_taken_to_want_everything)
{
	struct rig *rig = slow_rig(LB_DTM);

	work_days(rig, 3, 7);
	assert_between(expected(&rig->control.profile, 3, 12, LB_FACT_LOAD), 0.66, 0.69);
	assert_between(expected(&rig->control.profile, 3, 12, LB_FACT_HELD), 0.98, 1);
	assert_between(expected(&rig->control.profile, 3, 12, LB_BANDS - 1), 0.98, 1);
}

TEST(it_learns_the_weekend)
{
	struct rig *rig = slow_rig(LB_MONITOR);

	work_days(rig, 21, 5);
	assert_between(expected(&rig->control.profile, 21 + 1, 12, LB_FACT_LOAD), 0.9, 1);
	assert_between(expected(&rig->control.profile, 21 + 6, 12, LB_FACT_LOAD), 0.2, 0.35);
}

/* Sixteen quiet hours pay for eight at a rate of nearly 3. */
TEST(auto_spreads_the_night_over_the_day)
{
	struct rig *rig = slow_rig(LB_AUTO);

	work_days(rig, 8, 7);
	rig_run(rig, 0.2, 8 * HOUR_S);
	for (int half = 0; half < 2; half++)
		assert_between(rig_run(rig, 1, 4 * HOUR_S).rate, 2.8, 3.15);
}

/* The lowest that the balance gets at a steady @allowance, in doubles and in hours. */
static double lowest_balance(const struct lb_profile *profile, double funds, double allowance)
{
	double lowest = INFINITY;

	for (int hour = 0; hour < 72; hour++) {
		funds += 1;
		for (int band = 0; band < LB_BANDS; band++) {
			double from = (double)lb_band_edges[band] / LB_UNIT;
			double to = (double)lb_band_edges[band + 1] / LB_UNIT;

			to = band + 1 < LB_BANDS ? fmin(to, allowance) : allowance;
			funds -= expected(profile, 0, hour, band) * fmax(0, to - from);
		}
		lowest = fmin(lowest, funds);
	}
	return lowest;
}

TEST(the_plan_just_empties_the_bank)
{
	u64 seed = 7;

	for (int trial = 0; trial < 200; trial++) {
		/* At 16 days it looks 3 ahead. */
		struct lb_profile profile = { .age_ns = 16 * LB_NS_PER_DAY,
					      .hour_end_ns = LB_NS_PER_HOUR };
		double funds = random_scale(&seed, 0.1, 300), allowance;

		for (int hour = 0; hour < LB_WEEK_HOURS; hour++) {
			double fill = U8_MAX;

			profile.week[hour].seen = 1;
			for (int band = 0; band < LB_BANDS; band++) {
				fill *= random_in(&seed, 0.6, 1);
				profile.week[hour].facts[band] = fill;
			}
		}
		allowance = (double)lb_profile_plan(&profile, funds * LB_NS_PER_HOUR, 0) / LB_UNIT;
		assert_true(lowest_balance(&profile, funds, allowance * 0.999) > 0);
		assert_true(lowest_balance(&profile, funds, allowance * 1.001) < 0);
	}
}

TEST(a_clock_that_jumps_misfiles_nothing)
{
	struct rig *rig = slow_rig(LB_AUTO);
	struct lb_profile *profile = &rig->control.profile;
	int seen = 0;

	rig_run(rig, 1, 60);
	rig->clock_ns = (20000 * 24 + 5) * LB_NS_PER_HOUR;
	rig_run(rig, 0.5, HOUR_S + 20);
	rig->clock_ns = 2 * LB_NS_PER_HOUR;
	rig_run(rig, 0.1, HOUR_S + 20);
	for (int hour = 0; hour < LB_DAY_HOURS; hour++)
		seen += profile->day[hour].seen;
	assert_int_equal(seen, 2);
	assert_in_range(profile->day[5].facts[LB_FACT_LOAD], 126, 129);
	assert_in_range(profile->day[2].facts[LB_FACT_LOAD], 25, 27);
}

TEST(a_restored_profile_plans_as_the_saved_one_did)
{
	static struct lb_control restored;
	struct rig *rig = slow_rig(LB_AUTO);
	u8 bytes[LB_PROFILE_BYTES], again[LB_PROFILE_BYTES];
	struct lb_profile *saved = &rig->control.profile;
	u32 size;

	assert_int_equal(lb_profile_pack(&rig->control, bytes), 0);
	assert_int_equal(lb_profile_unpack(&restored, NULL, 0), 0);
	work_days(rig, 9, 5);
	size = lb_profile_pack(&rig->control, bytes);
	assert_int_equal(size, 2181);
	assert_int_equal(lb_profile_unpack(&restored, bytes, size), 0);
	assert_int_equal(lb_profile_pack(&restored, again), size);
	assert_memory_equal(bytes, again, size);
	assert_close(restored.phase.length_ns, 8 * LB_NS_PER_HOUR, 0.01);

	memset(saved->surprise, 0, sizeof(saved->surprise));
	restored.profile.hour = saved->hour;
	restored.profile.hour_end_ns = saved->hour_end_ns;
	assert_int_equal(lb_profile_plan(&restored.profile, LB_NS_PER_DAY, rig->clock_ns),
			 lb_profile_plan(saved, LB_NS_PER_DAY, rig->clock_ns));
}

TEST(unpack_survives_any_bytes)
{
	static struct lb_control before;
	struct rig *rig = slow_rig(LB_AUTO);
	u8 good[LB_PROFILE_BYTES] = { 0 }, bytes[LB_PROFILE_BYTES];
	int taken = 0, refused = 0;
	u32 size;

	work_days(rig, 1, 7);
	size = lb_profile_pack(&rig->control, good);
	for (u32 other = 1; other <= LB_PROFILE_BYTES; other++)
		assert_int_equal(lb_profile_unpack(&before, good, other),
				 other == size ? 0 : -EBADMSG);

	for (int trial = 0; trial < 1500; trial++) {
		memcpy(bytes, good, size);
		for (u32 i = 69; i < size; i++)
			bytes[i] = random_in(&rig->seed, 0, 256);
		for (int i = 0; i < 3; i++)
			bytes[(int)random_in(&rig->seed, 0, 69)] = random_in(&rig->seed, 0, 256);
		memcpy(&before, &rig->control, sizeof(before));
		if (lb_profile_unpack(&rig->control, bytes, size)) {
			assert_memory_equal(&before, &rig->control, sizeof(before));
			refused++;
		} else {
			assert_between(rig_run(rig, 1, 400).min_balance_s, -130, INFINITY);
			taken++;
		}
	}
	assert_true(taken > 100 && refused > 100);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(it_learns_a_day_under_any_policy),
		cmocka_unit_test(a_held_core_is_taken_to_want_everything),
		cmocka_unit_test(it_learns_the_weekend),
		cmocka_unit_test(auto_spreads_the_night_over_the_day),
		cmocka_unit_test(the_plan_just_empties_the_bank),
		cmocka_unit_test(a_clock_that_jumps_misfiles_nothing),
		cmocka_unit_test(a_restored_profile_plans_as_the_saved_one_did),
		cmocka_unit_test(unpack_survives_any_bytes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
