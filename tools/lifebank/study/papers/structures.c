// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "lib/util.h"
#include "study/papers/rig.h"
#include "study/papers/structures.h"
#include "study/sim/core.h"

/* The paper's clock gating leaves an unused structure this much of its peak power. */
#define GATED		0.1

/* Each round of leakage at least halves the error, unless it runs away. */
#define ROUNDS		30

const struct application applications[] = {
	{ "MPGdec", 3.2, 36.5, false },
	{ "MP3dec", 2.8, 34.7, false },
	{ "H263enc", 1.9, 30.8, false },
	{ "bzip2", 1.7, 23.9, false },
	{ "gzip", 1.5, 23.4, false },
	{ "twolf", 0.8, 15.6, false },
	{ "art", 0.7, 17.0, true },
	{ "equake", 1.4, 20.9, true },
	{ "ammp", 1.1, 19.7, true },
};

enum { ALUS, FPUS };

/* The paper names these and gives no figures. Ours are round, and close to an Alpha 21264's. */
const struct structure structures[] = {
	[ALUS] = { "alus", 0.10, 0.14 },
	[FPUS] = { "fpus", 0.20, 0.18 },
	{ "registers", 0.03, 0.09 },
	{ "predictor", 0.06, 0.07 },
	{ "icache", 0.23, 0.14 },
	{ "dcache", 0.27, 0.26 },
	{ "load_store", 0.03, 0.06 },
	{ "window", 0.08, 0.06 },
};

/**
 * struct die - an application on a chip
 * @chip: the steps, the leakage and the heat sink
 * @spot_k_per_w: a structure is so far over the heat sink, for its power over its share of area
 * @dynamic_w: of each structure, at the qualification step
 */
struct die {
	const struct chip *chip;
	double spot_k_per_w;
	double dynamic_w[RAMP_STRUCTURES];
};

/* Floating-point programs give the FPUs half of the ALUs' work. */
static double activity(const struct application *application, int structure)
{
	double floating = application->floating ? 0.5 : 0;

	return application->ipc / applications[0].ipc *
	       (structure == FPUS ? floating : structure == ALUS ? 1 - floating : 1);
}

static double highest_activity(int structure)
{
	double highest = 0;

	for (int i = 0; i < RAMP_APPLICATIONS; i++)
		highest = fmax(highest, activity(&applications[i], structure));
	return highest;
}

static double leakage_w(const struct die *die, unsigned int step, const struct steady *at, int i)
{
	return structures[i].area * chip_leakage_w(die->chip, step, at->temp_c[i]);
}

/* One round: the temperatures that follow from the leakage at the present ones. */
static void heat(const struct die *die, unsigned int step, struct steady *at)
{
	const struct chip *chip = die->chip;
	double scale = chip_dynamic_w(chip, step) / chip_dynamic_w(chip, rig_qual_step(chip));
	double watts[RAMP_STRUCTURES], sink_c = chip->ambient_c;

	for (int i = 0; i < RAMP_STRUCTURES; i++) {
		watts[i] = die->dynamic_w[i] * scale + leakage_w(die, step, at, i);
		sink_c += watts[i] * chip->sink_k_per_w;
	}
	at->peak_c = sink_c;
	for (int i = 0; i < RAMP_STRUCTURES; i++) {
		at->temp_c[i] = fmin(sink_c + die->spot_k_per_w * watts[i] / structures[i].area,
				     SIM_MOLTEN_C);
		at->peak_c = fmax(at->peak_c, at->temp_c[i]);
	}
}

/* Share out what the table's power leaves after leakage. Returns the hottest temperature. */
static double load(struct die *die, const struct application *application)
{
	unsigned int step = rig_qual_step(die->chip);
	double weight[RAMP_STRUCTURES], weights = 0;
	struct steady at = { 0 };

	for (int i = 0; i < RAMP_STRUCTURES; i++) {
		weight[i] = structures[i].peak_power *
			    (GATED + (1 - GATED) * activity(application, i));
		weights += weight[i];
	}
	for (int round = 0; round < ROUNDS; round++) {
		double dynamic_w = application->watts;

		for (int i = 0; i < RAMP_STRUCTURES; i++)
			dynamic_w -= leakage_w(die, step, &at, i);
		for (int i = 0; i < RAMP_STRUCTURES; i++)
			die->dynamic_w[i] = dynamic_w * weight[i] / weights;
		heat(die, step, &at);
	}
	return at.peak_c;
}

static struct die die_of(const struct chip *chip, const struct application *application)
{
	double sink_c = chip->ambient_c + applications[0].watts * chip->sink_k_per_w;
	double spot_k = applications[0].watts * chip->die_k_per_w;
	struct die die = { .chip = chip, .spot_k_per_w = chip->die_k_per_w };

	for (int round = 0; round < ROUNDS / 3; round++)
		die.spot_k_per_w *= spot_k / (load(&die, &applications[0]) - sink_c);
	load(&die, application);
	return die;
}

static struct steady settle(const struct die *die, const struct lb_config *config,
			    const struct application *application, unsigned int step)
{
	const struct lb_qual qual = sim_qual(die->chip, 0, 0);
	struct steady at = { .khz = die->chip->steps[step].khz };

	for (int round = 0; round < ROUNDS; round++)
		heat(die, step, &at);
	for (int i = 0; i < RAMP_STRUCTURES; i++) {
		struct lb_point point = {
			.temp_mc = lrint(fmin(at.temp_c[i] * 1e3, LB_TEMP_MAX_MC)),
			.freq_khz = at.khz,
			.voltage_uv = lrint(die->chip->steps[step].volts * 1e6),
		};
		u64 rates[LB_BUDGETS] = { 0 };

		at.busy[i] = activity(application, i) / highest_activity(i);
		point.busy_ppm = lrint(at.busy[i] * LB_PPM);
		lb_wear_rates(config, &qual, &point, rates);
		for (int budget = 0; budget < LB_BUDGETS; budget++)
			at.rates[budget] += structures[i].area * ratio_to_double(rates[budget]);
	}
	return at;
}

struct steady steady_state(const struct chip *chip, const struct application *application,
			   bool adapt)
{
	unsigned int low = adapt ? 0 : rig_qual_step(chip), high = adapt ? chip->nr_steps - 1 : low;
	struct lb_config *config = xcalloc(1, sizeof(*config));
	const struct die die = die_of(chip, application);
	struct lb_settings settings = rig_settings(chip, LB_MODEL_RAMP);
	struct steady at;

	lb_config_build(config, &settings);
	while (low < high) {
		unsigned int middle = (low + high + 1) / 2;

		if (settle(&die, config, application, middle).rates[LB_POOLED] <= 1)
			low = middle;
		else
			high = middle - 1;
	}
	at = settle(&die, config, application, low);
	free(config);
	return at;
}
