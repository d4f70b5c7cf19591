// SPDX-License-Identifier: GPL-2.0
/* Lu et al. on general-purpose work: a hot and a cool program that take turns. */
#include <math.h>

#include "study/papers/experiment.h"
#include "study/papers/lu.h"
#include "study/papers/rig.h"

/* Seconds of work: whole numbers of turns, and many time constants. */
#define WARM_UP_S	1
#define MEASURED_S	10

#define LONGEST_SLICE_S	25e-3

/* The paper's dearer package has this much of the convection resistance. */
#define BETTER_SINK	(1 / 3.0)

/**
 * struct turns - a run
 * @slice_s: the work that each program does in its turn
 * @sink_factor: multiplies the heat sink's resistance
 * @life_cut: as in struct rig_setup
 */
struct turns {
	double slice_s;
	double sink_factor;
	double life_cut;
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
static void take_turns(struct rig *rig, double slice_s, double cool_factor, double work_s)
{
	while (rig->work_s + LU_INTERVAL_S / 2 < work_s) {
		double next_s = rig->core.speed[rig->core.control.step] * LU_INTERVAL_S;
		double hot_s = hot_work_s(slice_s, rig->work_s + next_s) -
			       hot_work_s(slice_s, rig->work_s);

		rig->core.power_factor = cool_factor + (1 - cool_factor) * hot_s / next_s;
		rig_step(rig);
	}
}

static struct rig_result play(const struct chip *stock, const struct turns *turns,
			      enum lb_policy policy)
{
	double cool_factor = rig_power_factor(stock, stock->nr_steps - 1, LU_COOL_PROGRAM_C);
	struct chip chip = *stock;
	const struct rig_setup setup = {
		.chip = &chip, .model = LB_MODEL_EM, .policy = policy,
		.interval_s = LU_INTERVAL_S, .life_cut = turns->life_cut,
	};
	struct rig *rig;

	chip.sink_k_per_w *= turns->sink_factor;
	rig = rig_new(&setup);
	take_turns(rig, turns->slice_s, cool_factor, WARM_UP_S);
	rig_mark_warm(rig);
	take_turns(rig, turns->slice_s, cool_factor, MEASURED_S);
	return rig_finish(rig);
}

/* Plays, and puts the result under keys that start with the policy's name. Returns the speed. */
static double put_run(json_t *row, const struct chip *chip, const struct turns *turns,
		      enum lb_policy policy)
{
	struct rig_result result = play(chip, turns, policy);
	const char *run = lb_policy_names[policy];

	paper_put_for(row, run, "slowdown_percent", rig_slowdown_percent(&result));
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
		"on single programs, S_DRM cuts the slow-down from 7% to 4%\n",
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
