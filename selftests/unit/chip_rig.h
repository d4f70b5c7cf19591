/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A chip for tests of the chip layer: dies on a heat sink, shared sensors and
 * clocks, and a daemon that moves the boost switch late or never. It keeps its own
 * books in doubles, and shares nothing with the simulator.
 */
#ifndef LIFEBANK_CHIP_RIG_H
#define LIFEBANK_CHIP_RIG_H

#include <string.h>

#include <lifebank/chip.h>

#include "doubles.h"
#include "policy_rig.h"

#define BOARD_CORES	64
#define BOARD_STEPS	32
#define NEVER		(-1)

enum boost_shape { NO_BOOST, OVERDRIVE, CAPPED_TURBO, HIDDEN_TURBO, BOOST_SHAPES };

struct board_core {
	struct lb_account account;
	struct lb_control control;
	struct lb_member member;
	struct lb_group sensor, clock;
	double demand, offset_k, die_k, temp_c, busy;
	/* The rig's own sum, the dearest sample since that was last positive, and work done. */
	double balance_s, dearest_s, served;
	unsigned int step;
	bool blind, unenforced, offline;
};

/**
 * struct board - fill in the first part, and call board_start()
 * @count: of cores
 * @per_sensor: this many in a row are given the reading of the hottest of them
 * @per_clock: and this many share a clock
 * @die_k: a die's own rise, busy at the top step
 * @sink_k: the sink's, with all cores so
 * @lateness: the samples that the daemon takes over a move, or NEVER
 * @shortest_stand: the fewest samples between two changes of the switch's wish
 */
struct board {
	struct lb_settings settings;
	int count, per_sensor, per_clock, lateness;
	double ambient_c, die_k, die_tau_s, sink_k, sink_tau_s, headroom;
	u32 khz[BOARD_STEPS], steps, base_steps;
	enum boost_shape shape;
	bool boost_on;

	struct lb_config config;
	struct lb_chip chip;
	struct lb_group package;
	struct lb_switch boost;
	double volts[BOARD_STEPS], power[BOARD_STEPS], sink_rise_k, peak_c;
	u32 qual_khz;
	int samples, stood, shortest_stand, moves;
	struct board_core cores[BOARD_CORES];
};

#define for_each_core(core, board) \
	for (struct board_core *core = (board)->cores; (core) < (board)->cores + (board)->count; \
	     (core)++)

static inline void board_even_steps(struct board *board, u32 steps, double low_khz, double top_khz)
{
	board->steps = steps;
	for (u32 i = 0; i < steps; i++)
		board->khz[i] = lrint(low_khz + (top_khz - low_khz) * i / (steps - 1));
}

/* @count busy cores of the reference chip, with half of its rise in the heat sink. */
static inline struct board *board_new(enum lb_policy policy, enum lb_model model, int count)
{
	static struct board board;

	memset(&board, 0, sizeof(board));
	lb_settings_init(&board.settings);
	lb_settings_load_model(&board.settings, model);
	board.settings.policy = policy;
	board.settings.qual_temp_mc = 75000;
	board.count = count;
	board.per_sensor = 1;
	board.per_clock = 1;
	board.ambient_c = 45;
	board.die_k = 30;
	board.die_tau_s = 0.5;
	board.sink_k = 30;
	board.sink_tau_s = 10;
	board_even_steps(&board, RIG_STEPS, RIG_LOW_KHZ, RIG_TOP_KHZ);
	for_each_core(core, &board)
		core->demand = 1;
	return &board;
}

/* Call again after any change to the first part of @board. */
static inline void board_start(struct board *board)
{
	u32 top_khz = board->khz[board->steps - 1];

	lb_config_build(&board->config, &board->settings);
	board->qual_khz = board->shape == OVERDRIVE ? board->khz[board->base_steps - 1] : top_khz;
	board->shortest_stand = S32_MAX;
	for (u32 i = 0; i < board->steps; i++) {
		board->volts[i] = estimated_voltage((double)board->khz[i] / board->qual_khz);
		board->power[i] = pow((double)board->khz[i] / top_khz, 1.84412);
	}
	for_each_core(core, board) {
		struct lb_member *member = &core->member;
		int i = core - board->cores;

		lb_qual_set(&core->account.qual, board->qual_khz, 0);
		member->account = &core->account;
		member->control = &core->control;
		member->steps = (struct lb_steps){ board->khz, board->steps };
		member->base_steps = board->base_steps;
		member->hidden_turbo = board->shape == HIDDEN_TURBO;
		if (board->per_sensor > 1)
			member->sensor = &core[-(i % board->per_sensor)].sensor;
		else
			member->sensor = NULL;
		member->clock = board->per_clock > 1 ? &core[-(i % board->per_clock)].clock : NULL;
		member->package = &board->package;
		member->boost = board->shape ? &board->boost : NULL;
	}
}

static inline void board_endow(struct board_core *core, double seconds)
{
	core->account.bank.totals.earned_ns += llrint(seconds * 1e9);
	core->balance_s += seconds;
}

static inline unsigned int board_wanted_step(const struct board *board,
					     const struct board_core *core)
{
	double khz = core->demand * (1 + board->headroom) * board->khz[board->steps - 1];
	u32 cap_khz = core->member.capped ? core->member.cap_khz : U32_MAX;
	unsigned int step = 0;

	while (step + 1 < board->steps && board->khz[step] < khz && board->khz[step + 1] <= cap_khz)
		step++;
	if (board->shape && !board->boost_on)
		return lb_min(step, board->base_steps - 1);
	return step + (board->shape == HIDDEN_TURBO && step + 1 == board->base_steps);
}

/* A clock runs as fast as any of its cores asks. So only equal caps hold it back. */
static inline void board_work(struct board *board, double dt_s)
{
	double die_gain = -expm1(-dt_s / board->die_tau_s), power = 0;

	for_each_core(core, board) {
		struct board_core *first = core - (core - board->cores) % board->per_clock;

		first->step = lb_max(first == core ? 0 : first->step,
				     core->offline ? 0 : board_wanted_step(board, core));
	}
	for_each_core(core, board) {
		double speed, own;

		core->step = core[-((core - board->cores) % board->per_clock)].step;
		speed = (double)board->khz[core->step] / board->khz[board->steps - 1];
		core->busy = core->offline ? 0 : fmin(core->demand / speed, 1);
		core->served += core->busy * speed;
		own = core->busy * board->power[core->step];
		core->die_k += (board->die_k * own - core->die_k) * die_gain;
		power += own / board->count;
	}
	board->sink_rise_k += (board->sink_k * power - board->sink_rise_k) *
			      -expm1(-dt_s / board->sink_tau_s);
}

static inline void board_sense(struct board *board)
{
	for_each_core(core, board) {
		struct board_core *first = core - (core - board->cores) % board->per_sensor;
		double temp_c = board->ambient_c + board->sink_rise_k + core->die_k +
				core->offset_k;

		first->temp_c = first == core ? temp_c : fmax(first->temp_c, temp_c);
		board->peak_c = fmax(board->peak_c, temp_c);
	}
	for_each_core(core, board)
		core->temp_c = core[-((core - board->cores) % board->per_sensor)].temp_c;
}

/* For the models em and ramp. */
static inline double board_rate(const struct board *board, unsigned int step, double temp_c,
				double busy)
{
	struct conditions at = { board->settings.qual_temp_mc / 1e3 + ZERO_C, temp_c + ZERO_C,
				 (double)board->khz[step] / board->qual_khz, board->volts[step],
				 busy };
	double rates[4];

	return board->settings.model == LB_MODEL_EM ? lu_em(&at) : ramp(&at, rates);
}

static inline void board_charge(struct board *board, struct board_core *core, double dt_s)
{
	double wear_s = board_rate(board, core->step, core->temp_c, core->busy) * dt_s;

	core->member.boost_on = board->boost_on;
	core->member.sample = (struct lb_sample){
		.point = { core->blind ? LB_NO_TEMP : lrint(core->temp_c * 1e3),
			   board->khz[core->step], 0, lrint(core->busy * LB_PPM) },
		.dt_ns = llrint(dt_s * 1e9),
		.clock_ns = board->samples * board->settings.interval_ms * LB_NS_PER_MS,
		.enforced = !core->unenforced,
	};
	lb_account_charge(&core->account, &board->config, &core->member.sample);
	if (core->blind)
		return;
	core->balance_s += dt_s - wear_s;
	core->dearest_s = core->balance_s >= 0 ? 0 : fmax(core->dearest_s, wear_s);
}

static inline void board_round(struct board *board, double dt_s)
{
	enum lb_want wanted = board->boost.wanted;

	board_sense(board);
	for_each_core(core, board)
		if (!core->offline)
			board_charge(board, core, dt_s);
	for (lb_chip_begin(&board->chip, &board->config); lb_chip_next_pass(&board->chip);)
		for_each_core(core, board)
			if (!core->offline)
				lb_chip_visit(&board->chip, &core->member);

	board->stood += dt_s > 0;
	if (board->boost.wanted == wanted)
		return;
	if (wanted != LB_WANT_KEEP && board->boost.wanted != LB_WANT_KEEP)
		board->shortest_stand = lb_min(board->shortest_stand, board->stood);
	board->stood = 0;
}

/* The daemon acts just after a round, so the module learns of it a sample late. */
static inline void board_sample(struct board *board)
{
	double dt_s = board->settings.interval_ms / 1e3;

	if (!board->samples++)
		board_round(board, 0);
	if (board->lateness != NEVER && board->stood >= board->lateness &&
	    board->boost.wanted == (board->boost_on ? LB_WANT_OFF : LB_WANT_ON)) {
		board->boost_on = !board->boost_on;
		board->moves++;
	}
	board_work(board, dt_s);
	board_round(board, dt_s);
}

/* The rig's sum and the core's differ by up to a ten-thousandth of the wear. */
static inline bool board_overdrawn(const struct board_core *core)
{
	return core->balance_s < -core->dearest_s - lb_account_age_ns(&core->account) * 1e-13;
}

/* Returns the mean speed of the cores, and leaves each one's in its @served. Holds promise 1. */
static inline double board_run(struct board *board, double seconds)
{
	long samples = lrint(seconds * 1e3 / board->settings.interval_ms);
	double sum = 0;

	board->peak_c = 0;
	for_each_core(core, board)
		core->served = 0;
	for (long i = 0; i < samples; i++) {
		board_sample(board);
		for_each_core(core, board)
			if (board->settings.policy > LB_DTM && !core->unenforced &&
			    board_overdrawn(core))
				fail_msg("core %td is %g s overdrawn at sample %d",
					 core - board->cores, -core->balance_s, board->samples);
	}
	for_each_core(core, board) {
		core->served /= samples;
		sum += core->served;
	}
	return sum / board->count;
}

#endif
