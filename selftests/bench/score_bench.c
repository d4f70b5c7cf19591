// SPDX-License-Identifier: GPL-2.0
/*
 * auto against the yardsticks, on public traces where they lie beside the
 * checkout, and on made-up loads that none of its constants has seen.
 *
 *	score_bench [INTERVAL_S [CHIP]]
 */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../unit/made_up_load.h"
#include "lib/rating.h"
#include "study/sim/run.h"

#define TRACES		"../shared/data/load/*.csv"

/* The constants were chosen on seeds under 16. */
#define SEED		100

#define LEAST_SCORE	0.90
#define LEAST_GAIN	0.01

/* Of all demand. A fixed cap keeps no reserve, and is the best there is for a flat load. */
#define TIE		0.001

/* At its default point the EPYC's bank never runs dry, so it is also qualified lower. */
static const struct setup {
	const char *chip, *rating;
	s32 qual_temp_mc;
} setups[] = {
	{ "epyc-9354", NULL, 90000 },
	{ "epyc-9354", NULL, 75000 },
	{ "rk3588j", NULL, 90000 },
	{ "am335x", "am335x", 90000 },
};

/* Prints a line, and returns whether all is well. */
static bool judge(struct sim_job *job, const char *name, const struct load *load)
{
	static const enum sim_policy run[] = { SIM_NO_BOOST, SIM_DTM, SIM_FIXED, SIM_AUTO,
					       SIM_ORACLE };
	static struct sim_result results[SIM_POLICIES];
	const struct sim_result *chosen = &results[SIM_AUTO], *oracle = &results[SIM_ORACLE];
	double gain, score, rival;
	const char *fault = NULL;

	job->load = load;
	printf("  %-14.14s", name);
	for (size_t i = 0; i < ARRAY_SIZE(run); i++) {
		sim_run(job, run[i], &results[run[i]]);
		printf(" %8.2f%c", 100 * results[run[i]].unserved,
		       results[run[i]].min_balance_s < -60 ? '*' : ' ');
	}
	gain = results[SIM_DTM].unserved - oracle->unserved;
	score = gain < LEAST_GAIN ? NAN : (results[SIM_DTM].unserved - chosen->unserved) / gain;
	rival = results[SIM_FIXED].unserved;
	if (results[SIM_NO_BOOST].min_balance_s >= 0 && !results[SIM_NO_BOOST].unrated_s)
		rival = fmin(rival, results[SIM_NO_BOOST].unserved);

	if (fmin(chosen->min_balance_s, oracle->min_balance_s) < -60 || chosen->unrated_s)
		fault = "overdrawn, or in an unrated cell";
	else if (chosen->unserved > rival + TIE)
		fault = "auto serves less than a safe yardstick";
	else if (score < LEAST_SCORE)
		fault = "the score is too low";
	else if (oracle->unserved > fmin(chosen->unserved, rival) + TIE / 10)
		fault = "the oracle is beaten";
	printf(isnan(score) ? "      -" : " %6.3f", score);
	printf("%s%s\n", fault ? "  " : "", fault ?: "");
	fflush(stdout);
	return !fault;
}

static int judge_public(struct sim_job *job)
{
	const struct load_options options = { .step_s = 300 };
	glob_t found;
	int faults = 0;

	if (glob(TRACES, 0, NULL, &found)) {
		printf("  skipped: no reference data beside the checkout\n");
		return 0;
	}
	for (size_t i = 0; i < found.gl_pathc; i++) {
		const char *path = found.gl_pathv[i];
		struct load load;
		double full;

		if (load_read(&load, path, &options)) {
			faults++;
			continue;
		}
		full = load_quantile(&load, 0.99);
		for (size_t row = 0; row < load.count; row++)
			load.demand[row] /= full;
		faults += !judge(job, path + strlen(path) - 14, &load);
		load_free(&load);
	}
	globfree(&found);
	return faults;
}

static int judge_setup(const struct setup *setup, double interval_s)
{
	static struct package package;
	static struct rating rating;
	struct sim_job job = { .package = &package, .interval_s = interval_s };
	int faults;

	lb_settings_init(&job.settings);
	if (package_load(&package, setup->chip) ||
	    (setup->rating && rating_load(&rating, setup->rating)))
		return 1;
	if (setup->rating)
		rating_apply(&rating, &job.settings);
	job.settings.qual_temp_mc = setup->qual_temp_mc;
	job.settings.boost = LB_BOOST_BANK;
	printf("%s at %d C: percent unserved (* overdraws)\n", setup->chip,
	       setup->qual_temp_mc / 1000);
	printf("%16s %8s %9s %9s %9s %9s %7s\n", "", "no_boost", "dtm", "fixed", "auto", "oracle",
	       "score");
	faults = judge_public(&job);
	for (int kind = 0; kind < MADE_UP_KINDS; kind++) {
		struct load load = made_up_trace(kind, SEED, 14);

		faults += !judge(&job, made_up_name(kind), &load);
		load_free(&load);
	}
	return faults;
}

int main(int argc, char **argv)
{
	double interval_s = argc > 1 ? fmax(strtod(argv[1], NULL), 0.01) : 2;
	int faults = 0;

	for (size_t i = 0; i < ARRAY_SIZE(setups); i++)
		if (argc < 3 || !strcmp(argv[2], setups[i].chip))
			faults += judge_setup(&setups[i], interval_s);
	printf("sim: runs with a fault = %d (want 0)\n", faults);
	return faults != 0;
}
