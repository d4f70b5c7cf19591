// SPDX-License-Identifier: GPL-2.0
/*
 * The first promise on seeded random chips of 2 to 64 cores, with uneven banks and
 * loads, shared sensors and clocks, and boost under a prompt, late or dead daemon.
 * The balance is the rig's own, in doubles. OVERDRAFT_CASES=N runs more cases.
 */
#include <stdlib.h>

#include "test.h"

#include "chip_rig.h"

#define CASES	24
#define SAMPLES	2500

static u64 seed;

static bool chance(double share)
{
	return random_in(&seed, 0, 1) < share;
}

static int group_size(int count, double alone, double all)
{
	return chance(alone) ? 1 : chance(all) ? count : (int)random_in(&seed, 2, count + 1);
}

static void make_boost(struct board *board)
{
	board->shape = board->steps > 2 ? (int)random_in(&seed, 0, BOOST_SHAPES) : NO_BOOST;
	if (!board->shape)
		return;
	board->base_steps = board->steps - 1;
	if (board->shape != HIDDEN_TURBO)
		board->base_steps -= (int)random_in(&seed, 0, board->steps / 5.0);
	board->settings.boost = chance(0.8) ? LB_BOOST_BANK : LB_BOOST_KEEP;
	board->boost_on = chance(0.5);
	board->lateness = chance(0.25) ? NEVER : chance(0.5) ? 0 : random_scale(&seed, 1, 200);
}

/* The promise is for chips that can keep it: their lowest step must leave some income. */
static struct board *make_board(enum lb_policy policy)
{
	struct board *board = board_new(policy, chance(0.5) ? LB_MODEL_EM : LB_MODEL_RAMP,
					random_scale(&seed, 2, BOARD_CORES + 1));
	double rise_k = random_in(&seed, 30, 85), top_khz = random_in(&seed, 1e6, 5e6);

	board_even_steps(board, random_scale(&seed, 2, BOARD_STEPS + 1),
			 top_khz * random_in(&seed, 0.15, 0.6), top_khz);
	make_boost(board);
	board->per_sensor = group_size(board->count, 0.45, 0.6);
	board->per_clock = group_size(board->count, 0.7, 0.2);
	board->ambient_c = random_in(&seed, 20, 50);
	board->die_k = rise_k * random_in(&seed, 0.1, 1);
	board->sink_k = rise_k - board->die_k;
	board->die_tau_s = random_scale(&seed, 0.003, 30);
	board->sink_tau_s = random_scale(&seed, 1, 300);
	board->headroom = chance(0.3) ? 4 : random_in(&seed, 0, 0.5);
	board->settings.qual_temp_mc = random_in(&seed, 55000, 95000);
	board->settings.max_temp_mc = chance(0.2) ? board->settings.qual_temp_mc + 10000 : 0;
	board->settings.hot_phase_s = chance(0.3) ? 0 : random_scale(&seed, 1, 1e6);
	board->settings.interval_ms = random_scale(&seed, 10, 10000);
	board_start(board);
	if (board_rate(board, 0, board->ambient_c + rise_k * board->power[0], 1) > 0.95)
		return NULL;
	return board;
}

/* The first core starts with nothing, and the others with up to a million samples' income. */
static void endow(struct board *board)
{
	double rich = random_in(&seed, 0.3, 1);

	for_each_core(core, board)
		if (core != board->cores && chance(rich))
			board_endow(core, board->settings.interval_ms *
					  random_scale(&seed, 0.1, 1e3));
}

static double next_demand(double duty)
{
	return chance(duty) ? 1 : pow(random_in(&seed, 0, 1), 3);
}

/* Returns whether a core was ever held back for the sake of another. */
static bool run_board(struct board *board, u64 number)
{
	double spell = random_scale(&seed, 1, 1000), duty = random_in(&seed, 0.2, 1);
	double together = chance(0.5) ? random_in(&seed, 0, 1) : 0;
	bool yielded = false;

	for (int i = 0; i < SAMPLES; i++) {
		double common = chance(1 / spell) ? next_demand(duty) : -1;

		for_each_core(core, board)
			if (common >= 0 && chance(together))
				core->demand = common;
			else if (chance((1 - together) / spell))
				core->demand = next_demand(duty);
		board_sample(board);
		for_each_core(core, board) {
			yielded |= core->member.capped && !core->member.sparing;
			if (board_overdrawn(core))
				fail_msg("case %llu, sample %d, core %td: overdrawn %g s > %g s",
					 number, i, core - board->cores, -core->balance_s,
					 core->dearest_s);
		}
	}
	assert_in_range(board->shortest_stand,
			lb_clamp(30000 / board->settings.interval_ms, 4, 64), S32_MAX);
	return yielded;
}

static void never_overdraws(enum lb_policy policy)
{
	const char *wanted = getenv("OVERDRAFT_CASES");
	long count = wanted ? strtol(wanted, NULL, 10) : CASES;
	long done = 0, yielded = 0;

	for (u64 number = 0; done < count; number++) {
		struct board *board;

		seed = (number * LB_POLICIES + policy) * 0x9e3779b97f4a7c15;
		board = make_board(policy);
		if (!board)
			continue;
		endow(board);
		yielded += run_board(board, number);
		done++;
	}
	/* Cores that never need each other would prove nothing. */
	assert_in_range(yielded, count / 4, count);
}

TEST(s_drm_never_overdraws_a_neighbour)
{
	never_overdraws(LB_S_DRM);
}

TEST(p_drm_never_overdraws_a_neighbour)
{
	never_overdraws(LB_P_DRM);
}

TEST(auto_never_overdraws_a_neighbour)
{
	never_overdraws(LB_AUTO);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(s_drm_never_overdraws_a_neighbour),
		cmocka_unit_test(p_drm_never_overdraws_a_neighbour),
		cmocka_unit_test(auto_never_overdraws_a_neighbour),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
