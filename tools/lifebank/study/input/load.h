/* SPDX-License-Identifier: GPL-2.0 */
/* A load trace: demand over time, from our own CSV or from a monitoring system's. */
#ifndef LIFEBANK_INPUT_LOAD_H
#define LIFEBANK_INPUT_LOAD_H

#include "lib/text.h"

#define LOAD_MAX_ROWS		20000000
#define LOAD_DEFAULT_STEP_S	300

/**
 * struct load_options - all may be zero, and so may the pointer to them
 * @column: the name of the column to read, instead of the one that looks like load
 * @step_s: take rows to be this far apart, whatever times they have
 */
struct load_options {
	const char *column;
	double step_s;
};

/**
 * struct load - row i holds from @time_s[i] to @time_s[i + 1]
 * @count: how many rows, at least 1
 * @time_s: @count + 1 times, from 0 and strictly rising; the last row lasts @step_s
 * @demand: a share of full speed: 1 is 100%, and some traces go above it
 * @step_s: the median time between rows
 * @column: the name of the column that was read
 * @notes: what was assumed; show them, with notes_report() or otherwise
 */
struct load {
	size_t count;
	double *time_s;
	double *demand;
	double step_s;
	char *column;
	struct notes notes;
};

/* These return 0, or -1 with nothing to free. */
int load_read(struct load *load, const char *path, const struct load_options *options);
int load_read_text(struct load *load, struct text *text, const struct load_options *options);
void load_free(struct load *load);

static inline double load_duration_s(const struct load *load)
{
	return load->time_s[load->count];
}

/* The demand that a share @rank of the rows, 0 to 1, do not exceed. */
double load_quantile(const struct load *load, double rank);

#endif
