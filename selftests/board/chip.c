// SPDX-License-Identifier: GPL-2.0
/*
 * The board's silicon: a first-order thermal model, and a sum of wear in
 * doubles. Tests hold the module against this sum, so nothing here may come
 * from lifebank's core.
 */
#include <math.h>

#include "chip.h"

#define BOLTZMANN_EV_K		8.617333262e-5
#define VOLTAGE_EXPONENT	0.42206
#define AMBIENT_K		298.15
#define STRESS_FREE_K		500.0

struct stress {
	double temp_k, qual_k;
	double f, v;	/* as ratios to the top */
	double busy;
};

static double arrhenius(const struct stress *s, double ev)
{
	return exp(ev / BOLTZMANN_EV_K * (1 / s->qual_k - 1 / s->temp_k));
}

static double oxide(double temp_k)
{
	return exp(-(0.759 - 66.8 / temp_k - 8.37e-4 * temp_k) / (BOLTZMANN_EV_K * temp_k));
}

static double em_rate(const struct stress *s)
{
	return s->busy * s->f * s->v * arrhenius(s, 1.0) * s->qual_k / s->temp_k;
}

static double ramp_rate(const struct stress *s)
{
	double t = s->temp_k, q = s->qual_k;
	double em = s->busy * pow(s->f * s->v, 1.1) * arrhenius(s, 0.9);
	double sm = pow((STRESS_FREE_K - t) / (STRESS_FREE_K - q), 2.5) * arrhenius(s, 0.9);
	double tddb = pow(s->v, 78 - 0.081 * t) * oxide(t) / oxide(q);
	double tc = pow(fmax(0, t - AMBIENT_K) / (q - AMBIENT_K), 2.35);

	return (em + sm + tddb + tc) / 4;
}

/* The load reports in slices, so what does not fit this step waits for the next. */
static double busy_share(struct chip *chip, unsigned int cpu, uint64_t step_ns)
{
	uint64_t busy_ns = chip->page->busy_ns[cpu] - chip->counted_busy_ns[cpu];

	if (busy_ns > step_ns)
		busy_ns = step_ns;
	chip->counted_busy_ns[cpu] += busy_ns;
	return (double)busy_ns / step_ns;
}

static void add_to_sums(struct board_core *core, const struct stress *s, double income,
			double step_s)
{
	struct board_sums *sums = &core->sums;

	sums->elapsed_s += step_s;
	sums->age_s += core->rate * step_s;
	sums->balance_s += (income - core->rate) * step_s;
	sums->min_balance_s = fmin(sums->min_balance_s, sums->balance_s);
	sums->busy_s += s->busy * step_s;
	sums->work_s += s->busy * s->f * step_s;
	sums->peak_c = fmax(sums->peak_c, core->temp_c);
}

/* A core runs as fast as its fastest thread asks, and is as busy as its busiest. */
static void advance_core(struct chip *chip, unsigned int index, uint64_t step_ns)
{
	const struct board_settings *set = &chip->page->settings;
	struct board_core *core = &chip->page->core[index];
	unsigned int threads = chip->page->threads;
	struct stress s = { .qual_k = set->qual_c + 273.15 };
	double step_s = step_ns / 1e9, before_c = core->temp_c, goal_c;

	core->khz = 0;
	for (unsigned int cpu = index * threads; cpu < (index + 1) * threads; cpu++) {
		core->khz = fmax(core->khz, BOARD_TOP_KHZ - chip->pstate[cpu] * BOARD_STEP_KHZ);
		s.busy = fmax(s.busy, busy_share(chip, cpu, step_ns));
	}
	s.f = core->khz / BOARD_TOP_KHZ;
	s.v = pow(s.f, VOLTAGE_EXPONENT);

	goal_c = set->idle_c + set->rise_c * s.busy * s.v * s.v * s.f;
	if (isnan(core->held_c))
		core->temp_c = goal_c + (before_c - goal_c) * exp(-step_s / set->tau_s);
	else
		core->temp_c = core->held_c;

	s.temp_k = (before_c + core->temp_c) / 2 + 273.15;
	core->rate = set->em_only != 0 ? em_rate(&s) : ramp_rate(&s);
	add_to_sums(core, &s, set->income, step_s);
}

/* The zones divide the cores among them, and each shows its hottest. */
static void update_zones(struct board_page *page)
{
	unsigned int cores = page->cpus / page->threads;

	for (unsigned int zone = 0; zone < page->zones; zone++) {
		double hottest_c = -INFINITY;

		for (unsigned int i = 0; i < cores; i++)
			if (i * page->zones / cores == zone)
				hottest_c = fmax(hottest_c, page->core[i].temp_c);
		page->zone_dk[zone] = BOARD_DK_AT_0_C + lround(hottest_c * 10);
	}
}

void chip_reset(struct chip *chip)
{
	struct board_page *page = chip->page;

	page->settings = (struct board_settings){
		.idle_c = 45, .rise_c = 60, .tau_s = 10, .qual_c = 90, .income = 1,
		.tick_ms = BOARD_TICK_MS,
	};
	for (unsigned int i = 0; i < BOARD_MAX_CPUS; i++) {
		page->core[i] = (struct board_core){
			.held_c = NAN, .temp_c = page->settings.idle_c, .khz = BOARD_TOP_KHZ,
		};
		chip->counted_busy_ns[i] = page->busy_ns[i];
	}
	update_zones(page);
}

void chip_advance(struct chip *chip, uint64_t now_ns)
{
	struct board_page *page = chip->page;
	uint32_t restart = page->restart;

	if (now_ns <= page->model_ns)
		return;
	if (restart == BOARD_RESTART_ALL)
		chip_reset(chip);
	for (unsigned int i = 0; i < page->cpus / page->threads; i++) {
		advance_core(chip, i, now_ns - page->model_ns);
		if (restart)
			page->core[i].sums = (struct board_sums){ 0 };
	}
	update_zones(page);
	if (restart)
		page->restart = 0;
	page->model_ns = now_ns;
}
