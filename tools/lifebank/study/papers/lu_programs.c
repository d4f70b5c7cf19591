// SPDX-License-Identifier: GPL-2.0
/* Lu et al. on general-purpose work: hot and cool programs, or phases of one, that take turns. */
#include <math.h>

#include "study/papers/experiment.h"
#include "study/papers/lu.h"
#include "study/papers/rig.h"

/* Seconds of work: whole numbers of turns, and many time constants. */
#define WARM_UP_S	1
#define MEASURED_S	10

#define LONGEST_SLICE_S	25e-3

#define SINGLE_QUAL_C	110
#define PHASE_S		10e-3

/* The paper's dearer package has this much of the convection resistance. */
#define BETTER_SINK	(1 / 3.0)

/**
 * struct turns - a run
 * @slice_s: the work that each program does in its turn
 * @sink_factor: multiplies the heat sink's resistance
 * @life_cut: as in struct rig_setup
 * @hot_c: where the hot one would settle with no cap; 0 for the chip's own program
 * @cool_c: and the cool one; 0 for LU_COOL_PROGRAM_C
 */
struct turns {
	double slice_s;
	double sink_factor;
	double life_cut;
	double hot_c, cool_c;
};

/* How much of the first @work_s is the hot program's. It has the first turn. */
static double hot_work_s(double slice_s, double work_s)
{
	double rounds = floor(work_s / (2 * slice_s));

	return rounds * slice_s + fmin(slice_s, work_s - 2 * rounds * slice_s);
}

/*
 * The paper plays a power trace of fixed length, so a turn at a low frequency
 * lasts longer. A sample that spans several turns gets their mean power.
 */
static void take_turns(struct rig *rig, double slice_s, const double factor[2], double work_s)
{
	while (rig->work_s + LU_INTERVAL_S / 2 < work_s) {
		double next_s = rig->core.speed[rig->core.control.step] * LU_INTERVAL_S;
		double hot_s = hot_work_s(slice_s, rig->work_s + next_s) -
			       hot_work_s(slice_s, rig->work_s);

		rig->core.power_factor = factor[0] + (factor[1] - factor[0]) * hot_s / next_s;
		rig_step(rig);
	}
}

static struct rig_result play(const struct chip *stock, const struct turns *turns,
			      enum lb_policy policy)
{
	unsigned int top = stock->nr_steps - 1;
	const double factor[] = {
		rig_power_factor(stock, top, turns->cool_c ?: LU_COOL_PROGRAM_C),
		turns->hot_c ? rig_power_factor(stock, top, turns->hot_c) : 1,
	};
	struct chip chip = *stock;
	const struct rig_setup setup = {
		.chip = &chip, .model = LB_MODEL_EM, .policy = policy,
		.interval_s = LU_INTERVAL_S, .life_cut = turns->life_cut,
	};
	struct rig *rig;

	chip.sink_k_per_w *= turns->sink_factor;
	rig = rig_new(&setup);
	take_turns(rig, turns->slice_s, factor, WARM_UP_S);
	rig_mark_warm(rig);
	take_turns(rig, turns->slice_s, factor, MEASURED_S);
	return rig_finish(rig);
}

/* Plays, and puts the result under keys that start with the policy's name. Returns the speed. */
static double put_run(json_t *row, const struct chip *chip, const struct turns *turns,
		      enum lb_policy policy)
{
	struct rig_result result = play(chip, turns, policy);
	const char *run = lb_policy_names[policy];

	paper_put_for(row, run, "slowdown_percent", slowdown_percent(result.speed));
	paper_put_for(row, run, "rate", result.rates[LB_POOLED]);
	paper_put_for(row, run, "peak_temp_c", result.peak_temp_c);
	paper_put_for(row, run, "min_balance_s", result.min_balance_s);
	return result.speed;
}

static void compare(const struct chip *chip, const struct turns *turns, json_t *row)
{
	json_put_number(row, "slice_ms", turns->slice_s * 1e3);
	json_put_number(row, "sink_resistance", turns->sink_factor);
	put_run(row, chip, turns, LB_MONITOR);
	put_run(row, chip, turns, LB_DTM);
	put_run(row, chip, turns, LB_S_DRM);
	put_run(row, chip, turns, LB_P_DRM);
}

/* @slow has the slow-downs of dtm, of s_drm, and of dtm with the better heat sink. */
static void put_savings(json_t *row, const double slow[3])
{
	json_put_number(row, "dtm_slowdown_percent", slow[0]);
	json_put_number(row, "s_drm_slowdown_percent", slow[1]);
	json_put_number(row, "saved_percent", 100 * (1 - slow[1] / slow[0]));
	json_put_number(row, "better_sink_slowdown_percent", slow[2]);
}

static const struct paper_column comparison[] = {
	{ "slice_ms", { "slice", "ms" }, 2 },
	{ "sink_resistance", { "heat", "sink" }, 2 },
	{ "monitor_peak_temp_c", { "no cap", "peak C" }, 1 },
	{ "monitor_rate", { "no cap", "rate" }, 2 },
	{ "dtm_slowdown_percent", { "dtm", "slow %" }, 2 },
	{ "dtm_rate", { "dtm", "rate" }, 2 },
	{ "s_drm_slowdown_percent", { "s_drm", "slow %" }, 2 },
	{ "s_drm_rate", { "s_drm", "rate" }, 2 },
	{ "p_drm_slowdown_percent", { "p_drm", "slow %" }, 2 },
	{ "p_drm_rate", { "p_drm", "rate" }, 2 },
	{}
};

/* Each program counts once in the mean, as in the paper. */
static void run_single(struct chip *chip, json_t *rows)
{
	static const double means_c[] = { 110, 115, 120 }, swings_k[] = { 10, 20, 30 };
	const size_t count = ARRAY_SIZE(means_c) * ARRAY_SIZE(swings_k);
	double sum[3] = { 0 };

	chip->qual_temp_c = SINGLE_QUAL_C;
	for (size_t i = 0; i < count; i++) {
		double mean_c = means_c[i / ARRAY_SIZE(swings_k)];
		double swing_k = swings_k[i % ARRAY_SIZE(swings_k)];
		struct turns turns = {
			.slice_s = PHASE_S, .sink_factor = 1,
			.hot_c = mean_c + swing_k, .cool_c = mean_c - swing_k,
		};
		json_t *row = paper_row(rows);
		double slow[3];

		json_object_set_new(row, "program",
				    json_sprintf("%g-%g C", turns.cool_c, turns.hot_c));
		json_put_number(row, "hot_c", turns.hot_c);
		json_put_number(row, "cool_c", turns.cool_c);
		put_run(row, chip, &turns, LB_MONITOR);
		slow[0] = slowdown_percent(put_run(row, chip, &turns, LB_DTM));
		slow[1] = slowdown_percent(put_run(row, chip, &turns, LB_S_DRM));
		turns.sink_factor = BETTER_SINK;
		slow[2] = slowdown_percent(play(chip, &turns, LB_DTM).speed);
		put_savings(row, slow);
		for (size_t k = 0; k < ARRAY_SIZE(sum); k++)
			sum[k] += slow[k] / count;
	}
	put_savings(paper_row(rows), sum);
	json_object_set_new(json_array_get(rows, count), "program", json_string("mean"));
}

const struct experiment lu_single = {
	.name = "lu-single",
	.summary = "single programs with phases, qualified at 110 C",
	.paper = LU_PAPER,
	.section = "IV.B",
	.chip = "lu-server",
	.legend =
		"The slow-down, the share of dtm's that s_drm saves, and dtm's with a third of\n"
		"the heat sink's resistance. A program is named for where its phases settle.\n",
	.paper_finds =
		"S_DRM cuts the mean slow-down by about 40%, from 7% to 4%\n"
		"that is close to what DTM does with a third of the resistance\n",
	.given =
		"qualified at 110 C, with a hot program around 115 C\n"
		LU_GIVEN_CHIP,
	.assumed =
		"programs around 110, 115 and 120 C, with phases 10, 20 and 30 K to each side\n"
		"each phase as long as the die's time constant\n"
		LU_ASSUMED_CHIP,
	.columns = (const struct paper_column[]){
		{ "program", { "", "program" }, 0 },
		{ "dtm_slowdown_percent", { "dtm", "slow %" }, 2 },
		{ "s_drm_slowdown_percent", { "s_drm", "slow %" }, 2 },
		{ "saved_percent", { "saved", "%" }, 0 },
		{ "better_sink_slowdown_percent", { "better sink", "slow %" }, 2 },
		{}
	},
	.run = run_single,
};

static void run_switching(struct chip *chip, json_t *rows)
{
	static const double slices_ms[] = { 0.05, 5, 25 };

	for (size_t i = 0; i < ARRAY_SIZE(slices_ms); i++) {
		const struct turns turns = { .slice_s = slices_ms[i] / 1e3, .sink_factor = 1 };

		compare(chip, &turns, paper_row(rows));
	}
}

const struct experiment lu_switching = {
	.name = "lu-switching",
	.summary = "hot and cool programs switched every 50 us, 5 ms and 25 ms",
	.paper = LU_PAPER,
	.section = "IV.C",
	.chip = "lu-server",
	.legend =
		"The slow-down, and the mean rate of wear: 1 lasts the design life.\n",
	.paper_finds =
		"S_DRM beats DTM, and longer slices make the temperature swing more\n"
		"the longer the slice, the closer S_DRM comes to DTM with a better heat sink\n",
	.given = LU_GIVEN,
	.assumed = LU_ASSUMED,
	.columns = comparison,
	.run = run_switching,
};

static void run_life(struct chip *chip, json_t *rows)
{
	double s_drm_before = 0, p_drm_before = 0;

	for (int life_percent = 100; life_percent >= 50; life_percent -= 10) {
		const struct turns turns = {
			.slice_s = LONGEST_SLICE_S, .sink_factor = 1,
			.life_cut = 1 - life_percent / 100.0,
		};
		json_t *row = paper_row(rows);
		double s_drm, p_drm;

		json_put_number(row, "life_percent", life_percent);
		s_drm = put_run(row, chip, &turns, LB_S_DRM);
		p_drm = put_run(row, chip, &turns, LB_P_DRM);
		if (life_percent == 100) {
			s_drm_before = s_drm;
			p_drm_before = p_drm;
		}
		json_put_number(row, "s_drm_speedup_percent", 100 * (s_drm / s_drm_before - 1));
		json_put_number(row, "p_drm_speedup_percent", 100 * (p_drm / p_drm_before - 1));
		json_put_number(row, "paper_s_drm_speedup_percent", life_percent == 90 ? 1 : NAN);
	}
}

const struct experiment lu_life = {
	.name = "lu-life",
	.summary = "speed against a shorter target life",
	.paper = LU_PAPER,
	.section = "IV.B",
	.chip = "lu-server",
	.legend =
		"The slow-down, the mean rate of wear and the speed gained, by the target\n"
		"life as a share of the design life.\n",
	.paper_finds =
		"under S_DRM, 10% less life buys about 1% more speed\n",
	.given = LU_GIVEN,
	.assumed =
		LU_ASSUMED
		"the programs switched every 25 ms, in place of single programs at 110 C\n",
	.columns = (const struct paper_column[]){
		{ "life_percent", { "life", "%" }, 0 },
		{ "s_drm_slowdown_percent", { "s_drm", "slow %" }, 2 },
		{ "s_drm_rate", { "s_drm", "rate" }, 2 },
		{ "s_drm_speedup_percent", { "s_drm", "gain %" }, 2 },
		{ "p_drm_slowdown_percent", { "p_drm", "slow %" }, 2 },
		{ "p_drm_rate", { "p_drm", "rate" }, 2 },
		{ "p_drm_speedup_percent", { "p_drm", "gain %" }, 2 },
		{ "paper_s_drm_speedup_percent", { "paper's", "gain %" }, 0 },
		{}
	},
	.run = run_life,
};

static void run_heat_sink(struct chip *chip, json_t *rows)
{
	static const double factors[] = { BETTER_SINK, 0.5, 2 / 3.0, 5 / 6.0, 1, 1.25, 1.5 };

	for (size_t i = 0; i < ARRAY_SIZE(factors); i++) {
		const struct turns turns = {
			.slice_s = LONGEST_SLICE_S, .sink_factor = factors[i],
		};

		compare(chip, &turns, paper_row(rows));
	}
}

const struct experiment lu_heat_sink = {
	.name = "lu-heat-sink",
	.summary = "a cheaper heat sink at the same speed",
	.paper = LU_PAPER,
	.section = "IV.B and IV.C",
	.chip = "lu-server",
	.legend =
		"The slow-down and the mean rate of wear, by the heat sink's resistance as a\n"
		"multiple of the chip's own.\n",
	.paper_finds =
		"S_DRM comes close to what DTM does with a third of the resistance\n",
	.given = LU_GIVEN,
	.assumed =
		LU_ASSUMED
		"every heat sink has the same time constant\n",
	.columns = comparison,
	.run = run_heat_sink,
};
