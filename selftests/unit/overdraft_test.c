// SPDX-License-Identifier: GPL-2.0
/*
 * The first promise, over seeded random chips, loads, settings and wrong
 * profiles: the balance never falls under zero by more than one sample's wear.
 * OVERDRAFT_CASES=N in the environment runs more cases.
 */
#include <stdlib.h>

#include "test.h"

#include "lib/wear_options.h"
#include "made_up_load.h"
#include "study/sim/run.h"

#define CASES	100
#define SAMPLES	12000

struct trial {
	u64 seed;
	struct chip chip;
	struct lb_config config;
	struct sim_core core;
	double interval_s, jitter;
	double spell_samples, duty, demand;
	long left;
};

static bool chance(struct trial *trial, double share)
{
	return random_in(&trial->seed, 0, 1) < share;
}

static void make_steps(struct trial *trial)
{
	struct chip *chip = &trial->chip;
	u64 *seed = &trial->seed;
	double top_khz = random_in(seed, 1e6, 5e6), low = random_in(seed, 0.15, 0.6);
	double exponent = random_in(seed, 0.2, 1), floor_volts = random_in(seed, 0.4, 0.8);

	chip->nr_steps = random_scale(seed, 2, 200);
	chip->voltage_exponent = -1;
	for (unsigned int i = 0; i < chip->nr_steps; i++) {
		double speed = low + (1 - low) * i / (chip->nr_steps - 1);

		chip->steps[i].khz = top_khz * speed;
		chip->steps[i].volts = fmax(floor_volts, 1.2 * pow(speed, exponent));
	}
}

static void make_chip(struct trial *trial)
{
	struct chip *chip = &trial->chip;
	u64 *seed = &trial->seed;
	double k_per_w = random_in(seed, 30, 85), in_die = random_in(seed, 0.1, 1);

	make_steps(trial);
	chip->dynamic_w = 1;
	chip->leakage_w = chance(trial, 0.5) ? random_in(seed, 0, 0.15) : 0;
	chip->leakage_temp_c = 100;
	chip->leakage_per_k = 0.017;
	chip->ambient_c = random_in(seed, 20, 50);
	chip->die_k_per_w = k_per_w * in_die;
	chip->die_tau_s = random_scale(seed, 0.003, 30);
	chip->sink_k_per_w = k_per_w * (1 - in_die);
	chip->sink_tau_s = random_scale(seed, 1, 300);
}

static void make_config(struct trial *trial, enum lb_policy policy)
{
	static const enum lb_model models[] = { LB_MODEL_RAMP, LB_MODEL_EM, LB_MODEL_DATASHEET };
	struct lb_settings settings;
	u64 *seed = &trial->seed;

	lb_settings_init(&settings);
	lb_settings_load_model(&settings, models[(int)random_in(seed, 0, 3)]);
	settings.policy = policy;
	settings.budget = chance(trial, 0.25) ? LB_BUDGET_STRICT : LB_BUDGET_POOLED;
	settings.qual_temp_mc = random_in(seed, 55000, 100000);
	settings.max_temp_mc = chance(trial, 0.2) ? settings.qual_temp_mc + 10000 : 0;
	settings.target_life_days = settings.design_life_days * random_scale(seed, 0.4, 2.5);
	settings.hot_phase_s = chance(trial, 0.3) ? 0 : random_scale(seed, 1, 1e6);
	settings.headroom_percent = chance(trial, 0.3) ? 400 : random_in(seed, 0, 50);
	settings.interval_ms = random_scale(seed, 10, 10000);
	lb_config_build(&trial->config, &settings);
	trial->interval_s = settings.interval_ms / 1e3;
}

/* A profile of pure noise, which claims up to a year's experience. */
static void mislead(struct trial *trial)
{
	struct lb_profile *profile = &trial->core.control.profile;
	u64 *seed = &trial->seed;
	double most = chance(trial, 0.5) ? 0.02 : 1;

	profile->age_ns = random_scale(seed, 1e9, 3e16);
	trial->core.control.phase.length_ns = random_scale(seed, 1e7, 1e15);
	for (int fact = 0; fact < LB_FACTS; fact++) {
		profile->mean[fact] = random_in(seed, 0, most) * LB_FACT_ONE;
		for (int hour = 0; hour < LB_WEEK_HOURS; hour++) {
			profile->week[hour].facts[fact] = random_in(seed, 0, most) * U8_MAX;
			profile->week[hour].seen = 3;
			profile->day[hour % LB_DAY_HOURS] = profile->week[hour];
		}
	}
}

/* The promise is for chips that can keep it: the lowest step must leave some income. */
static bool make_trial(struct trial *trial, enum lb_policy policy)
{
	const struct lb_config *config = &trial->config;
	struct lb_point point = { .busy_ppm = LB_PPM };
	struct lb_qual qual;
	u64 rates[LB_BUDGETS], rate;

	make_chip(trial);
	make_config(trial, policy);
	if (chip_steady_temp_c(&trial->chip, trial->chip.nr_steps - 1, 1) > 149)
		return false;
	qual = sim_qual(&trial->chip, 0, 0);
	if (chance(trial, 0.5))
		lb_qual_set(&qual, qual.freq_khz, 0);
	point.temp_mc = chip_steady_temp_c(&trial->chip, 0, 1) * 1e3;
	point.freq_khz = trial->chip.steps[0].khz;
	point.voltage_uv = trial->chip.steps[0].volts * 1e6;
	rate = lb_wear_rates(config, &qual, &point, rates);
	for (int i = 0; config->settings.budget == LB_BUDGET_STRICT && i < config->term_count; i++)
		rate = lb_max(rate, rates[config->terms[i].id]);

	sim_core_init(&trial->core, &trial->chip, config, &qual, trial->interval_s);
	if (chance(trial, 0.5))
		mislead(trial);
	trial->jitter = chance(trial, 0.5) ? random_in(&trial->seed, 0, 0.9) : 0;
	trial->spell_samples = random_scale(&trial->seed, 1, 3000);
	trial->duty = random_in(&trial->seed, 0.2, 1);
	return ratio_to_double(rate) < 0.95 * ratio_to_double(config->income);
}

static double next_demand(struct trial *trial)
{
	if (trial->left-- <= 0) {
		trial->left = trial->spell_samples * random_scale(&trial->seed, 0.2, 5);
		trial->demand = chance(trial, trial->duty) ? 1 :
				pow(random_in(&trial->seed, 0, 1), 3);
	}
	return trial->demand;
}

/* Returns whether the policy ever had to hold the core back. */
static bool run_trial(struct trial *trial, u64 number)
{
	const struct lb_config *config = &trial->config;
	struct sim_core *core = &trial->core;
	bool strict = config->settings.budget == LB_BUDGET_STRICT;
	double dearest_ns = 0;
	bool capped = false;

	for (int i = 0; i < SAMPLES; i++) {
		u64 rate;
		s64 balance_ns;

		if (trial->jitter)
			sim_core_set_interval(core, trial->interval_s *
					      (1 + trial->jitter * random_in(&trial->seed, -1, 1)));
		sim_core_step(core, next_demand(trial));
		capped |= core->served < core->demand;
		rate = core->account.rates[LB_POOLED];
		for (int id = 0; strict && id < LB_POOLED; id++)
			rate = lb_max(rate, core->account.rates[id]);

		/* The dearest sample since the balance was last in the black. */
		balance_ns = lb_tightest_ns(&core->account.bank.totals, config);
		dearest_ns = balance_ns >= 0 ? 0 :
			     fmax(dearest_ns, ratio_to_double(rate) * core->interval_ns);
		if (balance_ns < -dearest_ns)
			fail_msg("case %llu, sample %d: %g s overdrawn, and a sample cost %g s",
				 number, i, -balance_ns / 1e9, dearest_ns / 1e9);
	}
	return capped;
}

static void never_overdraws(enum lb_policy policy)
{
	const char *wanted = getenv("OVERDRAFT_CASES");
	long count = wanted ? strtol(wanted, NULL, 10) : CASES;
	long done = 0, capped = 0;
	static struct trial trial;

	for (u64 number = 0; done < count; number++) {
		u64 seed = (number * LB_POLICIES + policy) * 0x9e3779b97f4a7c15;

		trial = (struct trial){ .seed = seed };
		if (!make_trial(&trial, policy))
			continue;
		capped += run_trial(&trial, number);
		done++;
	}
	/* Chips that never need a cap would prove nothing. */
	assert_true(capped > count / 2);
}

TEST(s_drm_never_overdraws)
{
	never_overdraws(LB_S_DRM);
}

TEST(p_drm_never_overdraws)
{
	never_overdraws(LB_P_DRM);
}

TEST(auto_never_overdraws)
{
	never_overdraws(LB_AUTO);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(s_drm_never_overdraws),
		cmocka_unit_test(p_drm_never_overdraws),
		cmocka_unit_test(auto_never_overdraws),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
