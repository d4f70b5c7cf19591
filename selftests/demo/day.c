// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: day [TRACE [COLUMN]]
 *
 * Print the day that the demo plays, as shell assignments: a made-up server's,
 * or one out of a load trace.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "day.h"
#include "lib/output.h"
#include "lib/util.h"
#include "study/trace/load.h"

/* About what the board's chip sustains at its qualification temperature. */
#define HOT_DEMAND	0.85
#define NIGHT_S		(8 * SECONDS_PER_HOUR)
#define MAX_CANDIDATES	10000

static void make_up_day(double *demand)
{
	static const int percent_at_hour[25] = {
		22, 16, 12, 10, 10, 14, 25, 45, 80, 100, 100, 100, 100,
		100, 100, 100, 100, 100, 100, 100, 70, 50, 38, 28, 22,
	};

	for (int step = 0; step < STEPS; step++) {
		const int *at = &percent_at_hour[step / STEPS_PER_HOUR];
		double part = (double)(step % STEPS_PER_HOUR) / STEPS_PER_HOUR;

		demand[step] = (at[0] + (at[1] - at[0]) * part) / 100;
	}
	fputs("The load is a made-up server's: a quiet night, then flat out from 9 to 19.\n",
	      stderr);
}

/* @work_s[i] is the demand of all rows before row i. */
struct trace {
	struct load load;
	double *work_s;
};

static double work_until(const struct trace *trace, double time_s)
{
	const struct load *load = &trace->load;
	size_t low = 0, high = load->count;

	while (high - low > 1) {
		size_t middle = (low + high) / 2;

		if (load->time_s[middle] <= time_s)
			low = middle;
		else
			high = middle;
	}
	return trace->work_s[low] + load->demand[low] * (time_s - load->time_s[low]);
}

static double mean_demand(const struct trace *trace, double from_s, double length_s)
{
	return (work_until(trace, from_s + length_s) - work_until(trace, from_s)) / length_s;
}

/* The bank starts empty, so the day with most to show starts quietly and gets busy. */
static double choose_start_s(const struct trace *trace)
{
	double last_s = load_duration_s(&trace->load) - SECONDS_PER_DAY;
	double stride_s = fmax(SECONDS_PER_HOUR, last_s / MAX_CANDIDATES);
	double best = -INFINITY, best_s = 0;

	for (int i = 0; i * stride_s <= last_s; i++) {
		double start_s = i * stride_s;
		double score = mean_demand(trace, start_s + NIGHT_S, SECONDS_PER_DAY - NIGHT_S) -
			       mean_demand(trace, start_s, NIGHT_S) / 2;

		if (score > best) {
			best = score;
			best_s = start_s;
		}
	}
	return best_s;
}

/* Demand becomes a share of @full, and no more than all of it. */
static void scale_trace(struct trace *trace, double full)
{
	struct load *load = &trace->load;

	trace->work_s = xcalloc(load->count + 1, sizeof(*trace->work_s));
	for (size_t i = 0; i < load->count; i++) {
		load->demand[i] = fmin(1, load->demand[i] / full);
		trace->work_s[i + 1] = trace->work_s[i] +
				       load->demand[i] * (load->time_s[i + 1] - load->time_s[i]);
	}
}

static void cut_day(const struct trace *trace, double *demand)
{
	double duration_s = load_duration_s(&trace->load), start_s = choose_start_s(trace);
	double step_s = fmin(duration_s, SECONDS_PER_DAY) / STEPS;

	for (int step = 0; step < STEPS; step++)
		demand[step] = mean_demand(trace, start_s + step * step_s, step_s);
	if (duration_s < SECONDS_PER_DAY)
		fprintf(stderr, "The trace's %s are stretched to a day.\n", human_time(duration_s));
	else
		fprintf(stderr, "The load is the day that starts %s into the trace's %s.\n",
			human_time(start_s), human_time(duration_s));
}

static int read_day(const char *path, const char *column, double *demand)
{
	struct load_options options = { .column = column };
	struct trace trace;
	double full;

	if (load_read(&trace.load, path, &options))
		return -1;
	notes_report(&trace.load.notes, path);
	full = load_quantile(&trace.load, 0.99);
	if (full <= 0)
		full = load_quantile(&trace.load, 1);
	if (full <= 0) {
		load_free(&trace.load);
		return report("%s: the load is 0 throughout, so there is nothing to play", path);
	}

	scale_trace(&trace, full);
	cut_day(&trace, demand);
	fprintf(stderr, "A load of %.3g%% in the trace counts as full speed.\n", full * 100);
	free(trace.work_s);
	load_free(&trace.load);
	return 0;
}

int main(int argc, char **argv)
{
	double demand[STEPS] = { 0 };
	int hot_steps = 0;

	if (argc < 2)
		make_up_day(demand);
	else if (read_day(argv[1], argv[2], demand))
		return 1;

	printf("STEP_MS=%d\nINTERVAL_MS=%d\nDEMAND=(", STEP_MS, INTERVAL_MS);
	for (int step = 0; step < STEPS; step++) {
		printf(" %.1f", fmax(0, demand[step]) * 100);
		hot_steps += demand[step] > HOT_DEMAND;
	}
	printf(" )\nHOT_PHASE_S=%d\n", 1 + hot_steps * STEP_MS / 1000);
	return 0;
}
