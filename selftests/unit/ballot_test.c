// SPDX-License-Identifier: GPL-2.0
/* Boost from the bank, in its three shapes. board_run() holds the first promise throughout. */
#include "test.h"

#include "chip_rig.h"

#define for_each_shape(shape) \
	for (enum boost_shape shape = OVERDRIVE; (shape) < BOOST_SHAPES; (shape)++)

#define BASE_KHZ	3250000
#define TURBO_KHZ	3800000
#define DWELL_SAMPLES	64

/* The EPYC's steps under one sensor: 90 C at the top, 79 C at base, and 63 C under that. */
static struct board *epyc(enum lb_policy policy, enum boost_shape shape, double qual_c, int count)
{
	static const u32 khz[] = { 1500000, 2300000, BASE_KHZ, TURBO_KHZ };
	struct board *board = board_new(policy, LB_MODEL_RAMP, count);

	memcpy(board->khz, khz, sizeof(khz));
	board->steps = ARRAY_SIZE(khz);
	board->base_steps = 3;
	board->shape = shape;
	board->per_sensor = count;
	board->die_k = 20;
	board->sink_k = 25;
	board->sink_tau_s = 3;
	board->settings.qual_temp_mc = qual_c * 1000;
	board->settings.boost = LB_BOOST_BANK;
	board_start(board);
	return board;
}

static void endow_all(struct board *board, double seconds)
{
	for_each_core(core, board)
		board_endow(core, seconds);
}

/* Runs until the first core leaves step number @step, and returns the one that it goes to. */
static unsigned int step_after(struct board *board, unsigned int step)
{
	for (int i = 0; i < 20000 && board->cores[0].step == step; i++)
		board_run(board, 0.1);
	return board->cores[0].step;
}

TEST(a_full_bank_turns_boost_on_even_while_idle)
{
	for_each_banking(policy) {
		for_each_shape(shape) {
			struct board *board = epyc(policy, shape, 75, 1);

			board->cores[0].demand = 0;
			endow_all(board, 1e8);
			board_run(board, 1);
			assert_true(board->boost_on && board->cores[0].member.boosting);
			board->cores[0].demand = 1;
			assert_between(board_run(board, 30), 1, 1);
		}
	}
}

/* Qualified at 68 C, not even base can be paid for out of income. */
TEST(turbo_gives_way_to_base_before_the_step_under_it)
{
	for_each_banking(policy) {
		for (int lateness = 0; lateness <= 20; lateness += 20) {
			struct board *board = epyc(policy, HIDDEN_TURBO, 68, 2);

			board->lateness = lateness;
			board->boost_on = true;
			endow_all(board, 400);
			assert_between(board_run(board, 1), 1, 1);
			assert_int_equal(step_after(board, 3), 2);
			board_run(board, 400);
			assert_between(board_run(board, 100), 0.7, 0.85);
			assert_int_equal(board->boost.wanted, LB_WANT_OFF);
		}
	}
}

TEST(boost_that_a_cap_can_hold_goes_off_with_the_last_funds)
{
	for (enum boost_shape shape = OVERDRIVE; shape <= CAPPED_TURBO; shape++) {
		struct board *board = epyc(LB_P_DRM, shape, 60, 1);

		board->settings.hot_phase_s = 100;
		board_start(board);
		endow_all(board, 150);
		board_run(board, 0.1);
		assert_true(board->boost_on);
		board_run(board, 600);
		assert_false(board->boost_on);
		assert_in_range(board->moves, 2, 4);
	}
}

/* Qualified at 80 C, income pays for turbo a part of the time. */
TEST(hidden_turbo_and_base_take_turns_calmly)
{
	for_each_banking(policy) {
		struct board *board = epyc(policy, HIDDEN_TURBO, 80, 1);
		double base = board_rate(board, 2, 45 + 45 * board->power[2], 1);
		double duty = (1 - base) / (board_rate(board, 3, 90, 1) - base), speed;

		board->lateness = 3;
		board_run(board, 600);
		speed = board_run(board, 1200) * TURBO_KHZ;
		assert_between((speed - BASE_KHZ) / (TURBO_KHZ - BASE_KHZ), 0.9 * duty, 1.5 * duty);
		assert_in_range(board->shortest_stand, DWELL_SAMPLES, 1000);
	}
}

/* The plan allows 1.5, however long the switch makes turbo last. */
TEST(a_slow_switch_does_not_spend_ahead_of_the_plan)
{
	struct board *board = epyc(LB_P_DRM, HIDDEN_TURBO, 74, 1);
	double before_s;

	board->settings.hot_phase_s = 1000000;
	board->lateness = 30;
	board_start(board);
	endow_all(board, 500000);
	board_run(board, 100);
	before_s = board->cores[0].balance_s;
	board_run(board, 1000);
	assert_close(before_s - board->cores[0].balance_s, 500, 0.1);
}

TEST(the_dwell_follows_the_interval)
{
	static const int dwells[][2] = { { 20, 64 }, { 1000, 30 }, { 10000, 4 } };

	for (size_t i = 0; i < ARRAY_SIZE(dwells); i++) {
		struct board *board = epyc(LB_S_DRM, HIDDEN_TURBO, 65, 1);

		board->settings.interval_ms = dwells[i][0];
		board_start(board);
		endow_all(board, 1e4);
		/* Work that needs turbo, and work that does not, by turns. */
		for (int sample = 0; sample < 500; sample++) {
			board->cores[0].demand = board->boost_on ? 0.7 : 1;
			board_sample(board);
		}
		assert_int_equal(board->shortest_stand, dwells[i][1]);
	}
}

TEST(under_a_dead_daemon_the_cap_does_it_all)
{
	for_each_shape(shape) {
		for (int on = 0; on < 2; on++) {
			struct board *board = epyc(LB_AUTO, shape, 80, 2);

			board->lateness = NEVER;
			board->boost_on = on;
			board_run(board, 100);
			assert_between(board_run(board, 200), on ? 0.72 : 0.85, on ? 0.93 : 0.86);
		}
	}
}

TEST(a_switch_that_comes_on_finds_overdrive_capped)
{
	struct board *board = epyc(LB_S_DRM, OVERDRIVE, 70, 1);

	board->lateness = NEVER;
	board_run(board, 0.6);
	assert_int_equal(board->cores[0].step, 2);
	board->boost_on = true;
	board_run(board, 0.1);
	assert_int_equal(board->cores[0].step, 2);
}

TEST(with_boost_kept_the_steps_are_those_on_offer)
{
	for_each_shape(shape) {
		struct board *board = epyc(LB_AUTO, shape, 75, 1);
		struct lb_member *member = &board->cores[0].member;

		board->settings.boost = LB_BOOST_KEEP;
		board_start(board);
		endow_all(board, 1e8);
		board_run(board, 20);
		assert_int_equal(board->boost.wanted, LB_WANT_KEEP);
		assert_int_equal(member->cap_khz, BASE_KHZ);
		assert_false(member->capped);
		assert_int_equal(board->cores[0].control.profile.mean[LB_FACT_HELD], 0);

		board->boost_on = true;
		board->settings.max_temp_mc = 80000;
		board_start(board);
		for (int i = 0; i < 300; i++) {
			board_sample(board);
			assert_true(shape != HIDDEN_TURBO || member->cap_khz != BASE_KHZ);
		}
		assert_between(board_run(board, 20), 0.6, 0.9);
		assert_between(board->peak_c, 76, 81);
	}
}

TEST(the_switch_is_left_as_found_unless_every_cap_is_in_force)
{
	struct board *board = epyc(LB_AUTO, OVERDRIVE, 75, 2);

	endow_all(board, 1e8);
	board_sample(board);
	assert_int_equal(board->boost.wanted, LB_WANT_ON);
	board->cores[0].unenforced = true;
	board_sample(board);
	assert_int_equal(board->boost.wanted, LB_WANT_KEEP);

	board = epyc(LB_MONITOR, OVERDRIVE, 75, 2);
	board_sample(board);
	assert_int_equal(board->boost.wanted, LB_WANT_KEEP);
}

TEST(a_blind_core_gets_turbo_that_is_on_but_no_overdrive)
{
	for_each_shape(shape) {
		struct board *board = epyc(LB_AUTO, shape, 75, 1);

		board->lateness = NEVER;
		board->boost_on = true;
		board->cores[0].blind = true;
		endow_all(board, 1e8);
		board_run(board, 1);
		assert_int_equal(board->cores[0].step, shape == OVERDRIVE ? 2 : 3);
		assert_int_equal(board->boost.wanted, LB_WANT_OFF);
	}
}

/* At 90 C the core is well under dtm's limit, but overdrive wears at 7. */
TEST(dtm_boosts_only_what_the_balance_pays_for)
{
	struct board *board = epyc(LB_DTM, OVERDRIVE, 95, 1);

	board->lateness = NEVER;
	board->boost_on = true;
	assert_between(board_run(board, 100), 0.86, 0.9);
	assert_between(board->cores[0].balance_s, -1, 10);
}

/* Turbo wins a core 550 MHz, and costs one that would run at base 950. */
TEST(one_switch_goes_by_the_speed_of_all_its_cores)
{
	for (int count = 2; count <= 4; count += 2) {
		struct board *board = epyc(LB_AUTO, HIDDEN_TURBO, 75, count);

		board->per_sensor = 1;
		board->die_k = 45;
		board->sink_k = 0;
		board_start(board);
		for (int i = 1; i < count; i++)
			board_endow(&board->cores[i], 1e8);
		board_run(board, 30);
		board_run(board, 60);
		assert_between(board->cores[1].served, count > 2 ? 1 : 0.85, count > 2 ? 1 : 0.87);
	}
}

/* The first core is blind, and its owner has qualified it at base. */
TEST(turbo_that_is_due_does_not_carry_a_capped_core_along)
{
	struct board *board = epyc(LB_AUTO, HIDDEN_TURBO, 90, 5);
	struct board_core *capped = &board->cores[0];

	board->per_sensor = 1;
	board->lateness = 5;
	board_start(board);
	endow_all(board, 1e8);
	lb_qual_set(&capped->account.qual, BASE_KHZ, 0);
	capped->blind = true;
	for (int i = 0; i < 20; i++) {
		board_sample(board);
		assert_in_range(capped->step, 1, 2);
	}
	assert_true(board->boost_on);
}

/* The governor's headroom asks for the top, and base does the work. */
TEST(headroom_gets_boost_only_from_a_bank_that_holds_plenty)
{
	for_each_shape(shape) {
		for (int plenty = 0; plenty < 2; plenty++) {
			struct board *board = epyc(LB_S_DRM, shape, 70, 1);

			board->headroom = 0.25;
			endow_all(board, plenty ? 1e8 : 1e4);
			board->cores[0].demand = 0.83;
			board_run(board, 20);
			assert_close(board_run(board, 5), 0.83, 1e-9);
			assert_int_equal(board->cores[0].step, plenty ? 3 : 2);
			board->cores[0].demand = 0.95;
			board_run(board, 0.3);
			assert_close(board_run(board, 5), 0.95, 1e-9);
		}
	}
}

TEST(an_idle_core_does_not_keep_boost_from_a_busy_one_on_its_clock)
{
	struct board *board = epyc(LB_S_DRM, OVERDRIVE, 70, 2);

	board->per_clock = 2;
	board_start(board);
	endow_all(board, 1e4);
	board->cores[0].demand = 0;
	board_run(board, 1);
	board_run(board, 5);
	assert_between(board->cores[1].served, 1, 1);
}

/* Two steps of overdrive that wear at about 15 and 600, over a base that wears at 0.4. */
static struct board *steep(enum lb_policy policy, double funds_s)
{
	static const u32 khz[] = { 1000000, 1500000, 2000000, 2500000, 3000000 };
	struct board *board = epyc(policy, OVERDRIVE, 70, 1);

	memcpy(board->khz, khz, sizeof(khz));
	board->steps = ARRAY_SIZE(khz);
	board->die_k = 10;
	board->settings.hot_phase_s = 100000;
	board_start(board);
	endow_all(board, funds_s);
	return board;
}

TEST(steep_overdrive_spends_its_allowance_on_the_cheaper_step)
{
	struct board *board = steep(LB_P_DRM, 200000);
	double before_s;

	board_run(board, 20);
	before_s = board->cores[0].balance_s;
	for (int i = 0; i < 6000; i++) {
		board_sample(board);
		assert_in_range(board->cores[0].step, 2, 3);
	}
	assert_close(before_s - board->cores[0].balance_s, 2 * 600, 0.05);
}

TEST(a_far_dearer_step_needs_an_allowance_and_a_day_of_funds)
{
	static const struct {
		double funds_s;
		int hot_phase_s;
		unsigned int step;
	} banks[] = { { 1e6, 100, 3 }, { 1e8, 30000000, 3 }, { 1e8, 100, 4 } };

	for (size_t i = 0; i < ARRAY_SIZE(banks); i++) {
		struct board *board = steep(LB_P_DRM, banks[i].funds_s);
		unsigned int highest = 0;

		board->settings.hot_phase_s = banks[i].hot_phase_s;
		board_start(board);
		board->cores[0].demand = 0.66;
		board_run(board, 20);
		board->cores[0].demand = 1;
		for (int sample = 0; sample < 200; sample++) {
			board_sample(board);
			highest = lb_max(highest, board->cores[0].step);
		}
		assert_int_equal(highest, banks[i].step);
	}
}

/* Evenly, the funds would last for days. They buy as much now, and the work may not last. */
TEST(auto_does_not_save_for_overdrive_that_runs_now_and_then)
{
	struct board *board = steep(LB_AUTO, 0);
	double before_s;

	board->settings.interval_ms = 10000;
	board_start(board);
	board_run(board, 4 * 86400);
	endow_all(board, 20000);
	before_s = board->cores[0].balance_s;
	board_run(board, 8 * 3600);
	assert_between(board->cores[0].balance_s / before_s, 0, 0.5);
}

/* Base wears a little too fast. Long turns at 2.3 GHz would swing the sink, which costs life. */
TEST(auto_takes_short_turns_across_a_wide_gap)
{
	struct board *board = epyc(LB_AUTO, HIDDEN_TURBO, 72, 1);
	double low_k = INFINITY, high_k = 0;

	board->sink_tau_s = 60;
	board->settings.interval_ms = 5000;
	board_start(board);
	board_run(board, 86400);
	for (int i = 0; i < 720; i++) {
		board_sample(board);
		low_k = fmin(low_k, board->sink_rise_k);
		high_k = fmax(high_k, board->sink_rise_k);
	}
	/* The two steps settle 8.8 K apart. */
	assert_between(high_k - low_k, 0.1, 4);
}

/* Base settles at 79 C, and turbo would pass the limit. */
TEST(dtm_does_not_trade_base_for_turbo_that_it_cannot_keep)
{
	struct board *board = epyc(LB_DTM, HIDDEN_TURBO, 82, 1);

	endow_all(board, 1e8);
	board_run(board, 30);
	assert_close(board_run(board, 60), (double)BASE_KHZ / TURBO_KHZ, 1e-6);
}

TEST(dear_overdrive_is_not_kept_ready_for_work_that_base_can_do)
{
	struct board *board = steep(LB_P_DRM, 20000);

	board->headroom = 0.25;
	board->cores[0].demand = 0.1;
	board_run(board, 20);
	board->cores[0].demand = 0.6;
	board_sample(board);
	assert_int_equal(board->cores[0].step, 2);
}

TEST(what_base_needs_is_no_surplus)
{
	struct lb_guard guard = { .boost.level = 1000 * LB_UNIT };
	struct lb_ballot ballot = { .base_level = 2 * LB_UNIT };

	assert_int_equal(lb_ballot_hasten(&ballot, &guard, 3 * LB_UNIT), 10 * LB_UNIT);
	assert_int_equal(lb_ballot_hasten(&ballot, &guard, LB_UNIT), LB_UNIT);
}

/* The last core can pay for base, and the others could not go faster than it anyway. */
TEST(rich_cores_do_not_outvote_a_poor_one_on_their_clock)
{
	struct board *board = epyc(LB_AUTO, HIDDEN_TURBO, 75, 8);

	board->per_sensor = 1;
	board->per_clock = 8;
	board_start(board);
	for (int i = 0; i < 7; i++)
		board_endow(&board->cores[i], 1e8);
	board_run(board, 30);
	assert_between(board_run(board, 60), 0.85, 0.87);
}

/* Base would settle at 79 C, and one sample of turbo would add 5 K. */
TEST(a_ceiling_at_base_is_not_lifted_to_turbo)
{
	struct board *board = epyc(LB_AUTO, HIDDEN_TURBO, 75, 1);

	board->lateness = NEVER;
	board->boost_on = true;
	board->die_tau_s = 0.01;
	board->settings.max_temp_mc = 80000;
	board_start(board);
	endow_all(board, 1e8);
	board_run(board, 60);
	assert_between(board->peak_c, 76, 81);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_full_bank_turns_boost_on_even_while_idle),
		cmocka_unit_test(turbo_gives_way_to_base_before_the_step_under_it),
		cmocka_unit_test(boost_that_a_cap_can_hold_goes_off_with_the_last_funds),
		cmocka_unit_test(hidden_turbo_and_base_take_turns_calmly),
		cmocka_unit_test(a_slow_switch_does_not_spend_ahead_of_the_plan),
		cmocka_unit_test(the_dwell_follows_the_interval),
		cmocka_unit_test(under_a_dead_daemon_the_cap_does_it_all),
		cmocka_unit_test(a_switch_that_comes_on_finds_overdrive_capped),
		cmocka_unit_test(with_boost_kept_the_steps_are_those_on_offer),
		cmocka_unit_test(the_switch_is_left_as_found_unless_every_cap_is_in_force),
		cmocka_unit_test(a_blind_core_gets_turbo_that_is_on_but_no_overdrive),
		cmocka_unit_test(dtm_boosts_only_what_the_balance_pays_for),
		cmocka_unit_test(one_switch_goes_by_the_speed_of_all_its_cores),
		cmocka_unit_test(turbo_that_is_due_does_not_carry_a_capped_core_along),
		cmocka_unit_test(headroom_gets_boost_only_from_a_bank_that_holds_plenty),
		cmocka_unit_test(an_idle_core_does_not_keep_boost_from_a_busy_one_on_its_clock),
		cmocka_unit_test(steep_overdrive_spends_its_allowance_on_the_cheaper_step),
		cmocka_unit_test(a_far_dearer_step_needs_an_allowance_and_a_day_of_funds),
		cmocka_unit_test(auto_does_not_save_for_overdrive_that_runs_now_and_then),
		cmocka_unit_test(auto_takes_short_turns_across_a_wide_gap),
		cmocka_unit_test(dtm_does_not_trade_base_for_turbo_that_it_cannot_keep),
		cmocka_unit_test(dear_overdrive_is_not_kept_ready_for_work_that_base_can_do),
		cmocka_unit_test(what_base_needs_is_no_surplus),
		cmocka_unit_test(rich_cores_do_not_outvote_a_poor_one_on_their_clock),
		cmocka_unit_test(a_ceiling_at_base_is_not_lifted_to_turbo),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
