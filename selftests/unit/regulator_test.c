// SPDX-License-Identifier: GPL-2.0
/* The thermostat and the pacer, on dies and sensors that they are told nothing about. */
#include "test.h"

#include "policy_rig.h"

/* Worked out in doubles: the speeds at which the rig settles at 75 C, and wears at 1. */
#define DTM_SPEED	0.6867
#define INCOME_SPEED	0.7420

enum sensor { PERFECT, NOISY, LATE, SELDOM_READ, SENSORS };

static const struct {
	double tau_s;
	int interval_ms;
} dies[] = {
	{ 0.001, 10 }, { 0.1, 100 }, { 1, 10 }, { 1, 100 }, { 10, 100 },
	{ 10, 10000 }, { 60, 1000 },
};

/* Sets @settle_s to a time that is long both for the die and for the regulators. */
static struct rig *odd_rig(enum lb_policy policy, int number, double *settle_s)
{
	enum sensor sensor = number % SENSORS;
	struct rig *rig = rig_new(policy);

	rig->tau_s = dies[number / SENSORS].tau_s;
	rig->settings.interval_ms = dies[number / SENSORS].interval_ms;
	rig_apply(rig);
	rig->jitter = 0.3;
	rig->noise_k = sensor == NOISY;
	rig->quantum_k = sensor == NOISY || sensor == SELDOM_READ;
	rig->late = sensor == LATE;
	rig->reread_samples = sensor == SELDOM_READ ? 20 : 1;
	*settle_s = fmax(20 * rig->tau_s, 2.0 * rig->settings.interval_ms);
	rig_run(rig, 0, *settle_s / 100);
	return rig;
}

#define for_each_odd_rig(number) \
	for ((number) = 0; (number) < (int)ARRAY_SIZE(dies) * SENSORS; (number)++)

TEST(dtm_holds_the_temperature_on_any_die_and_sensor)
{
	double settle_s;
	int number;

	for_each_odd_rig(number) {
		struct rig *rig = odd_rig(LB_DTM, number, &settle_s);
		struct stretch held;

		rig_run(rig, 1, settle_s);
		held = rig_run(rig, 1, settle_s);
		assert_between(held.peak_c, 74.5, 76.5);
		assert_between(held.speed, DTM_SPEED - 0.015, DTM_SPEED + 0.008);
	}
}

TEST(an_empty_bank_settles_at_income_on_any_die_and_sensor)
{
	double settle_s;
	int number;

	for_each_odd_rig(number) {
		struct rig *rig = odd_rig(number & 4 ? LB_AUTO : LB_P_DRM, number, &settle_s);
		struct stretch held;

		rig_run(rig, 1, settle_s);
		held = rig_run(rig, 1, settle_s);
		assert_between(held.rate, 0.98, 1.02);
		assert_between(held.speed, INCOME_SPEED - 0.005, INCOME_SPEED + 0.005);
		assert_between(held.cap_moves, 0, 0.1 * settle_s * 1e3 / rig->settings.interval_ms);
	}
}

TEST(s_drm_lies_between_dtm_and_even_spending)
{
	double settle_s;
	int number;

	for_each_odd_rig(number) {
		struct rig *rig = odd_rig(LB_S_DRM, number, &settle_s);

		rig_run(rig, 1, settle_s);
		assert_between(rig_run(rig, 1, settle_s).speed, DTM_SPEED, INCOME_SPEED + 0.005);
	}
}

TEST(dtm_brakes_before_the_limit)
{
	struct rig *rig = rig_new(LB_DTM);

	for (int burst = 0; burst < 4; burst++) {
		rig_run(rig, burst * 0.2, 60);
		assert_between(rig_run(rig, 1, 60).peak_c, 74.5, 75.5);
	}
}

/* Once it has seen such a die, a burst is not let in faster than it can be stopped. */
TEST(dtm_anticipates_a_die_without_lag)
{
	struct rig *rig = rig_new(LB_DTM);

	rig->tau_s = 0.001;
	rig_run(rig, 0, 1);
	assert_between(rig_run(rig, 1, 20).peak_c, 104, 106);
	rig_run(rig, 0, 20);
	assert_between(rig_run(rig, 1, 20).peak_c, 74, 76);
}

/* A core that reads in whole degrees, has been idle, and may reach 95 C. */
static struct rig *coarse_rig(void)
{
	struct rig *rig = rig_new(LB_DTM);

	rig->quantum_k = 1;
	rig->settings.qual_temp_mc = 95000;
	rig_apply(rig);
	rig_run(rig, 0, 1);
	return rig;
}

TEST(a_burst_too_short_to_show_costs_the_next_nothing)
{
	double fresh = rig_run(coarse_rig(), 1, 45).speed;
	struct rig *rig = coarse_rig();

	rig_run(rig, 0.4, 0.1);
	rig_run(rig, 0, 3);
	assert_between(rig_run(rig, 1, 45).speed, fresh - 0.005, fresh + 0.005);
}

/* The heat comes 3 s after the work, so the sensor is taken for a late one. */
TEST(a_misjudged_die_is_not_braked_far_from_the_limit)
{
	struct rig *rig = coarse_rig();

	rig->heatless = true;
	rig_run(rig, 1, 3);
	rig->heatless = false;
	/* That long at full speed reaches 75 C. */
	assert_between(rig_run(rig, 1, 7).speed, 1, 1);
	assert_between(rig_run(rig, 1, 600).peak_c, 94, 96);
}

/* Work that showed no heat, a pause, and then work that does. */
TEST(a_reading_that_moves_at_every_sample_is_not_late)
{
	struct rig *rig = rig_new(LB_DTM);

	rig->tau_s = 3;
	rig->heatless = true;
	rig_run(rig, 1, 0.1);
	rig_run(rig, 0, 3);
	rig->heatless = false;
	assert_between(rig_run(rig, 1, 20).peak_c, 74.5, 75.5);
}

/* Work begins late in a sample, and the next is cut short, as when a governor starts. */
TEST(a_faint_first_answer_does_not_make_a_die_slow)
{
	for (int ms = 1; ms <= 100; ms += 3) {
		struct rig *rig = rig_new(LB_DTM);

		rig->tau_s = 3;
		rig->late = ms & 1;
		rig->settings.qual_temp_mc = 90000;
		rig_apply(rig);
		rig_run(rig, 0, 1);
		rig->heatless = true;
		rig_sample(rig, 0.35, 0.1);
		rig->heatless = false;
		rig_sample(rig, 1, ms / 1e3);
		assert_between(rig_run(rig, 1, 12).peak_c, 89.5, 90.5);
	}
}

TEST(no_policy_stays_low_after_idling)
{
	for (enum lb_policy policy = LB_DTM; policy < LB_POLICIES; policy++) {
		struct rig *rig = rig_new(policy);

		rig_run(rig, 1, 300);
		assert_in_range(rig->control.cap_khz, RIG_LOW_KHZ, 2800000);
		rig_run(rig, 0, 900);
		assert_between(rig_run(rig, 1, 1).speed, 0.95, 1);
	}
}

TEST(auto_moves_the_cap_calmly)
{
	struct rig *rig = rig_new(LB_AUTO);
	struct stretch hour;

	rig->noise_k = 1;
	rig->quantum_k = 1;
	rig_age(rig, 0.05, 0);
	rig_run(rig, 1, 4 * 3600);
	hour = rig_run(rig, 1, 3600);
	assert_between(hour.cap_moves, 1, 240);
	assert_between(hour.peak_c - hour.temp_c, 0, 2);

	/* Life is not spent on the governor's headroom while work will want it. */
	rig->headroom = 1;
	rig_run(rig, 0.62, 300);
	assert_in_range(rig->control.cap_khz, 2600000, 2800000);

	/* Nor does a pause of a minute send the next burst to the top. */
	rig_run(rig, 0, 60);
	assert_in_range(rig->control.cap_khz, 2600000, 2900000);
}

TEST(a_patient_cap_still_follows_a_windfall)
{
	struct rig *rig = rig_new(LB_AUTO);

	rig->settings.interval_ms = 1000;
	rig_apply(rig);
	rig_age(rig, 0.1, 0);
	assert_between(rig_run(rig, 1, 86400).speed, 0.74, 0.77);
	rig_age(rig, 300, 0);
	rig_run(rig, 0.3, 150);
	assert_int_equal(rig->control.cap_khz, RIG_TOP_KHZ);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(dtm_holds_the_temperature_on_any_die_and_sensor),
		cmocka_unit_test(an_empty_bank_settles_at_income_on_any_die_and_sensor),
		cmocka_unit_test(s_drm_lies_between_dtm_and_even_spending),
		cmocka_unit_test(dtm_brakes_before_the_limit),
		cmocka_unit_test(dtm_anticipates_a_die_without_lag),
		cmocka_unit_test(a_burst_too_short_to_show_costs_the_next_nothing),
		cmocka_unit_test(a_misjudged_die_is_not_braked_far_from_the_limit),
		cmocka_unit_test(a_reading_that_moves_at_every_sample_is_not_late),
		cmocka_unit_test(a_faint_first_answer_does_not_make_a_die_slow),
		cmocka_unit_test(no_policy_stays_low_after_idling),
		cmocka_unit_test(auto_moves_the_cap_calmly),
		cmocka_unit_test(a_patient_cap_still_follows_a_windfall),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
