// SPDX-License-Identifier: GPL-2.0
/* Srinivasan et al.: nine applications on chips qualified at different temperatures. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "lib/util.h"
#include "study/papers/experiment.h"
#include "study/papers/rig.h"
#include "study/papers/structures.h"

#define TARGET_FIT	4000
#define MECHANISMS	4

/* The module's default interval. The warm-up is ten of the heat sink's time constants. */
#define INTERVAL_S	0.1
#define WARM_UP_S	600
#define MEASURED_S	600

#define GIVEN \
	"each application's IPC, and its power at 4 GHz and 1 V\n" \
	"the range of 2.5 to 5 GHz, and leakage by area and temperature\n" \
	"a tenth of its peak power for a structure that is not in use\n" \
	"the hottest spot of the hottest application near 400 K\n" \
	"4000 FIT, split evenly over four mechanisms and by area over the structures\n"

#define ASSUMED \
	"percent of area and of peak power: ALUs 10, 14; FPUs 20, 18; registers 3, 9\n" \
	"the same: predictor 6, 7; load-store queue 3, 6; window 8, 6\n" \
	"the same: instruction cache 23, 14; data cache 27, 26\n" \
	"activity in proportion to IPC; in SPECfp the FPUs do half of the ALUs' work\n" \
	"each structure over the heat sink in proportion to its power density\n" \
	"a heat sink of 0.8 K/W at 45 C, and thermal cycles from 25 C\n" \
	"constant power, speed in proportion to frequency, and voltage as f^0.42206\n" \
	"steps of 10 MHz\n" \
	"p_drm and dtm have one sensor, and take all of the core to be that hot\n"

static const double qual_temps_k[] = { 325, 345, 370, 400 };

/* The gains that the paper's text gives, in percent. */
static const struct {
	const char *name;
	double qual_temp_k, gain;
} paper_gains[] = {
	{ "MP3dec", 325, -26 }, { "MPGdec", 370, 0 }, { "MP3dec", 370, 0 }, { "bzip2", 370, 4 },
	{ "twolf", 370, 13 }, { "MP3dec", 400, 10 }, { "twolf", 400, 19 },
};

static double paper_gain(const struct application *application, size_t qual)
{
	for (size_t i = 0; i < ARRAY_SIZE(paper_gains); i++)
		if (!strcmp(paper_gains[i].name, application->name) &&
		    paper_gains[i].qual_temp_k == qual_temps_k[qual])
			return paper_gains[i].gain;
	return NAN;
}

static double gain_percent(const struct chip *chip, double khz)
{
	return 100 * (khz / chip->qual_khz - 1);
}

/* Under keys that start with @run. Returns the gain. */
static double put_run(json_t *row, const char *run, const struct chip *chip, double khz,
		      double peak_c, const double *rates)
{
	static const char *const keys[MECHANISMS] = {
		[LB_EM] = "em_fit", [LB_SM] = "sm_fit", [LB_TDDB] = "tddb_fit", [LB_TC] = "tc_fit",
	};

	paper_put_for(row, run, "mhz", khz / 1e3);
	paper_put_for(row, run, "peak_temp_k", peak_c + KELVIN_AT_0_C);
	paper_put_for(row, run, "fit", rates[LB_POOLED] * TARGET_FIT);
	for (int i = 0; i < MECHANISMS; i++)
		paper_put_for(row, run, keys[i], rates[i] * TARGET_FIT / MECHANISMS);
	return gain_percent(chip, khz);
}

/* The module's policy in closed loop, on a core that is all as hot as its hottest spot. */
static double put_policy(json_t *row, const struct chip *chip,
			 const struct application *application, enum lb_policy policy)
{
	const struct rig_setup setup = {
		.chip = chip, .model = LB_MODEL_RAMP, .policy = policy, .interval_s = INTERVAL_S,
	};
	double base_c = chip->ambient_c +
			application->watts * (chip->die_k_per_w + chip->sink_k_per_w);
	struct rig *rig = rig_new(&setup);
	struct rig_result result;

	rig->core.power_factor = rig_power_factor(chip, rig_qual_step(chip), base_c);
	rig_run(rig, WARM_UP_S);
	rig_mark_warm(rig);
	rig_run(rig, MEASURED_S);
	result = rig_finish(rig);
	return put_run(row, lb_policy_names[policy], chip, result.speed * chip_top(chip)->khz,
		       result.peak_temp_c, result.rates);
}

/* The paper's base processor, which stays at 4 GHz, or with @adapt its oracle. */
static double put_structures(json_t *row, const struct chip *chip,
			     const struct application *application, bool adapt)
{
	struct steady at = steady_state(chip, application, adapt);
	json_t *list = json_array();

	for (int i = 0; i < RAMP_STRUCTURES; i++) {
		json_t *item = paper_row(list);

		json_object_set_new(item, "name", json_string(structures[i].name));
		json_put_number(item, "area_share", structures[i].area);
		json_put_number(item, "temp_k", at.temp_c[i] + KELVIN_AT_0_C);
		json_put_number(item, "activity", at.busy[i]);
	}
	json_object_set_new(row, adapt ? "drm_structures" : "base_structures", list);
	return put_run(row, adapt ? "drm" : "base", chip, at.khz, at.peak_c, at.rates);
}

static void add_cases(struct chip *chip, json_t *rows,
		      void (*fill)(json_t *row, const struct chip *chip,
				   const struct application *application, size_t qual))
{
	for (size_t qual = 0; qual < ARRAY_SIZE(qual_temps_k); qual++) {
		chip->qual_temp_c = qual_temps_k[qual] - KELVIN_AT_0_C;
		for (size_t i = 0; i < RAMP_APPLICATIONS; i++) {
			json_t *row = paper_row(rows);

			json_object_set_new(row, "application", json_string(applications[i].name));
			json_put_number(row, "qual_temp_k", qual_temps_k[qual]);
			fill(row, chip, &applications[i], qual);
		}
	}
}

/* With nothing banked and work that never ends, p_drm holds the rate at income. */
static void fill_drm(json_t *row, const struct chip *chip, const struct application *application,
		     size_t qual)
{
	json_put_number(row, "gain_percent", put_structures(row, chip, application, true));
	json_put_number(row, "p_drm_gain_percent", put_policy(row, chip, application, LB_P_DRM));
	json_put_number(row, "paper_gain_percent", paper_gain(application, qual));
}

static void run_drm(struct chip *chip, json_t *rows)
{
	add_cases(chip, rows, fill_drm);
}

const struct experiment ramp_drm = {
	.name = "ramp-drm",
	.summary = "the speed of nine applications, by qualification temperature",
	.paper = RAMP_PAPER,
	.section = "7.1",
	.chip = "ramp-65nm",
	.legend =
		"The highest frequency at which the structures sum to 4000 FIT, and the gain\n"
		"over 4 GHz. More FIT than that means that even 2500 MHz wears too fast. Last,\n"
		"what p_drm gains when all that it knows is the hottest spot.\n",
	.paper_finds =
		"at 400 K every application gains, from 10% to 19%\n"
		"at 370 K the two hottest just meet the target\n"
		"at 345 K all are within 10% of the base\n"
		"at 325 K all but art and ammp lose, by up to 26%\n",
	.given = GIVEN,
	.assumed = ASSUMED,
	.columns = (const struct paper_column[]){
		{ "application", { "", "program" }, 0 },
		{ "qual_temp_k", { "qual", "K" }, 0 },
		{ "drm_mhz", { "", "MHz" }, 0 },
		{ "drm_peak_temp_k", { "peak", "K" }, 1 },
		{ "drm_fit", { "", "FIT" }, 0 },
		{ "gain_percent", { "gain", "%" }, 2 },
		{ "paper_gain_percent", { "paper's", "%" }, 0 },
		{ "p_drm_gain_percent", { "p_drm", "%" }, 1 },
		{}
	},
	.run = run_drm,
};

/* The hottest spot stays where the paper has it, so a better sink leaves the rest cooler. */
static void run_cooling(struct chip *chip, json_t *rows)
{
	static const double sinks_k_per_w[] = { 1.0, 0.8, 0.6, 0.4, 0.2 };
	double k_per_w = chip->die_k_per_w + chip->sink_k_per_w;

	for (size_t i = 0; i < ARRAY_SIZE(sinks_k_per_w); i++) {
		json_t *row = paper_row(rows);

		chip->sink_k_per_w = sinks_k_per_w[i];
		chip->die_k_per_w = k_per_w - sinks_k_per_w[i];
		json_put_number(row, "sink_k_per_w", chip->sink_k_per_w);
		for (size_t qual = 0; qual < ARRAY_SIZE(qual_temps_k); qual++) {
			struct steady at;
			char key[32];

			chip->qual_temp_c = qual_temps_k[qual] - KELVIN_AT_0_C;
			at = steady_state(chip, &applications[0], true);
			snprintf(key, sizeof(key), "gain_%g_percent", qual_temps_k[qual]);
			json_put_number(row, key, gain_percent(chip, at.khz));
		}
	}
}

const struct experiment ramp_cooling = {
	.name = "ramp-cooling",
	.summary = "how the hottest one's speed rests on the heat sink",
	.paper = RAMP_PAPER,
	.section = "6.3 and 7.1",
	.chip = "ramp-65nm",
	.legend =
		"The gain of MPGdec over 4 GHz, by the heat sink's resistance and the\n"
		"qualification temperature. At 4 GHz its hottest spot is at 400 K in every row.\n",
	.paper_finds =
		"a loss of at most 26% at 325 K and 10% at 345 K, and almost no gain at 370 K\n",
	.given = GIVEN,
	.assumed = ASSUMED,
	.columns = (const struct paper_column[]){
		{ "sink_k_per_w", { "heat sink", "K/W" }, 1 },
		{ "gain_325_percent", { "325 K", "%" }, 2 },
		{ "gain_345_percent", { "345 K", "%" }, 2 },
		{ "gain_370_percent", { "370 K", "%" }, 2 },
		{ "gain_400_percent", { "400 K", "%" }, 2 },
		{}
	},
	.run = run_cooling,
};

static void fill_fit(json_t *row, const struct chip *chip, const struct application *application,
		     size_t qual __attribute__((unused)))
{
	put_structures(row, chip, application, false);
	put_structures(row, chip, application, true);
	put_policy(row, chip, application, LB_P_DRM);
}

static void run_fit(struct chip *chip, json_t *rows)
{
	add_cases(chip, rows, fill_fit);
}

const struct experiment ramp_fit = {
	.name = "ramp-fit",
	.summary = "their failure rates, mechanism by mechanism",
	.paper = RAMP_PAPER,
	.section = "3.7",
	.chip = "ramp-65nm",
	.legend =
		"Failures in 10^9 hours at a fixed 4 GHz (base) and under DRM, from\n"
		"electromigration, stress migration, oxide breakdown and thermal cycling.\n",
	.paper_finds =
		"the multimedia applications have the highest FIT\n"
		"at 370 K the two hottest just meet 4000 FIT\n",
	.given = GIVEN,
	.assumed = ASSUMED,
	.columns = (const struct paper_column[]){
		{ "application", { "", "program" }, 0 },
		{ "qual_temp_k", { "qual", "K" }, 0 },
		{ "base_em_fit", { "base", "em" }, 0 },
		{ "base_sm_fit", { "base", "sm" }, 0 },
		{ "base_tddb_fit", { "base", "tddb" }, 0 },
		{ "base_tc_fit", { "base", "tc" }, 0 },
		{ "base_fit", { "base", "all" }, 0 },
		{ "drm_em_fit", { "drm", "em" }, 0 },
		{ "drm_sm_fit", { "drm", "sm" }, 0 },
		{ "drm_tddb_fit", { "drm", "tddb" }, 0 },
		{ "drm_tc_fit", { "drm", "tc" }, 0 },
		{}
	},
	.run = run_fit,
};

static void fill_dtm(json_t *row, const struct chip *chip, const struct application *application,
		     size_t qual __attribute__((unused)))
{
	put_policy(row, chip, application, LB_P_DRM);
	put_policy(row, chip, application, LB_DTM);
}

static void run_dtm(struct chip *chip, json_t *rows)
{
	add_cases(chip, rows, fill_dtm);
}

const struct experiment ramp_dtm = {
	.name = "ramp-dtm",
	.summary = "a limit on wear beside a limit on temperature",
	.paper = RAMP_PAPER,
	.section = "7.3",
	.chip = "ramp-65nm",
	.legend =
		"p_drm aims at 4000 FIT, and dtm at the qualification temperature. Neither\n"
		"can go under 2500 MHz or over 5000.\n",
	.paper_finds =
		"at high temperatures, DTM's frequency breaks the FIT target\n"
		"at low ones, DRM's frequency breaks the thermal limit\n"
		"where the two cross depends on the application\n",
	.given = GIVEN,
	.assumed = ASSUMED,
	.columns = (const struct paper_column[]){
		{ "application", { "", "program" }, 0 },
		{ "qual_temp_k", { "qual", "K" }, 0 },
		{ "p_drm_mhz", { "p_drm", "MHz" }, 0 },
		{ "p_drm_peak_temp_k", { "p_drm", "peak K" }, 1 },
		{ "p_drm_fit", { "p_drm", "FIT" }, 0 },
		{ "dtm_mhz", { "dtm", "MHz" }, 0 },
		{ "dtm_peak_temp_k", { "dtm", "peak K" }, 1 },
		{ "dtm_fit", { "dtm", "FIT" }, 0 },
		{}
	},
	.run = run_dtm,
};
