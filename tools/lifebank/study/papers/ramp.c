// SPDX-License-Identifier: GPL-2.0
/* Srinivasan et al.: nine applications on chips qualified at different temperatures. */
#include <math.h>

#include "lib/util.h"
#include "study/papers/experiment.h"
#include "study/papers/rig.h"

#define TARGET_FIT	4000
#define MECHANISMS	4

/* The module's default interval. The warm-up is ten of the heat sink's time constants. */
#define INTERVAL_S	0.1
#define WARM_UP_S	600
#define MEASURED_S	600

#define GIVEN \
	"each application's power at 4 GHz and 1 V, and the range of 2.5 to 5 GHz\n" \
	"leakage, and its growth with temperature\n" \
	"the hottest application near 400 K\n" \
	"the four mechanisms, with 4000 FIT split evenly over them\n"

#define ASSUMED \
	"one temperature for the whole core: that of its hottest spot\n" \
	"constant power, and the same activity factor in every application\n" \
	"speed in proportion to frequency, voltage as f^0.42206, steps of 10 MHz\n" \
	"45 C around the heat sink, and thermal cycles from 25 C\n"

static const double qual_temps_k[] = { 325, 345, 370, 400 };

/* Watts are from the paper's table 2, and gains in percent from its text, by qual_temps_k. */
static const struct application {
	const char *name;
	double watts;
	double paper_gain[ARRAY_SIZE(qual_temps_k)];
} applications[] = {
	{ "MPGdec", 36.5, { NAN, NAN, 0, NAN } },
	{ "MP3dec", 34.7, { -26, NAN, 0, 10 } },
	{ "H263enc", 30.8, { NAN, NAN, NAN, NAN } },
	{ "bzip2", 23.9, { NAN, NAN, 4, NAN } },
	{ "gzip", 23.4, { NAN, NAN, NAN, NAN } },
	{ "twolf", 15.6, { NAN, NAN, 13, 19 } },
	{ "art", 17.0, { NAN, NAN, NAN, NAN } },
	{ "equake", 20.9, { NAN, NAN, NAN, NAN } },
	{ "ammp", 19.7, { NAN, NAN, NAN, NAN } },
};

/* LB_MONITOR stands for the paper's base processor, which stays at 4 GHz. */
static struct rig_result play(const struct chip *chip, const struct application *application,
			      enum lb_policy policy)
{
	const struct rig_setup setup = {
		.chip = chip, .model = LB_MODEL_RAMP, .policy = policy, .interval_s = INTERVAL_S,
	};
	double base_c = chip->ambient_c +
			application->watts * (chip->die_k_per_w + chip->sink_k_per_w);
	struct rig *rig = rig_new(&setup);

	rig->core.power_factor = rig_power_factor(chip, rig_qual_step(chip), base_c);
	if (policy == LB_MONITOR)
		rig->core.limit_step = rig_qual_step(chip);
	rig_run(rig, WARM_UP_S);
	rig_mark_warm(rig);
	rig_run(rig, MEASURED_S);
	return rig_finish(rig);
}

/* Plays, and puts the result under keys that start with @run. Returns the mean frequency. */
static double put_run(json_t *row, const char *run, const struct chip *chip,
		      const struct application *application, enum lb_policy policy)
{
	static const char *const keys[MECHANISMS] = {
		[LB_EM] = "em_fit", [LB_SM] = "sm_fit", [LB_TDDB] = "tddb_fit", [LB_TC] = "tc_fit",
	};
	struct rig_result result = play(chip, application, policy);
	double khz = result.speed * chip_top(chip)->khz;

	paper_put_for(row, run, "mhz", khz / 1e3);
	paper_put_for(row, run, "peak_temp_k", result.peak_temp_c + KELVIN_AT_0_C);
	paper_put_for(row, run, "fit", result.rates[LB_POOLED] * TARGET_FIT);
	for (int i = 0; i < MECHANISMS; i++)
		paper_put_for(row, run, keys[i], result.rates[i] * TARGET_FIT / MECHANISMS);
	return khz;
}

static void add_cases(struct chip *chip, json_t *rows,
		      void (*fill)(json_t *row, const struct chip *chip,
				   const struct application *application, size_t qual))
{
	for (size_t qual = 0; qual < ARRAY_SIZE(qual_temps_k); qual++) {
		chip->qual_temp_c = qual_temps_k[qual] - KELVIN_AT_0_C;
		for (size_t i = 0; i < ARRAY_SIZE(applications); i++) {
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
	double khz = put_run(row, "p_drm", chip, application, LB_P_DRM);

	json_put_number(row, "gain_percent", 100 * (khz / chip->qual_khz - 1));
	json_put_number(row, "paper_gain_percent", application->paper_gain[qual]);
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
		"The frequency at which p_drm holds 4000 FIT, and the gain over 4 GHz. More\n"
		"FIT than that means that even 2500 MHz wears too fast.\n",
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
		{ "p_drm_mhz", { "", "MHz" }, 0 },
		{ "p_drm_peak_temp_k", { "peak", "K" }, 1 },
		{ "p_drm_fit", { "", "FIT" }, 0 },
		{ "gain_percent", { "gain", "%" }, 1 },
		{ "paper_gain_percent", { "paper's", "%" }, 0 },
		{}
	},
	.run = run_drm,
};

static void fill_fit(json_t *row, const struct chip *chip, const struct application *application,
		     size_t qual __attribute__((unused)))
{
	put_run(row, "base", chip, application, LB_MONITOR);
	put_run(row, "p_drm", chip, application, LB_P_DRM);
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
		"Failures in 10^9 hours at a fixed 4 GHz (base) and under p_drm, from\n"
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
		{ "p_drm_em_fit", { "p_drm", "em" }, 0 },
		{ "p_drm_sm_fit", { "p_drm", "sm" }, 0 },
		{ "p_drm_tddb_fit", { "p_drm", "tddb" }, 0 },
		{ "p_drm_tc_fit", { "p_drm", "tc" }, 0 },
		{}
	},
	.run = run_fit,
};

static void fill_dtm(json_t *row, const struct chip *chip, const struct application *application,
		     size_t qual __attribute__((unused)))
{
	put_run(row, "p_drm", chip, application, LB_P_DRM);
	put_run(row, "dtm", chip, application, LB_DTM);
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
