// SPDX-License-Identifier: GPL-2.0
/* max_temp_mc and a rating's temperatures, on chips whose banks set no limit. */
#include <stdlib.h>

#include "test.h"

#include "chip_rig.h"
#include "lib/rating.h"

#define CASES	45

static u64 seed;

static struct board *random_board(u64 number)
{
	struct board *board;

	seed = number * 0x9e3779b97f4a7c15;
	board = board_new(random_in(&seed, LB_DTM, LB_POLICIES), LB_MODEL_RAMP,
			  random_scale(&seed, 1, 7));
	board->per_sensor = random_in(&seed, 0, 1) < 0.5 ? 1 : board->count;
	board->die_k = random_in(&seed, 5, 30);
	board->sink_k = 50 - board->die_k;
	board->die_tau_s = random_scale(&seed, 0.01, 10);
	board->sink_tau_s = random_scale(&seed, 5, 60);
	board->headroom = 0.25;
	board->settings.qual_temp_mc = 130000;
	return board;
}

static void change_load(struct board *board)
{
	for_each_core(core, board)
		if (random_in(&seed, 0, 1) < 0.01)
			core->demand = fmin(random_in(&seed, 0, 3), 1);
	board_sample(board);
}

TEST(max_temp_holds_within_a_kelvin)
{
	const char *wanted = getenv("OVERDRAFT_CASES");
	long count = wanted ? strtol(wanted, NULL, 10) : CASES, reached = 0;

	for (long number = 0; number < count; number++) {
		struct board *board = random_board(number);
		double limit_c = random_in(&seed, 65, 85);

		board_even_steps(board, random_scale(&seed, 3, BOARD_STEPS), 1e6, 3e6);
		board->settings.max_temp_mc = limit_c * 1000;
		board_start(board);
		for (int i = 0; i < 1500; i++)
			change_load(board);
		if (board->peak_c > limit_c + 1)
			fail_msg("case %ld: %g K over", number, board->peak_c - limit_c);
		reached += board->peak_c > limit_c - 2;
	}
	assert_in_range(reached, count * 3 / 4, count);
}

/* TI rates the steps above 600 MHz up to 105 C, and the rest up to 125 C. */
TEST(no_time_is_spent_in_an_unrated_cell)
{
	static const u32 khz[] = { 300000, 600000, 720000, 800000, 1000000 };
	const char *wanted = getenv("OVERDRAFT_CASES");
	long count = wanted ? strtol(wanted, NULL, 10) : CASES, fast = 0, hot = 0;
	static struct rating rating;

	assert_int_equal(rating_load(&rating, "am335x"), 0);
	for (long number = 0; number < count; number++) {
		struct board *board = random_board(number);

		memcpy(board->khz, khz, sizeof(khz));
		board->steps = ARRAY_SIZE(khz);
		board->ambient_c = random_in(&seed, 65, 112);
		lb_settings_load_rating(&board->settings, &rating.table);
		board_start(board);
		for_each_core(core, board)
			board_endow(core, 1e8);
		for (int i = 0; i < 1500; i++) {
			change_load(board);
			for_each_core(core, board) {
				if (core->temp_c > (core->step > 1 ? 105 : 125))
					fail_msg("case %ld: step %u at %g C", number, core->step,
						 core->temp_c);
				fast += core->step > 1 && core->temp_c > 102;
				hot += core->step == 1 && core->temp_c > 120;
			}
		}
	}
	/* Both edges of the table were used. */
	assert_true(fast > 100 * count && hot > 10 * count);
}

/* The first core's sensor reads 15 K high, so the others never come near the limit. */
TEST(neighbours_keep_a_core_under_its_ceiling)
{
	struct board *board = board_new(LB_DTM, LB_MODEL_RAMP, 8);

	board->die_k = 5;
	board->sink_k = 55;
	board->sink_tau_s = 30;
	board->cores[0].offset_k = 15;
	board->settings.qual_temp_mc = 130000;
	board->settings.max_temp_mc = 90000;
	board_start(board);
	board_run(board, 100);
	assert_between(board->peak_c, 89, 91);
	board_run(board, 100);
	assert_between(board->peak_c, 85, 91);
	assert_between(board->cores[1].served, 0.65, 0.75);
}

/* One step is worth 2.5 K at once, and the one that settles 1 K under the limit is used. */
TEST(looking_ahead_does_not_cost_a_quick_die_its_last_step)
{
	struct board *board = board_new(LB_DTM, LB_MODEL_RAMP, 1);

	board->die_k = 60;
	board->die_tau_s = 0.01;
	board->sink_k = 0;
	board->settings.qual_temp_mc = 130000;
	board_start(board);
	board->settings.max_temp_mc = (45 + 60 * board->power[18] + 1) * 1000;
	board_start(board);
	board_run(board, 20);
	assert_between(board_run(board, 20), 3000.0 / 3600 - 0.001, 3100.0 / 3600);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(max_temp_holds_within_a_kelvin),
		cmocka_unit_test(no_time_is_spent_in_an_unrated_cell),
		cmocka_unit_test(neighbours_keep_a_core_under_its_ceiling),
		cmocka_unit_test(looking_ahead_does_not_cost_a_quick_die_its_last_step),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
