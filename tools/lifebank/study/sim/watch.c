// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <unistd.h>

#include "lib/output.h"
#include "lib/util.h"
#include "study/sim/watch.h"

/* A run shows its progress once it has taken this long, and then this often. */
#define QUIET_S			2
#define TERMINAL_EVERY_S	0.2
#define LOG_EVERY_S		5

#define CSV_HEADER "policy,time_s,load_percent,served_percent,busy_percent,temp_c," \
		   "freq_mhz,cap_mhz,voltage_v,rate,balance_s\n"

/* Sums over the steps of one CSV row. */
struct window {
	u64 steps;
	double start_s, demand, served, busy, temp_c, khz, cap_khz, volts, rate;
};

/**
 * struct watch - the context of a job's two callbacks
 * @csv: where rows go, or NULL
 * @steps_a_row: how many steps a row sums up
 * @window: the row in the making
 * @balance_s: after the last step
 * @policy: the one that is running
 * @history: its charts, or NULL
 * @runs: how many policies there are to run
 * @runs_done: and how many have been
 * @next_word_s: when progress is next shown, by now_s()
 * @line_open: a terminal shows a line of progress that has yet to be wiped
 */
struct watch {
	FILE *csv;
	u64 steps_a_row;
	struct window window;
	double balance_s;
	enum sim_policy policy;
	struct sim_history *history;
	int runs, runs_done;
	double next_word_s;
	bool line_open;
};

static void write_row(struct watch *watch)
{
	const struct window *sum = &watch->window;
	double steps = sum->steps;

	if (!sum->steps)
		return;
	fprintf(watch->csv, "%s,%.12g,%.3f,%.3f,%.3f,%.3f,%.1f,%.1f,%.4f,%.6g,%.6f\n",
		sim_policy_names[watch->policy], sum->start_s, 100 * sum->demand / steps,
		100 * sum->served / steps, 100 * sum->busy / steps, sum->temp_c / steps,
		sum->khz / steps / 1e3, sum->cap_khz / steps / 1e3, sum->volts / steps,
		sum->rate / steps, watch->balance_s);
	watch->window = (struct window){ 0 };
}

/* The chip as one core: its hottest, its most worn, and otherwise the mean by capacity. */
static struct window chip_now(const struct sim_machine *machine, double *balance_s)
{
	struct window now = { .temp_c = -INFINITY };
	const struct sim_unit *unit;
	s64 balance_ns = S64_MAX;

	for_each_unit(unit, machine) {
		const struct sim_core *core = &unit->core;

		now.demand += unit->capacity * core->demand;
		now.served += unit->capacity * core->served;
		now.busy += unit->capacity * core->busy;
		now.khz += unit->capacity * core->khz[core->step];
		now.cap_khz += unit->capacity * core->khz[core->cap_step];
		now.volts += unit->capacity * core->chip->steps[core->step].volts;
		now.temp_c = sim_max(now.temp_c, core->temp_c);
		now.rate = sim_max(now.rate, ratio_to_double(core->account.rates[LB_POOLED]));
		balance_ns = lb_min(balance_ns, sim_unit_balance_ns(unit));
	}
	*balance_s = balance_ns / 1e9;
	return now;
}

static void add_to_row(struct watch *watch, const struct window *now, double time_s)
{
	struct window *sum = &watch->window;

	if (!sum->steps++)
		sum->start_s = time_s;
	sum->demand += now->demand;
	sum->served += now->served;
	sum->busy += now->busy;
	sum->temp_c += now->temp_c;
	sum->khz += now->khz;
	sum->cap_khz += now->cap_khz;
	sum->volts += now->volts;
	sum->rate += now->rate;
	if (sum->steps >= watch->steps_a_row)
		write_row(watch);
}

static void watch_step(void *context, const struct sim_machine *machine, double time_s)
{
	struct watch *watch = context;
	struct sim_history *history = watch->history;
	struct window now = chip_now(machine, &watch->balance_s);
	double interval_s = machine->job->interval_s;

	if (watch->csv)
		add_to_row(watch, &now, time_s);
	if (!history)
		return;
	series_add(&history->temp_c, time_s, interval_s, now.temp_c);
	series_add(&history->freq_mhz, time_s, interval_s, now.khz / 1e3);
	series_add(&history->voltage_v, time_s, interval_s, now.volts);
	series_add(&history->balance_s, time_s, interval_s, watch->balance_s);
}

static void show_progress(void *context, double done)
{
	struct watch *watch = context;
	int percent = 100 * (watch->runs_done + done) / watch->runs;

	if (now_s() < watch->next_word_s)
		return;
	watch->line_open = isatty(STDERR_FILENO);
	fprintf(stderr, "lifebank: %d%% done, simulating %s%s", percent,
		sim_policy_names[watch->policy], watch->line_open ? "\033[K\r" : "\n");
	watch->next_word_s = now_s() + (watch->line_open ? TERMINAL_EVERY_S : LOG_EVERY_S);
}

void sim_run_watched(struct comparison *sim, FILE *csv, double csv_step_s)
{
	struct sim_job job = sim->job;
	struct watch watch = {
		.csv = csv,
		.steps_a_row = fmin(fmax(1, round(csv_step_s / job.interval_s)), 0x1p62),
		.next_word_s = now_s() + QUIET_S,
	};

	job.watch = csv || sim->histories ? watch_step : NULL;
	job.progress = show_progress;
	job.context = &watch;
	for (int policy = 0; policy < SIM_POLICIES; policy++)
		watch.runs += sim->ran[policy];
	if (csv)
		fputs(CSV_HEADER, csv);

	for (watch.policy = 0; watch.policy < SIM_POLICIES; watch.policy++) {
		if (!sim->ran[watch.policy])
			continue;
		watch.history = sim->histories ? &sim->histories[watch.policy] : NULL;
		job.missions = watch.policy == sim->featured ? sim->job.missions : NULL;
		sim_run(&job, watch.policy, &sim->results[watch.policy]);
		if (csv)
			write_row(&watch);
		watch.runs_done++;
	}
	if (watch.line_open)
		fputs("\033[K", stderr);
}
