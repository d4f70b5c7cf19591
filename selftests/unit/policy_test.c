// SPDX-License-Identifier: GPL-2.0
/* Each policy's rule, and the promises that hold under all of them. */
#include <string.h>

#include "test.h"

#include "policy_rig.h"

/* The speed of a square wave's hot phases: of the only one, or from the fourth on. */
static double hot_speed(enum lb_policy policy, int hot_phase_s, double cool_s, double hot_s,
			int periods)
{
	struct rig *rig = rig_new(policy);
	int first = periods > 1 ? 3 : 0;
	double sum = 0;

	rig->tau_s = 2;
	rig->settings.hot_phase_s = hot_phase_s;
	rig_apply(rig);
	for (int period = 0; period < periods; period++) {
		struct stretch hot;

		rig_run(rig, 0.1, cool_s);
		hot = rig_run(rig, 1, hot_s);
		assert_between(hot.min_balance_s, -0.1, INFINITY);
		sum += period >= first ? hot.speed : 0;
	}
	return sum / (periods - first);
}

TEST(monitor_and_unenforced_policies_never_cap)
{
	for (enum lb_policy policy = LB_MONITOR; policy < LB_POLICIES; policy++) {
		struct rig *rig = rig_new(policy);

		rig->unenforced = policy != LB_MONITOR;
		rig->settings.max_temp_mc = 80000;
		rig_apply(rig);
		assert_close(rig_run(rig, 1, 100).speed, 1, 1e-9);
		rig->blind = true;
		lb_qual_set(&rig->account.qual, 2000000, 0);
		assert_close(rig_run(rig, 1, 1).speed, 1, 1e-9);
	}
}

TEST(hot_phase_speed_is_p_drm_then_s_drm_then_dtm)
{
	double dtm = hot_speed(LB_DTM, 0, 60, 60, 1), s_drm = hot_speed(LB_S_DRM, 0, 60, 60, 1);

	assert_between(s_drm, dtm + 0.02, hot_speed(LB_P_DRM, 60, 60, 60, 1) - 0.02);
}

TEST(p_drm_spends_evenly)
{
	struct rig *rig = rig_new(LB_P_DRM);
	double saved_s;

	rig->settings.hot_phase_s = 1000;
	rig_apply(rig);
	rig_run(rig, 0, 2000);
	saved_s = rig_balance_s(rig);
	for (int quarter = 0; quarter < 4; quarter++)
		assert_close(rig_run(rig, 1, 250).rate, 1 + saved_s / 1000, 0.04);
	assert_between(rig_balance_s(rig), 0, saved_s / 25);
}

TEST(a_wrong_profile_costs_speed_and_nothing_else)
{
	double right = hot_speed(LB_P_DRM, 60, 60, 60, 1);

	assert_between(hot_speed(LB_P_DRM, 6, 60, 60, 1), 0.7, right - 0.02);
	assert_between(hot_speed(LB_P_DRM, 600, 60, 60, 1), 0.7, right - 0.02);
}

TEST(learners_match_the_right_profile_after_three_periods)
{
	static const int waves[][2] = { { 20, 20 }, { 45, 15 }, { 10, 30 }, { 300, 200 } };

	for (size_t i = 0; i < ARRAY_SIZE(waves); i++) {
		int cool_s = waves[i][0], hot_s = waves[i][1];
		double right = hot_speed(LB_P_DRM, hot_s, cool_s, hot_s, 9);

		assert_between(hot_speed(LB_AUTO, 0, cool_s, hot_s, 9), right * 0.998, 1);
		assert_between(hot_speed(LB_P_DRM, 0, cool_s, hot_s, 9), right * 0.998, 1);
	}
}

/* Half a year's debt over nine and a half years takes a nineteenth of the income. */
TEST(a_debt_is_repaid_over_the_remaining_life)
{
	for_each_banking(policy) {
		struct rig *rig = rig_new(policy);
		struct stretch repaying;

		rig_age(rig, 182.6, 2);
		rig->unenforced = true;
		rig_run(rig, 0, 0.1);
		rig->unenforced = false;
		rig_run(rig, 1, 200);
		repaying = rig_run(rig, 1, 1000);
		assert_close(repaying.rate, 1 - 1.0 / 19, 0.01);
		assert_between(repaying.speed, 0.7, 0.75);
	}
}

TEST(the_ceiling_holds_however_large_the_balance)
{
	for (enum lb_policy policy = LB_S_DRM; policy < LB_POLICIES; policy++) {
		struct rig *rig = rig_new(policy);

		rig_age(rig, 3000, 0);
		assert_between(rig_run(rig, 1, 100).peak_c, 104, 106);
		rig->settings.max_temp_mc = 85000;
		rig_apply(rig);
		rig_run(rig, 1, 40);
		assert_between(rig_run(rig, 1, 100).peak_c, 84.5, 85.3);
		rig_run(rig, 0, 100);
		assert_between(rig_run(rig, 1, 100).peak_c, 84.5, 85.3);
	}
}

TEST(a_blind_core_is_held_to_its_qualification_frequency)
{
	for (enum lb_policy policy = LB_DTM; policy < LB_POLICIES; policy++) {
		struct rig *rig = rig_new(policy);
		struct lb_profile learned;
		double balance_s;

		lb_qual_set(&rig->account.qual, 3050000, 0);
		rig_age(rig, 10, 0);
		rig_run(rig, 0, 10);
		assert_int_equal(rig->control.cap_khz, RIG_TOP_KHZ);
		balance_s = rig_balance_s(rig);
		learned = rig->control.profile;

		rig->blind = true;
		rig_run(rig, 0.5, 100);
		assert_int_equal(rig->control.cap_khz, 3000000);
		assert_close(rig_balance_s(rig), balance_s, 0);
		assert_int_equal(rig->control.profile.age_ns, learned.age_ns);
		assert_int_equal(rig->control.profile.tally.total_ns, learned.tally.total_ns);

		rig->blind = false;
		rig_run(rig, 0, 10);
		assert_int_equal(rig->control.cap_khz, RIG_TOP_KHZ);
	}
}

TEST(a_core_that_cannot_afford_its_lowest_step_says_so)
{
	for_each_banking(policy) {
		struct rig *rig = rig_new(policy);

		rig_run(rig, 1, 100);
		assert_false(rig->control.overspending);
		rig->ambient_c = 95;
		rig_run(rig, 1, 2000);
		assert_true(rig->control.overspending);
		assert_int_equal(rig->control.cap_khz, RIG_LOW_KHZ);

		/* What it overspent beyond ten minutes has become debt. */
		rig->ambient_c = 45;
		rig_run(rig, 1, 900);
		assert_false(rig->control.overspending);
		assert_between(rig_balance_s(rig), -INFINITY, -1000);
		assert_between(rig_run(rig, 1, 100).speed, 0.7, 0.75);
	}
}

TEST(an_ignored_cap_ends_at_the_lowest_step)
{
	struct rig *rig = rig_new(LB_AUTO);

	rig->deaf = true;
	assert_between(rig_run(rig, 1, 100).rate, 8, 14);
	assert_int_equal(rig->control.cap_khz, RIG_LOW_KHZ);
}

static double lowest_mechanism_balance_s(enum lb_policy policy, enum lb_budget_kind budget)
{
	struct rig *rig = rig_new(policy);
	s64 lowest_ns = S64_MAX;

	lb_settings_load_model(&rig->settings, LB_MODEL_RAMP);
	rig->settings.budget = budget;
	rig_apply(rig);
	rig_run(rig, 1, 2000);
	for (int i = 0; i < rig->config.term_count; i++)
		lowest_ns = lb_min(lowest_ns, lb_balance_ns(&rig->account.bank.totals,
							    rig->config.terms[i].id));
	return lowest_ns / 1e9;
}

TEST(under_the_strict_budget_the_tightest_mechanism_sets_the_cap)
{
	for_each_banking(policy) {
		assert_between(lowest_mechanism_balance_s(policy, LB_BUDGET_POOLED), -1e5, -500);
		assert_between(lowest_mechanism_balance_s(policy, LB_BUDGET_STRICT), -0.1, 200);
	}
}

static struct rig *cycling_rig(enum lb_policy policy)
{
	struct rig *rig = rig_new(policy);

	lb_settings_load_model(&rig->settings, LB_MODEL_FULL);
	rig->settings.qual_temp_mc = 80000;
	rig->settings.interval_ms = 1000;
	rig_apply(rig);
	return rig;
}

/* The warm-up is a cycle that an empty bank cannot pay for. */
TEST(paying_for_a_thermal_cycle_does_not_cause_the_next)
{
	for (enum lb_policy policy = LB_P_DRM; policy < LB_POLICIES; policy++) {
		struct rig *rig = cycling_rig(policy);
		struct stretch later;

		rig_run(rig, 0, 1);
		assert_between(rig_run(rig, 1, 3600).min_balance_s, -400, -50);
		later = rig_run(rig, 1, 20000);
		assert_between(later.speed, 0.85, 0.92);
		assert_between(later.peak_c - later.temp_c, 0, 3);
		assert_between(rig_balance_s(rig), 0, 1000);
	}
}

TEST(a_load_that_cycles_all_day_cannot_borrow_for_ever)
{
	for_each_banking(policy) {
		struct rig *rig = cycling_rig(policy);

		for (int period = 0; period < 1000; period++) {
			rig_run(rig, 0, 20);
			assert_between(rig_run(rig, 1, 20).min_balance_s, -600, INFINITY);
		}
	}
}

TEST(steps_may_change_or_vanish)
{
	for (enum lb_policy policy = LB_DTM; policy < LB_POLICIES; policy++) {
		struct rig *rig = rig_new(policy);

		rig_run(rig, 1, 100);
		rig->steps.count = 5;
		rig_run(rig, 1, 100);
		assert_int_equal(rig->control.cap_khz, 1600000);
		rig->steps = (struct lb_steps){ NULL, 0 };
		rig_run(rig, 0, 1);
		assert_int_equal(rig->control.cap_khz, 0);
		rig->steps = (struct lb_steps){ &rig->khz[7], 1 };
		rig_run(rig, 1, 1);
		assert_int_equal(rig->control.cap_khz, 1900000);
	}
}

/* Hot by day and idle by night, one sample an hour, with the sanitizers watching. */
TEST(twenty_years_overflow_nothing)
{
	struct rig *rig = rig_new(LB_AUTO);
	const int hours = 20 * 8766;

	rig->settings.qual_temp_mc = 110000;
	rig_apply(rig);
	for (int hour = 0; hour < hours; hour++)
		rig_sample(rig, hour % 24 < 12, 3600);
	assert_close(rig->account.bank.totals.counted_ns, hours * 3600e9, 1e-12);
	/* 105 C against 110 C is a rate of 0.679, for half of the time. */
	assert_close(rig_balance_s(rig), hours * 3600.0 * (1 - 0.679 / 2), 0.002);
	assert_int_equal(rig->control.cap_khz, RIG_TOP_KHZ);
}

static u64 extreme(u64 *seed, u64 usual, u64 most)
{
	double pick = random_in(seed, 0, 1);

	if (pick < 0.7)
		return usual;
	return pick < 0.78 ? 0 : pick < 0.86 ? most : (u64)random_scale(seed, 1, most / 2.0);
}

static void upset_settings(struct rig *rig)
{
	struct lb_settings *settings = &rig->settings;
	u64 *seed = &rig->seed;

	lb_settings_load_model(settings, random_in(seed, 0, LB_MODELS));
	settings->policy = random_in(seed, 0, LB_POLICIES);
	settings->budget = random_in(seed, 0, 2);
	settings->qual_temp_mc = random_in(seed, 26000, 150000);
	settings->max_temp_mc = extreme(seed, 0, 1) ? settings->qual_temp_mc : 0;
	settings->target_life_days = random_scale(seed, 37, 36525);
	settings->hot_phase_s = extreme(seed, 10, 31622400);
	settings->interval_ms = random_scale(seed, 10, 10000);
	rig_apply(rig);
	lb_qual_set(&rig->account.qual, extreme(seed, RIG_TOP_KHZ, LB_QUAL_FREQ_MAX_KHZ),
		    extreme(seed, 0, 1) * 1000000);
	memset(&rig->account.bank, 0, sizeof(rig->account.bank));
	rig_age(rig, extreme(seed, 0, 30000), random_in(seed, 0, 2));
	rig->khz[RIG_STEPS - 1] = extreme(seed, 0, 1) ? U32_MAX : RIG_TOP_KHZ;
	rig->khz[0] = extreme(seed, 0, 1) ? 1 : RIG_LOW_KHZ;
}

TEST(wild_clocks_and_rates_overflow_nothing)
{
	struct rig *rig = rig_new(LB_AUTO);
	u64 *seed = &rig->seed;

	for (int i = 0; i < 200000; i++) {
		struct lb_sample sample = { .enforced = true };

		if (i % 400 == 0)
			upset_settings(rig);
		sample.dt_ns = extreme(seed, LB_NS_PER_S, i % 4000 < 400 ? U64_MAX : LB_NS_PER_DAY);
		sample.clock_ns = extreme(seed, i * LB_NS_PER_S, U64_MAX);
		sample.point.temp_mc = (s32)extreme(seed, 130000, 200000) + LB_TEMP_MIN_MC;
		sample.point.freq_khz = extreme(seed, rig->control.cap_khz, U32_MAX);
		sample.point.voltage_uv = extreme(seed, 1000000, LB_VOLTAGE_MAX_UV);
		sample.point.busy_ppm = extreme(seed, LB_PPM, LB_PPM);
		lb_account_charge(&rig->account, &rig->config, &sample);
		lb_control_step(&rig->control, &rig->account, &rig->config, &sample, &rig->steps);
		assert_in_range(rig->control.step, 0, RIG_STEPS - 1);
		assert_int_equal(rig->control.cap_khz, rig->khz[rig->control.step]);
	}
}

TEST(a_core_takes_at_most_three_kibibytes)
{
	assert_in_range(sizeof(struct lb_control), 1, 3072);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(monitor_and_unenforced_policies_never_cap),
		cmocka_unit_test(hot_phase_speed_is_p_drm_then_s_drm_then_dtm),
		cmocka_unit_test(p_drm_spends_evenly),
		cmocka_unit_test(a_wrong_profile_costs_speed_and_nothing_else),
		cmocka_unit_test(learners_match_the_right_profile_after_three_periods),
		cmocka_unit_test(a_debt_is_repaid_over_the_remaining_life),
		cmocka_unit_test(the_ceiling_holds_however_large_the_balance),
		cmocka_unit_test(a_blind_core_is_held_to_its_qualification_frequency),
		cmocka_unit_test(a_core_that_cannot_afford_its_lowest_step_says_so),
		cmocka_unit_test(an_ignored_cap_ends_at_the_lowest_step),
		cmocka_unit_test(under_the_strict_budget_the_tightest_mechanism_sets_the_cap),
		cmocka_unit_test(paying_for_a_thermal_cycle_does_not_cause_the_next),
		cmocka_unit_test(a_load_that_cycles_all_day_cannot_borrow_for_ever),
		cmocka_unit_test(steps_may_change_or_vanish),
		cmocka_unit_test(twenty_years_overflow_nothing),
		cmocka_unit_test(wild_clocks_and_rates_overflow_nothing),
		cmocka_unit_test(a_core_takes_at_most_three_kibibytes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
