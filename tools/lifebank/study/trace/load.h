/* SPDX-License-Identifier: GPL-2.0 */
/* The load in a trace, held in memory, with its gaps left out. */
#ifndef LIFEBANK_TRACE_LOAD_H
#define LIFEBANK_TRACE_LOAD_H

#include "lib/text.h"

#define LOAD_MAX_ROWS		20000000
#define LOAD_MAX_CORE_VALUES	100000000

/**
 * struct load_options - all may be zero, and so may the pointer to them
 * @column: the name of the column or series to read, instead of the one that is clearly load
 * @step_s: take rows to be this far apart, whatever times they have
 * @host: the one to read, in a file with several
 * @time_column: the name of the column of times
 * @max_gap_s: a longer step between rows is a gap
 * @by_core: also keep each core's load, where the file has it
 */
struct load_options {
	const char *column;
	double step_s;
	const char *host, *time_column;
	double max_gap_s;
	bool by_core;
};

/**
 * struct load - row i holds from @time_s[i] to @time_s[i + 1]
 * @count: how many rows, at least 1
 * @time_s: @count + 1 times, from 0 and strictly rising
 * @demand: of the whole machine, as a share of full speed: 1 is 100%, and some go above it
 * @cores: how many the file has a load for; 0 if under two, or without @by_core
 * @core_demand: core c of row i is at [i * @cores + c]
 * @step_s: the median time between rows
 * @gap_s: the time that was left out
 * @column: the name of the column that was read, or of the first of them
 * @notes: the columns used and what was assumed; show them, with notes_report() or otherwise
 */
struct load {
	size_t count;
	double *time_s;
	double *demand;
	int cores;
	float *core_demand;
	double step_s, gap_s;
	char *column;
	struct notes notes;
};

/* Returns 0, or -1 with nothing to free. */
int load_read(struct load *load, const char *path, const struct load_options *options);
void load_free(struct load *load);

static inline double load_duration_s(const struct load *load)
{
	return load->time_s[load->count];
}

/* The demand that a share @rank of the rows, 0 to 1, do not exceed. */
double load_quantile(const struct load *load, double rank);

#endif
