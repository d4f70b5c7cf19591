// SPDX-License-Identifier: GPL-2.0
/* Lu et al. on servers: one long cool phase, and then one long hot phase. */
#include <math.h>

#include "lib/util.h"
#include "study/papers/experiment.h"
#include "study/papers/lu.h"
#include "study/papers/rig.h"

/* Ten time constants of the heat sink, where it has one. */
#define WARM_UP_SAMPLES	1000

/**
 * struct square_wave - a workload
 * @period_s: both phases together
 * @interval_s: between samples
 * @cool_share: of the period
 * @cool_c: where the cool phase settles; it is busy at the qualification frequency
 */
struct square_wave {
	double period_s;
	double interval_s;
	double cool_share;
	double cool_c;
};

/* Measures the hot phase, whose true length p_drm is told. */
static struct rig_result play(const struct chip *chip, const struct square_wave *wave,
			      enum lb_policy policy)
{
	const struct rig_setup setup = {
		.chip = chip, .model = LB_MODEL_EM, .policy = policy,
		.interval_s = wave->interval_s,
		.hot_phase_s = lrint(wave->period_s * (1 - wave->cool_share)),
	};
	struct rig *rig = rig_new(&setup);

	rig->core.limit_step = rig_qual_step(chip);
	rig->core.power_factor = rig_power_factor(chip, rig->core.limit_step, wave->cool_c);
	rig_run(rig, WARM_UP_SAMPLES * wave->interval_s);
	rig_mark_warm(rig);
	rig_run(rig, wave->period_s - setup.hot_phase_s);

	rig->core.limit_step = chip->nr_steps - 1;
	rig->core.power_factor = 1;
	rig_mark(rig);
	rig_run(rig, setup.hot_phase_s);
	return rig_finish(rig);
}

/* The load of the paper's web server follows the day. */
static const struct square_wave slow_wave = { .period_s = SECONDS_PER_DAY, .interval_s = 1 };

static void add_equation5_row(const struct chip *chip, json_t *rows, double cool_share,
			      double cooler_k)
{
	struct square_wave wave = slow_wave;
	double top_mhz = chip_top(chip)->khz / 1e3;
	json_t *row = paper_row(rows);
	struct rig_result dtm, p_drm;

	wave.cool_share = cool_share;
	wave.cool_c = chip->qual_temp_c - cooler_k;
	dtm = play(chip, &wave, LB_DTM);
	p_drm = play(chip, &wave, LB_P_DRM);
	json_put_number(row, "cool_share", cool_share);
	json_put_number(row, "cooler_k", cooler_k);
	json_put_number(row, "dtm_mhz", dtm.speed * top_mhz);
	json_put_number(row, "p_drm_mhz", p_drm.speed * top_mhz);
	json_put_number(row, "speedup_percent", 100 * (p_drm.speed / dtm.speed - 1));
	json_put_number(row, "p_drm_min_balance_s", p_drm.min_balance_s);
}

static void run_equation5(struct chip *chip, json_t *rows)
{
	static const double cool_shares[] = { 0.3, 0.5, 0.6, 0.75, 0.9 };
	static const double cooler_k[] = { 5, 10, 20, 40 };

	for (size_t i = 0; i < ARRAY_SIZE(cool_shares); i++)
		for (size_t j = 0; j < ARRAY_SIZE(cooler_k); j++)
			add_equation5_row(chip, rows, cool_shares[i], cooler_k[j]);
}

const struct experiment lu_equation5 = {
	.name = "lu-equation5",
	.summary = "the speed that a cool phase buys, by its length and depth",
	.paper = LU_PAPER,
	.section = "VI.B",
	.chip = "lu-analytic",
	.legend =
		"The mean frequency of the hot phase, and how much faster p_drm is than dtm.\n",
	.paper_finds =
		"over 5% where the cool phase is over half of the time and over 20 K cooler\n"
		"the gain grows faster than the cool share, and hardly at all past 20 K\n",
	.given =
		"55 + 1.85 f^3 C with f in GHz, qualified at 3 GHz, and no thermal lag\n"
		"electromigration at 1 eV\n",
	.assumed =
		"voltage in proportion to frequency, and a cool phase that is busy at 3 GHz\n"
		"steps of 10 MHz from 1.5 to 3.6 GHz\n"
		"a period of a day, sampled every second\n",
	.columns = (const struct paper_column[]){
		{ "cool_share", { "cool", "share" }, 2 },
		{ "cooler_k", { "cooler", "by K" }, 0 },
		{ "dtm_mhz", { "dtm", "MHz" }, 0 },
		{ "p_drm_mhz", { "p_drm", "MHz" }, 0 },
		{ "speedup_percent", { "speed-up", "%" }, 2 },
		{}
	},
	.run = run_equation5,
};

/* The slow-downs that the paper's text gives, in percent. */
static const struct server_case {
	double cool_share;
	double dtm, s_drm, p_drm;
} server_cases[] = {
	{ 0.5, NAN, NAN, NAN },
	{ 0.6, 16, NAN, 6 },
	{ 0.75, 13, 0, 0 },
};

static void add_server_rows(const struct chip *chip, json_t *rows, struct square_wave wave)
{
	for (size_t i = 0; i < ARRAY_SIZE(server_cases); i++) {
		const struct server_case *paper = &server_cases[i];
		struct rig_result dtm, s_drm, p_drm;
		json_t *row = paper_row(rows);

		wave.cool_share = paper->cool_share;
		wave.cool_c = LU_COOL_PROGRAM_C;
		dtm = play(chip, &wave, LB_DTM);
		s_drm = play(chip, &wave, LB_S_DRM);
		p_drm = play(chip, &wave, LB_P_DRM);
		json_object_set_new(row, "thermal_lag", json_boolean(chip->die_tau_s > 0));
		json_put_number(row, "cool_share", paper->cool_share);
		json_put_number(row, "dtm_slowdown_percent", slowdown_percent(dtm.speed));
		json_put_number(row, "s_drm_slowdown_percent", slowdown_percent(s_drm.speed));
		json_put_number(row, "p_drm_slowdown_percent", slowdown_percent(p_drm.speed));
		json_put_number(row, "s_drm_min_balance_s", s_drm.min_balance_s);
		json_put_number(row, "p_drm_min_balance_s", p_drm.min_balance_s);
		json_put_number(row, "paper_dtm_slowdown_percent", paper->dtm);
		json_put_number(row, "paper_s_drm_slowdown_percent", paper->s_drm);
		json_put_number(row, "paper_p_drm_slowdown_percent", paper->p_drm);
	}
}

static struct chip slowed(struct chip chip, double factor)
{
	chip.die_tau_s *= factor;
	chip.sink_tau_s *= factor;
	chip.switch_s *= factor;
	return chip;
}

/* The paper's whole run is a second, and hot_phase_s counts whole ones: so slow it all down. */
static void run_server(struct chip *chip, json_t *rows)
{
	const double factor = 100;
	const struct square_wave brief_wave = {
		.period_s = factor, .interval_s = LU_INTERVAL_S * factor,
	};
	const struct chip instant = slowed(*chip, 0), lagging = slowed(*chip, factor);

	add_server_rows(&instant, rows, slow_wave);
	add_server_rows(&lagging, rows, brief_wave);
}

const struct experiment lu_server = {
	.name = "lu-server",
	.summary = "a server's long cool phase, then its long hot phase",
	.paper = LU_PAPER,
	.section = "VI.A",
	.chip = "lu-server",
	.legend =
		"The slow-down of the hot phase, in percent. Without lag, the chip heats and\n"
		"changes frequency at once. With it, the run is as short as the paper's.\n",
	.paper_finds =
		"P_DRM is best, and S_DRM a little better than DTM\n"
		"at a cool share of 0.75, the bank pays for the whole hot phase\n",
	.given =
		LU_GIVEN
		"a run of about a second\n",
	.assumed =
		LU_ASSUMED
		"with lag, every time is multiplied by 100: hot_phase_s is in whole seconds\n"
		"without lag, a period of a day, sampled every second\n",
	.columns = (const struct paper_column[]){
		{ "thermal_lag", { "", "lag" }, 0 },
		{ "cool_share", { "cool", "share" }, 2 },
		{ "dtm_slowdown_percent", { "", "dtm" }, 2 },
		{ "s_drm_slowdown_percent", { "", "s_drm" }, 2 },
		{ "p_drm_slowdown_percent", { "", "p_drm" }, 2 },
		{ "paper_dtm_slowdown_percent", { "paper's", "DTM" }, 0 },
		{ "paper_s_drm_slowdown_percent", { "paper's", "S_DRM" }, 0 },
		{ "paper_p_drm_slowdown_percent", { "paper's", "P_DRM" }, 0 },
		{}
	},
	.run = run_server,
};
