// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/number.h"
#include "lib/output.h"
#include "lib/util.h"
#include "study/input/load.h"
#include "study/input/timeline.h"
#include "study/input/words.h"

/* A thousand processors' worth: more than that is some other quantity. */
#define MAX_PERCENT	100000
#define LONG_STEPS	10

#define LOAD_WORDS	"load util utilization utilisation usage busy demand cpuutilization"
#define PERCENT_WORDS	"percent pct perc percentage"
#define OTHER_WORDS	"mem memory ram swap disk io net network gpu idle iowait steal cores " \
			"capacity hz khz mhz ghz temp temperature c v w power id"

/* How much a name suggests the load of a processor; 0 if it suggests something else. */
static int load_likeness(const char *words)
{
	if (!strcmp(words, "load percent"))
		return 100;
	if (words_have(words, OTHER_WORDS))
		return 0;
	return 1 + 4 * words_have(words, "cpu processor") + 4 * words_have(words, LOAD_WORDS) +
	       2 * words_have(words, PERCENT_WORDS) + words_have(words, "value total");
}

static int guess_column(struct table *table, const struct timeline *timeline)
{
	int best = -1, most = 0, equals = 0;
	char *names;

	if (table_next(table) < 0)
		return -1;
	for (int i = 0; i < table->columns; i++) {
		int likeness = load_likeness(table->column[i].words);
		struct number number;

		if (i == timeline->column || i == timeline->day_column ||
		    (likeness == 1 && !number_scan(table_cell(table, i), &number)))
			continue;
		if (likeness > most) {
			most = likeness;
			best = i;
			equals = 0;
		} else if (likeness && likeness == most) {
			equals++;
		}
	}
	if (best >= 0 && !equals)
		return table_rewind(table) ?: best;

	names = table_names(table);
	report("%s: cannot tell which column is the load, of %s; head them time_s and load_percent",
	       table->text->name, names);
	free(names);
	return -1;
}

/* How many rows were of some kind, and the line of the first. */
struct tally {
	long count, line;
};

static void count_row(struct tally *tally, const struct text *text)
{
	if (!tally->count++)
		tally->line = text->number;
}

static int add_row(struct load *load, const struct text *text, double time_s, double value)
{
	if (load->count == LOAD_MAX_ROWS)
		return text_error(text, "more rows than the limit of %d", LOAD_MAX_ROWS);
	load->time_s = xgrow(load->time_s, load->count, sizeof(double));
	load->demand = xgrow(load->demand, load->count, sizeof(double));
	load->time_s[load->count] = time_s;
	load->demand[load->count++] = value;
	return 0;
}

/* @step_s is 0 to go by @timeline. */
static int read_rows(struct load *load, struct timeline *timeline, int column, double step_s)
{
	struct table *table = timeline->table;
	struct text *text = table->text;
	struct tally empty = {}, repeated = {};
	double value = 0, time_s = 0;
	int got;

	while ((got = step_s ? table_next(table) : timeline_next(timeline, &time_s)) > 0) {
		got = table_number(table, column, &value);
		if (got < 0)
			return -1;
		if (value < 0 || value > MAX_PERCENT)
			return table_error(table, column, "is not a load from 0 to %d%%",
					   MAX_PERCENT);
		if (!got)
			count_row(&empty, text);
		if (step_s) {
			time_s = load->count * step_s;
		} else if (load->count && time_s == load->time_s[load->count - 1]) {
			count_row(&repeated, text);
			load->count--;
		}
		if (add_row(load, text, time_s, value))
			return -1;
	}
	if (got)
		return -1;
	if (empty.count == (long)load->count + repeated.count)
		return report("%s: column '%s' has no values", text->name, load->column);
	if (empty.count)
		note(&text->notes, "%ld row%s no load, from line %ld; the load before holds",
		     empty.count, empty.count == 1 ? " has" : "s have", empty.line);
	if (repeated.count)
		note(&text->notes, "%ld row%s the time before, first on line %ld; the last holds",
		     repeated.count, repeated.count == 1 ? " repeats" : "s repeat", repeated.line);
	return 0;
}

static int compare(const void *a, const void *b)
{
	double left = *(const double *)a, right = *(const double *)b;

	return (left > right) - (left < right);
}

/* Sorts and frees @values. */
static double take_quantile(double *values, size_t count, double rank)
{
	double place = rank * (count - 1), value;
	size_t below = place;

	qsort(values, count, sizeof(*values), compare);
	value = values[below];
	if (below + 1 < count)
		value += (place - below) * (values[below + 1] - value);
	free(values);
	return value;
}

double load_quantile(const struct load *load, double rank)
{
	double *copy = xcalloc(load->count, sizeof(*copy));

	memcpy(copy, load->demand, load->count * sizeof(*copy));
	return take_quantile(copy, load->count, rank);
}

static void close_times(struct load *load, struct notes *notes, double step_s)
{
	size_t steps = load->count - 1, gaps = 0;
	double end_s;

	load->step_s = step_s ?: LOAD_DEFAULT_STEP_S;
	if (steps && !step_s) {
		double *step = xcalloc(steps, sizeof(*step));

		for (size_t i = 0; i < steps; i++)
			step[i] = load->time_s[i + 1] - load->time_s[i];
		load->step_s = take_quantile(step, steps, 0.5);
	}
	end_s = load->time_s[steps] + load->step_s;
	load->time_s = xgrow(load->time_s, load->count, sizeof(double));
	load->time_s[load->count] = fmax(end_s, nextafter(load->time_s[steps], INFINITY));

	for (size_t i = 0; i < steps; i++)
		gaps += load->time_s[i + 1] - load->time_s[i] > LONG_STEPS * load->step_s;
	if (gaps)
		note(notes, "%zu row%s over %d times the usual %s, until the next row", gaps,
		     gaps == 1 ? " holds" : "s hold", LONG_STEPS, human_time(load->step_s));
}

static void scale_to_shares(struct load *load, struct notes *notes, const char *words)
{
	bool percent = words_have(words, PERCENT_WORDS);
	double most = 0;

	for (size_t i = 0; i < load->count; i++)
		most = fmax(most, load->demand[i]);
	if (!percent && !words_have(words, "share fraction ratio")) {
		percent = most > 1;
		note(notes, "'%.80s' names no unit, and was read as %s", load->column,
		     percent ? "percent" : "a share from 0 to 1");
	}
	for (size_t i = 0; percent && i < load->count; i++)
		load->demand[i] /= 100;
}

static int read_table(struct load *load, struct table *table, const struct load_options *options)
{
	struct notes *notes = &table->text->notes;
	double step_s = options->step_s;
	struct timeline timeline;
	int column;

	if (timeline_open(&timeline, table, NULL))
		return -1;
	column = options->column ? table_require(table, options->column) :
				   guess_column(table, &timeline);
	if (column < 0)
		return -1;
	load->column = xstrdup(table->column[column].name);
	if (!step_s && timeline.column < 0) {
		step_s = LOAD_DEFAULT_STEP_S;
		note(notes, "no column holds a time, so rows were taken as %.0f s apart", step_s);
	}
	if (read_rows(load, &timeline, column, step_s))
		return -1;
	close_times(load, notes, step_s);
	scale_to_shares(load, notes, table->column[column].words);
	return 0;
}

int load_read_text(struct load *load, struct text *text, const struct load_options *options)
{
	static const struct load_options defaults;
	struct table *table = table_open(text);
	int failed;

	*load = (struct load){ 0 };
	failed = !table || read_table(load, table, options ?: &defaults);
	table_close(table);
	if (failed) {
		load_free(load);
		return -1;
	}
	load->notes = text->notes;
	text->notes.count = 0;
	return 0;
}

int load_read(struct load *load, const char *path, const struct load_options *options)
{
	struct text *text = text_open(path);
	int result = -1;

	*load = (struct load){ 0 };
	if (text)
		result = load_read_text(load, text, options);
	text_close(text);
	return result;
}

void load_free(struct load *load)
{
	free(load->time_s);
	free(load->demand);
	free(load->column);
	notes_free(&load->notes);
	*load = (struct load){ 0 };
}
