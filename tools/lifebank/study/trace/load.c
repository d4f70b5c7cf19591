// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/output.h"
#include "lib/util.h"
#include "study/trace/load.h"
#include "study/trace/table/table.h"
#include "study/trace/table/words.h"
#include "study/trace/trace.h"

/* Shares. One above the first is a counter's mistake, if no other passes the second. */
#define ABSURD		10
#define ABOUT_FULL	1.1

static int compare(const void *a, const void *b)
{
	double left = *(const double *)a, right = *(const double *)b;

	return (left > right) - (left < right);
}

/* Sorts @values. */
static double take_quantile(double *values, size_t count, double rank)
{
	double place = rank * (count - 1), value;
	size_t below = place;

	qsort(values, count, sizeof(*values), compare);
	value = values[below];
	if (below + 1 < count)
		value += (place - below) * (values[below + 1] - value);
	return value;
}

double load_quantile(const struct load *load, double rank)
{
	__scoped double *copy = xcalloc(load->count, sizeof(*copy));

	memcpy(copy, load->demand, load->count * sizeof(*copy));
	return take_quantile(copy, load->count, rank);
}

/* Of the whole machine: the file's own figure, or the mean of its cores'; NAN if there is none. */
static double demand_of(const struct trace *trace)
{
	double sum = 0, count = 0;

	if (trace->whole.column[TRACE_BUSY])
		return trace->whole.value[TRACE_BUSY] / 100;
	for (int i = 0; i < trace->cores; i++) {
		if (!isnan(trace->core[i].value[TRACE_BUSY])) {
			sum += trace->core[i].value[TRACE_BUSY];
			count++;
		}
	}
	return count ? sum / count / 100 : NAN;
}

static int read_rows(struct load *load, struct trace *trace)
{
	size_t room = fmin(trace->frames, LOAD_MAX_ROWS);
	double demand = 0;
	int got;

	load->time_s = xcalloc(room + 1, sizeof(*load->time_s));
	load->demand = xcalloc(room + 1, sizeof(*load->demand));
	while ((got = trace_next(trace)) > 0) {
		size_t row = load->count++;
		double now = demand_of(trace);

		if (row == LOAD_MAX_ROWS || load->count * load->cores > LOAD_MAX_CORE_VALUES)
			return report("%s: more than the limit of %d rows, or %d loads of cores",
				      trace->name, LOAD_MAX_ROWS, LOAD_MAX_CORE_VALUES);
		demand = isnan(now) ? demand : now;
		load->demand[row] = demand;
		load->time_s[row + 1] = fmax(load->time_s[row] + trace->length_s,
					     nextafter(load->time_s[row], INFINITY));
		if (load->cores)
			load->core_demand = xgrow(load->core_demand, row,
						  load->cores * sizeof(float));
		/* A core with no reading is offline, unless the whole row has none. */
		for (int i = 0; i < load->cores; i++) {
			double percent = trace->core[i].value[TRACE_BUSY];

			load->core_demand[row * load->cores + i] = !isnan(percent) ? percent / 100 :
								   isnan(now) ? demand : 0;
		}
	}
	return got ?: load->count ? 0 : report("%s: no time passes while it has a load", trace->name);
}

static void drop_absurd(struct load *load)
{
	size_t absurd = 0;

	for (size_t i = 0; i < load->count; i++) {
		if (load->demand[i] > ABOUT_FULL && load->demand[i] <= ABSURD)
			return;
		absurd += load->demand[i] > ABSURD;
	}
	if (!absurd || absurd > 1 + load->count / 100 || load->count < 5)
		return;
	for (size_t i = 0; i < load->count; i++) {
		if (load->demand[i] > ABSURD)
			load->demand[i] = i ? load->demand[i - 1] : 0;
	}
	note(&load->notes, "%zu load reading%s far above all others; the load before holds", absurd,
	     absurd == 1 ? " is" : "s are");
}

/* The trace's usual step is a histogram's. Here all steps are at hand. */
static void find_step(struct load *load, bool last_holds)
{
	size_t steps = load->count - (last_holds && load->count > 1);
	__scoped double *step = xcalloc(steps, sizeof(*step));

	for (size_t i = 0; i < steps; i++)
		step[i] = load->time_s[i + 1] - load->time_s[i];
	load->step_s = take_quantile(step, steps, 0.5);
	if (steps < load->count)
		load->time_s[load->count] = fmax(load->time_s[steps] + load->step_s,
						 nextafter(load->time_s[steps], INFINITY));
}

static int refuse_hosts(const struct trace *trace)
{
	__scoped char *names = NULL;

	for (int i = 0; i < trace->hosts; i++)
		list_name(&names, trace_host_name(trace, i) ?: "", i, trace->hosts);
	return report("%s: it has the load of %d hosts, %s; choose one with --host", trace->name,
		      trace->hosts, names);
}

static int read_trace(struct load *load, struct trace *trace, bool by_core)
{
	if (trace->hosts > 1)
		return refuse_hosts(trace);
	if (trace_select(trace, 0))
		return -1;
	load->cores = by_core && trace->cores > 1 ? trace->cores : 0;
	if (read_rows(load, trace))
		return -1;
	load->gap_s = trace->gap_s;
	load->column = xstrdup(trace->whole.column[TRACE_BUSY] ?: trace->core->column[TRACE_BUSY]);
	trace_describe(trace, &load->notes);
	notes_copy(&load->notes, &trace->notes, NULL);
	drop_absurd(load);
	find_step(load, trace->last_holds);
	return 0;
}

int load_read(struct load *load, const char *path, const struct load_options *options)
{
	struct load_options given = options ? *options : (struct load_options){ 0 };
	struct trace *trace = trace_open((char *[]){ (char *)path }, 1, &(struct trace_options){
		.need = TRACE_BUSY, .by_core = given.by_core, .host = given.host,
		.interval_s = given.step_s, .max_gap_s = given.max_gap_s,
		.time_column = given.time_column, .column[TRACE_BUSY] = { given.column },
	});
	int result;

	*load = (struct load){ 0 };
	result = trace ? read_trace(load, trace, given.by_core) : -1;
	trace_close(trace);
	if (result)
		load_free(load);
	return result;
}

void load_free(struct load *load)
{
	free(load->time_s);
	free(load->demand);
	free(load->core_demand);
	free(load->column);
	notes_free(&load->notes);
	*load = (struct load){ 0 };
}
