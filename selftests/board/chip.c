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
	double f, v;	/* as ratios to the qualification point */
	double busy;
	bool boost;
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
	uint64_t busy_ns = chip->page->wires.cpu[cpu].busy_ns - chip->counted[cpu].busy_ns;

	if (busy_ns > step_ns)
		busy_ns = step_ns;
	chip->counted[cpu].busy_ns += busy_ns;
	return (double)busy_ns / step_ns;
}

static uint64_t take(uint64_t *counted, uint64_t now)
{
	uint64_t before = *counted;

	*counted = now;
	return now - before;
}

/* Turbo is part of the qualification point, and overdrive is not. */
static void set_speed(struct stress *s, const struct machine *machine, unsigned int cpu, double khz)
{
	const struct cluster *cluster = cluster_of(machine, cpu);
	const struct step *stock = stock_step(cluster);

	s->f = khz / 1e3 / (machine->turbo_mhz ?: stock->mhz);
	s->v = pow(s->f, VOLTAGE_EXPONENT);
	s->boost = khz > stock->mhz * 1e3;
	for (const struct step *step = cluster->steps; step->uv && step->mhz * 1e3 >= khz; step++)
		s->v = (double)step->uv / stock->uv;
}

/* A core is as busy as its busiest thread, and does that thread's work. */
static struct stress read_core(struct chip *chip, unsigned int index, uint64_t step_ns)
{
	const struct board_wires *wires = &chip->page->wires;
	struct board_core *core = &chip->page->core[index];
	struct stress s = { .qual_k = chip->page->settings.qual_c + 273.15 };
	unsigned int first = index * wires->threads;
	double cycles = 0;

	for (unsigned int cpu = first; cpu < first + wires->threads; cpu++) {
		s.busy = fmax(s.busy, busy_share(chip, cpu, step_ns));
		cycles = fmax(cycles, take(&chip->counted[cpu].cycles, wires->cpu[cpu].cycles));
	}
	core->sums.work_s += cycles / 1e3 / wires->cpu[first].top_khz;
	set_speed(&s, chip->machine, first, core->khz);
	return s;
}

static double power(const struct stress *s)
{
	return s->busy * s->v * s->v * s->f;
}

static void advance_core(struct board_core *core, const struct board_settings *set,
			 struct stress *s, double sink_power, double step_s)
{
	double felt = (1 - set->shared) * power(s) + set->shared * sink_power;
	double before_c = core->temp_c, goal_c = set->idle_c + set->rise_c * felt;
	struct board_sums *sums = &core->sums;

	if (isnan(core->held_c))
		core->temp_c = goal_c + (before_c - goal_c) * exp(-step_s / set->tau_s);
	else
		core->temp_c = core->held_c;
	s->temp_k = (before_c + core->temp_c) / 2 + 273.15;
	core->rate = set->em_only != 0 ? em_rate(s) : ramp_rate(s);

	sums->elapsed_s += step_s;
	sums->age_s += core->rate * step_s;
	sums->balance_s += (set->income - core->rate) * step_s;
	sums->min_balance_s = fmin(sums->min_balance_s, sums->balance_s);
	sums->busy_s += s->busy * step_s;
	sums->boost_s += s->boost * s->busy * step_s;
	sums->peak_c = fmax(sums->peak_c, core->temp_c);
}

static unsigned int count_cores(const struct chip *chip)
{
	return chip->page->wires.cpus / chip->page->wires.threads;
}

static unsigned int zone_of(const struct chip *chip, unsigned int core)
{
	if (chip->machine->wiring == WIRED_BY_DEVICE_TREE)
		return cluster_of(chip->machine, core) - chip->machine->clusters;
	return core * chip->page->wires.zones / count_cores(chip);
}

static unsigned int sink_of(const struct chip *chip, unsigned int core)
{
	return chip->machine->wiring == WIRED_BY_DEVICE_TREE ? 0 : zone_of(chip, core);
}

/* Each zone shows its hottest core. */
static void update_zones(struct chip *chip)
{
	struct board_page *page = chip->page;

	for (unsigned int zone = 0; zone < page->wires.zones; zone++) {
		double hottest_c = -INFINITY;

		for (unsigned int i = 0; i < count_cores(chip); i++)
			if (zone_of(chip, i) == zone)
				hottest_c = fmax(hottest_c, page->core[i].temp_c);
		page->wires.zone_dk[zone] = BOARD_DK_AT_0_C + lround(hottest_c * 10);
	}
}

static void reset(struct chip *chip)
{
	const struct machine *machine = chip->machine;
	struct board_page *page = chip->page;

	page->settings = (struct board_settings){
		.idle_c = machine->idle_c, .rise_c = machine->rise_c, .shared = machine->shared,
		.tau_s = 10, .qual_c = 90, .income = 1, .tick_ms = BOARD_TICK_MS,
	};
	for (unsigned int i = 0; i < BOARD_MAX_CPUS; i++) {
		page->core[i] = (struct board_core){ .held_c = NAN, .temp_c = machine->idle_c };
		chip->counted[i].busy_ns = page->wires.cpu[i].busy_ns;
	}
	chip_read_clocks(chip);
}

void chip_read_clocks(struct chip *chip)
{
	struct board_page *page = chip->page;

	for (unsigned int i = 0; i < count_cores(chip); i++)
		page->core[i].khz = board_core_khz(&page->wires, i * page->wires.threads);
}

void chip_power_on(struct chip *chip)
{
	struct board_wires *wires = &chip->page->wires;

	for (unsigned int cpu = 0; cpu < wires->cpus; cpu++) {
		const struct cluster *cluster = cluster_of(chip->machine, cpu);

		wires->cpu[cpu].clock = cpu;
		if (cpu && cluster == cluster_of(chip->machine, cpu - 1))
			wires->cpu[cpu].clock = wires->cpu[cpu - 1].clock;
		wires->cpu[cpu].khz = stock_step(cluster)->mhz * 1000;
		wires->cpu[cpu].top_khz = (chip->machine->turbo_mhz ?: cluster->steps->mhz) * 1000;
	}
	wires->base_khz = wires->cpu[0].khz;
	reset(chip);
	update_zones(chip);
}

void chip_advance(struct chip *chip, uint64_t now_ns)
{
	struct board_page *page = chip->page;
	double sink_power[BOARD_MAX_CPUS] = { 0 }, sink_cores[BOARD_MAX_CPUS] = { 0 };
	struct stress stress[BOARD_MAX_CPUS];
	unsigned int cores = count_cores(chip);
	uint64_t step_ns = now_ns - page->model_ns;
	uint32_t restart = page->restart;

	if (now_ns <= page->model_ns)
		return;
	if (restart == BOARD_RESTART_ALL)
		reset(chip);
	for (unsigned int i = 0; i < cores; i++) {
		stress[i] = read_core(chip, i, step_ns);
		sink_power[sink_of(chip, i)] += power(&stress[i]);
		sink_cores[sink_of(chip, i)]++;
	}
	for (unsigned int i = 0; i < cores; i++) {
		unsigned int sink = sink_of(chip, i);

		advance_core(&page->core[i], &page->settings, &stress[i],
			     sink_power[sink] / sink_cores[sink], step_ns / 1e9);
		if (restart)
			page->core[i].sums = (struct board_sums){ 0 };
	}
	update_zones(chip);
	if (restart)
		page->restart = 0;
	page->model_ns = now_ns;
}
