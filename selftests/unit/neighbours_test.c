// SPDX-License-Identifier: GPL-2.0
/* What it costs cores to mind each other. board_run() holds the first promise throughout. */
#include "test.h"

#include "chip_rig.h"

#define RICH_S 1e7

/* The first @poor cores have nothing in the bank. */
static void start_uneven(struct board *board, int poor)
{
	board_start(board);
	for (int i = poor; i < board->count; i++)
		board_endow(&board->cores[i], RICH_S);
}

static double settled_speed(struct board *board)
{
	board_run(board, 100);
	return board_run(board, 100);
}

/* The best pair of steady steps, for the poor and the rich, at which the poor live on income. */
static double best_speed(const struct board *board, int poor)
{
	double share = (double)poor / board->count, best = 0;
	double top_khz = board->khz[board->steps - 1];

	for (u32 slow = 0; slow < board->steps; slow++) {
		for (u32 fast = slow; fast < board->steps; fast++) {
			double sink = share * board->power[slow] + (1 - share) * board->power[fast];
			double temp_c = board->ambient_c + board->sink_k * sink + board->die_k *
					board->power[board->per_sensor > 1 ? fast : slow];

			if (board_rate(board, slow, temp_c, 1) <= 1)
				best = fmax(best, (share * board->khz[slow] +
						   (1 - share) * board->khz[fast]) / top_khz);
		}
	}
	return best;
}

TEST(two_cores_on_one_sensor_slow_down_together)
{
	for_each_banking(policy) {
		struct board *board = board_new(policy, LB_MODEL_RAMP, 2);

		board->per_sensor = 2;
		start_uneven(board, 1);
		assert_between(settled_speed(board) / best_speed(board, 1), 0.98, 1.04);
	}
}

TEST(an_uneven_chip_comes_close_to_the_best_steady_steps)
{
	static const struct {
		enum lb_model model;
		int count, poor, per_sensor;
		double die_k, sink_tau_s, least;
	} chips[] = {
		{ LB_MODEL_RAMP, 8, 4, 8, 30, 10, 0.99 },
		{ LB_MODEL_RAMP, 12, 1, 12, 30, 10, 0.99 },
		{ LB_MODEL_EM, 12, 1, 12, 30, 10, 0.93 },
		{ LB_MODEL_RAMP, 4, 2, 1, 10, 10, 0.99 },
		{ LB_MODEL_RAMP, 12, 1, 1, 10, 20, 0.95 },
		{ LB_MODEL_RAMP, 12, 1, 1, 10, 0.2, 0.95 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(chips); i++) {
		struct board *board = board_new(LB_AUTO, chips[i].model, chips[i].count);

		board->per_sensor = chips[i].per_sensor;
		board->die_k = chips[i].die_k;
		board->sink_k = 60 - board->die_k;
		board->sink_tau_s = chips[i].sink_tau_s;
		start_uneven(board, chips[i].poor);
		assert_between(settled_speed(board) / best_speed(board, chips[i].poor),
			       chips[i].least, 1.05);
	}
}

TEST(a_core_that_heats_nobody_loses_nothing)
{
	for_each_banking(policy) {
		for (int quick = 0; quick < 2; quick++) {
			struct board *board = board_new(policy, LB_MODEL_RAMP, 2);

			board->die_k = 60;
			board->die_tau_s = quick ? 0.01 : 2;
			board->sink_k = 0;
			start_uneven(board, 1);
			/* The first sample on a quick die is a surprise, and costs one. */
			board_run(board, quick ? 0.2 : 0.1);
			board_run(board, 100);
			assert_between(board->cores[0].served, 0.65, 0.85);
			assert_between(board->cores[1].served, 1, 1);
		}
	}
}

/* As when a sensor is changed just as a neighbour starts work. */
TEST(a_jump_that_no_work_could_cause_teaches_nothing)
{
	for_each_banking(policy) {
		struct board *board = board_new(policy, LB_MODEL_EM, 4);

		board->die_k = board->sink_k = 0;
		board->cores[0].offset_k = 100;
		board->cores[0].unenforced = true;
		for (int i = 1; i < board->count; i++)
			board->cores[i].demand = 0;
		board_start(board);
		board_run(board, 1);
		board->cores[1].demand = 1;
		board->cores[0].offset_k = 10;
		board_run(board, 1);
		board_endow(&board->cores[0], -board->cores[0].balance_s);
		board->cores[0].unenforced = false;
		board_run(board, 10);
		board_run(board, 10);
		assert_close(board->cores[0].served, 1, 0.001);
	}
}

/* Something else heats the first core: all that it can do is to say so. */
TEST(far_cooler_cores_are_not_blamed)
{
	struct board *board = board_new(LB_AUTO, LB_MODEL_RAMP, 2);

	board->sink_k = 0;
	start_uneven(board, 1);
	board->cores[0].die_k = 90;
	board->die_tau_s = 1e9;
	for (int i = 0; i < 100; i++)
		board_sample(board);
	assert_true(board->cores[0].control.overspending);
	assert_false(board->cores[1].member.capped);

	board->cores[1].die_k = 70;
	board_sample(board);
	assert_int_equal(board->cores[1].member.cap_khz, RIG_LOW_KHZ);
}

/* How many steps the second core's cap moves by, in all, in 2000 samples. */
static int second_cap_travel(struct board *board)
{
	int travel = 0;

	for (int i = 0; i < 2000; i++) {
		int step = board->cores[1].control.step;

		board_sample(board);
		travel += lb_abs((int)board->cores[1].control.step - step);
	}
	return travel;
}

static struct board *mostly_sink(enum lb_policy policy, double sink_tau_s)
{
	struct board *board = board_new(policy, LB_MODEL_RAMP, 12);

	board->die_k = 10;
	board->sink_k = 50;
	board->sink_tau_s = sink_tau_s;
	start_uneven(board, 1);
	return board;
}

TEST(a_package_is_restrained_and_not_switched_off_and_on)
{
	struct board *board = mostly_sink(LB_AUTO, 20);

	board_run(board, 100);
	assert_in_range(second_cap_travel(board), 1, 800);
}

/* The sink answers within a sample, so the first core must hold funds for the others' burst. */
TEST(a_core_that_has_seen_its_neighbours_burst_is_ready_for_the_next)
{
	struct board *board = mostly_sink(LB_S_DRM, 0.05);
	struct board_core *poor = board->cores;

	for (int i = 0; i < 410; i++) {
		for (int other = 1; other < board->count; other++)
			board->cores[other].demand = i % 100 > 90;
		board_run(board, 0.1);
	}
	/* It is cool, and its lowest step wears far under income. */
	assert_between(poor->temp_c, 45, 65);
	assert_between(poor->control.guard.reserve_ns / 1e9, 0.1, 10);
	assert_between(poor->balance_s, poor->control.guard.reserve_ns / 1e9, INFINITY);
}

TEST(an_idle_core_makes_room_for_a_busy_one_calmly)
{
	struct board *board = board_new(LB_AUTO, LB_MODEL_RAMP, 2);

	board->per_sensor = 2;
	start_uneven(board, 1);
	board->cores[0].demand = 0.2;
	board_run(board, 400);
	assert_in_range(second_cap_travel(board), 1, 200);
	board_run(board, 100);
	assert_between(board->cores[1].served, 0.91, 0.96);
}

TEST(a_core_that_goes_offline_holds_nobody_back)
{
	struct board *board = board_new(LB_AUTO, LB_MODEL_RAMP, 2);

	board->per_sensor = 2;
	board->per_clock = 2;
	start_uneven(board, 1);
	board_run(board, 50);
	assert_true(board->cores[1].member.capped);
	board->cores[0].offline = true;
	board_sample(board);
	assert_false(board->cores[1].member.capped);
}

TEST(a_blind_core_yields_too_and_an_unenforced_one_only_to_its_clock)
{
	for (int per_clock = 1; per_clock <= 3; per_clock += 2) {
		struct board *board = board_new(LB_AUTO, LB_MODEL_RAMP, 3);

		board->per_clock = per_clock;
		board->die_k = 5;
		board->sink_k = 75;
		start_uneven(board, 1);
		board->cores[1].blind = true;
		board->cores[2].unenforced = true;
		settled_speed(board);
		assert_between(board->cores[1].served, 0.34, 0.75);
		assert_between(board->cores[2].served, per_clock > 1 ? 0.5 : 1,
			       per_clock > 1 ? 0.75 : 1);
	}
}

/* The second core can afford more than the first allows it, but not the top. */
TEST(a_shared_clock_winds_nobody_up)
{
	struct board *board = board_new(LB_P_DRM, LB_MODEL_EM, 2);
	struct board_core *richer = &board->cores[1];
	u32 own_khz;

	board->per_clock = 2;
	board->die_k = 60;
	board->sink_k = 0;
	board->settings.hot_phase_s = 100000;
	board_start(board);
	board_endow(richer, 200000);
	board->cores[0].offline = true;
	board_run(board, 60);
	own_khz = richer->control.cap_khz;
	assert_in_range(own_khz, 2900000, 3200000);

	board->cores[0].offline = false;
	board_run(board, 200);
	assert_between(richer->served, 0.72, 0.76);
	assert_in_range(richer->control.cap_khz, own_khz - 100000, own_khz + 200000);
	/* And it knows that it wanted more all along. */
	assert_between(richer->control.profile.mean[LB_FACT_HELD], 0.95 * LB_FACT_ONE, LB_FACT_ONE);
}

TEST(one_member_stands_for_its_copies)
{
	double speeds[2], activities[2];

	for (int folded = 0; folded < 2; folded++) {
		struct board *board = board_new(LB_AUTO, LB_MODEL_EM, folded ? 2 : 12);

		board->per_sensor = board->count;
		board->die_k = 60;
		board->sink_k = 0;
		start_uneven(board, 1);
		board->cores[1].member.copies = folded ? 11 : 0;
		settled_speed(board);
		speeds[folded] = board->cores[1].served;
		activities[folded] = board->cores[0].control.neighbours.warming.activity;
	}
	assert_close(speeds[1], speeds[0], 1e-9);
	assert_close(activities[1], activities[0], 1e-9);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(two_cores_on_one_sensor_slow_down_together),
		cmocka_unit_test(an_uneven_chip_comes_close_to_the_best_steady_steps),
		cmocka_unit_test(a_core_that_heats_nobody_loses_nothing),
		cmocka_unit_test(a_jump_that_no_work_could_cause_teaches_nothing),
		cmocka_unit_test(far_cooler_cores_are_not_blamed),
		cmocka_unit_test(a_package_is_restrained_and_not_switched_off_and_on),
		cmocka_unit_test(a_core_that_has_seen_its_neighbours_burst_is_ready_for_the_next),
		cmocka_unit_test(an_idle_core_makes_room_for_a_busy_one_calmly),
		cmocka_unit_test(a_core_that_goes_offline_holds_nobody_back),
		cmocka_unit_test(a_blind_core_yields_too_and_an_unenforced_one_only_to_its_clock),
		cmocka_unit_test(a_shared_clock_winds_nobody_up),
		cmocka_unit_test(one_member_stands_for_its_copies),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
