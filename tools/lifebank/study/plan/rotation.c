// SPDX-License-Identifier: GPL-2.0
/* The choices are those of `lifebank level`, and the wear is the core's. */
#include <math.h>
#include <stdlib.h>

#include <lifebank/account.h>

#include "lib/output.h"
#include "lib/util.h"
#include "study/plan/heat.h"
#include "study/plan/rotation.h"

/* Enough that the last, uneven lap hardly counts. */
#define LAPS		16
#define LEAST_TURNS	512

#define PINNED		(-1)

/**
 * struct run - a simulation
 * @setup: what is simulated
 * @heat: how the cores heat each other
 * @idle_c: the temperature with no core busy
 * @extra_w: what a busy core adds, in @heat's terms
 * @cores: for the chooser
 * @accounts: for the wear models
 * @age_s: kept in doubles, since a harsh model would saturate the accounts
 * @temp_c: during the present period
 */
struct run {
	const struct rotation *setup;
	struct heat heat;
	double idle_c;
	double extra_w;
	struct level_core cores[HEAT_MAX_CORES];
	struct lb_account accounts[HEAT_MAX_CORES];
	double age_s[HEAT_MAX_CORES];
	double temp_c[HEAT_MAX_CORES];
};

/* A period is taken to be long against the time constants. Returns the hottest. */
static double settle(struct run *run)
{
	int n = run->setup->cores;
	double hottest_c = -INFINITY;

	for (int i = 0; i < n; i++)
		run->temp_c[i] = run->idle_c;
	for (int j = 0; j < n; j++) {
		for (int i = 0; i < n && run->cores[j].chosen; i++)
			run->temp_c[i] += run->heat.k_per_w[i * n + j] * run->extra_w;
	}
	for (int i = 0; i < n; i++)
		hottest_c = fmax(hottest_c, run->temp_c[i]);
	return hottest_c;
}

static void reset(struct run *run)
{
	for (int i = 0; i < run->setup->cores; i++) {
		run->cores[i] = (struct level_core){ .chosen = i < run->setup->busy };
		run->accounts[i] = (struct lb_account){ .qual = run->setup->qual };
		run->age_s[i] = 0;
	}
}

static void charge(struct run *run, int core)
{
	const struct rotation *setup = run->setup;
	bool busy = run->cores[core].chosen;
	const struct chip_step *step = busy ? chip_top(setup->chip) : setup->chip->steps;
	struct lb_sample sample = {
		.point.temp_mc = lround(run->temp_c[core] * 1000),
		.point.freq_khz = step->khz,
		.point.voltage_uv = lround(step->volts * 1e6),
		.point.busy_ppm = busy ? LB_PPM : 0,
		.dt_ns = llround(setup->period_s * 1e9),
	};

	lb_account_charge(&run->accounts[core], setup->config, &sample);
	run->age_s[core] += ratio_to_double(run->accounts[core].rates[LB_POOLED]) * setup->period_s;
	run->cores[core].balance_s = -run->age_s[core];
}

static int simulate(struct run *run, int method, struct rotation_result *result)
{
	const struct rotation *setup = run->setup;
	int n = setup->cores, turns = fmax(LEAST_TURNS, LAPS * ceil((double)n / setup->busy));
	double oldest_s = 0, total_s = 0;

	reset(run);
	for (int turn = 0; turn < turns; turn++) {
		if (method != PINNED)
			level_choose(run->cores, n, 0, setup->busy, method, turn);
		if (!(settle(run) * 1000 <= LB_TEMP_MAX_MC))
			return report("%s passes 150 C, where the wear models end",
				      setup->chip->name);
		for (int i = 0; i < n; i++)
			charge(run, i);
	}
	for (int i = 0; i < n; i++) {
		oldest_s = fmax(oldest_s, run->age_s[i]);
		total_s += run->age_s[i];
	}
	result->life_years = setup->config->settings.design_life_days * SECONDS_PER_DAY /
			     SECONDS_PER_YEAR * turns * setup->period_s / oldest_s;
	result->imbalance = oldest_s * n / total_s;
	return 0;
}

int rotation_simulate(const struct rotation *setup, struct rotation_result *pinned,
		      struct rotation_result levelled[NR_LEVEL_METHODS])
{
	const struct chip *chip = setup->chip;
	double busy_c = chip_steady_temp_c(chip, chip->nr_steps - 1, 1);
	struct run *run;
	int error;

	if (!isfinite(busy_c))
		return report("%s passes 150 C, where the wear models end", chip->name);
	run = xcalloc(1, sizeof(*run));
	run->setup = setup;
	heat_grid(&run->heat, setup->cores);
	/* The chip says how hot the hottest pinned core gets, and the grid how that spreads. */
	run->idle_c = chip_steady_temp_c(chip, 0, 0);
	run->extra_w = 1;
	reset(run);
	run->extra_w = (busy_c - run->idle_c) / (settle(run) - run->idle_c);

	error = simulate(run, PINNED, pinned);
	for (int method = 0; method < NR_LEVEL_METHODS && !error; method++)
		error = simulate(run, method, &levelled[method]);
	heat_free(&run->heat);
	free(run);
	return error;
}
