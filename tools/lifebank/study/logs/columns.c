// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "lib/output.h"
#include "lib/util.h"
#include "study/trace/table/words.h"
#include "study/logs/places.h"
#include "study/logs/units.h"

#define MAX_KEY 100

/**
 * struct columns - a table being read as a log
 * @sensor: for each column
 * @reading: each column's value in this row
 * @sources: for each core; with @keys, one for all
 * @keys: name the core that a row is about
 * @named: how many cores they have named
 * @last_core: the one that they named last
 * @length_column: gives the duration of a row, or -1
 * @length_unit_s: its unit
 */
struct columns {
	struct sensor *sensor;
	double *reading;
	struct sources *sources;
	struct keys keys;
	int named, last_core;
	int length_column;
	double length_unit_s;
};

struct sensor *sensors_new(const struct log *log)
{
	return xcalloc(log->table->columns + 1, sizeof(struct sensor));
}

static int choose_clock(struct log *log, struct columns *state)
{
	const struct table *table = log->table;

	state->length_column = -1;
	if (log->options.interval_s)
		log->length_s = log->options.interval_s;
	log->stamped = log->timeline.column >= 0 && !log->options.interval_s;
	if (log->stamped)
		log->time_column = table->column[log->timeline.column].name;
	if (log->stamped || log->length_s)
		return 0;

	for (int i = 0; i < table->columns; i++) {
		state->length_unit_s = time_unit_named(table->column[i].words);
		if (state->length_unit_s && words_have(table->column[i].words, "duration")) {
			state->length_column = i;
			return 0;
		}
	}
	return report("%s:%ld: no column holds the time; call one time_s or duration_s, %s",
		      log->text->name, table_first_line(table),
		      "or give --time-column or --interval");
}

int old_columns_open(struct log *log, struct sensor *sensors, const struct keys *keys)
{
	struct columns *state = xcalloc(1, sizeof(*state));

	log->state = state;
	state->sensor = sensors;
	if (keys)
		state->keys = *keys;
	state->reading = xcalloc(log->table->columns + 1, sizeof(*state->reading));
	state->sources = old_places_assign(log, sensors);
	if (!state->sources || choose_clock(log, state))
		return -1;
	if (state->keys.count && (log->cores > 1 || !log->stamped))
		return report("%s: with a row for each '%s', give one temperature and the time",
			      log->text->name, log->table->column[state->keys.column[0]].name);
	return units_infer(log, sensors);
}

void old_columns_close(struct log *log)
{
	struct columns *state = log->state;

	free(state->sensor);
	free(state->reading);
	free(state->sources);
	free(state);
}

int old_columns_rewind(struct log *log)
{
	return timeline_rewind(&log->timeline);
}

int old_columns_next(struct log *log)
{
	const struct columns *state = log->state;
	int got;

	if (log->stamped)
		return timeline_next(&log->timeline, &log->time_s);
	got = table_next(log->table);
	if (got <= 0 || state->length_column < 0)
		return got;

	got = table_number(log->table, state->length_column, &log->length_s);
	if (got < 0)
		return -1;
	if (!got || log->length_s < 0)
		return table_error(log->table, state->length_column, "is not a duration");
	log->length_s *= state->length_unit_s;
	return 1;
}

static void fill_core(const struct columns *state, const struct sources *sources,
		      struct log_core *core)
{
	for (int quantity = 0; quantity < LOG_QUANTITIES; quantity++) {
		double value = NAN;

		for (int i = 0; i < sources->count[quantity]; i++) {
			double reading = state->reading[sources->column[quantity][i]];

			if (i && quantity == LOG_BUSY)
				value = log_join_threads(value, reading);
			else if (isnan(value) || reading > value)
				value = reading;
		}
		core->value[quantity] = value;
	}
	if (core->value[LOG_FREQ] > core->top_mhz)
		core->top_mhz = core->value[LOG_FREQ];
}

/* A number gets the name of its column before it, as in "package 1 core 0". */
static int name_row(const struct table *table, const struct keys *keys, char *name)
{
	for (int i = 0; i < keys->count; i++) {
		const char *cell = table_cell(table, keys->column[i]);
		const char *words = table->column[keys->column[i]].words;

		if (!*cell || strlen(cell) > MAX_KEY)
			return table_error(table, keys->column[i], "is not the name of a core");
		if (i)
			*name++ = ' ';
		if (!cell[strspn(cell, "0123456789")])
			name += sprintf(name, "%.*s ", (int)MIN(strcspn(words, " "), 20), words);
		name = stpcpy(name, cell);
	}
	return 0;
}

/* Returns the index of the core that the row names, or -1. Cores mostly come in turn. */
static int core_of_row(struct log *log, struct columns *state)
{
	char name[MAX_KEYS * (MAX_KEY + 24)];
	int core;

	if (name_row(log->table, &state->keys, name))
		return -1;
	for (int i = 1; i <= state->named; i++) {
		core = (state->last_core + i) % state->named;
		if (!strcmp(log->core[core].name, name))
			return core;
	}

	/* The first takes the place of the core that old_columns_open() found. */
	if (!state->named++) {
		free(log->core->name);
		log->core->name = xstrdup(name);
		return 0;
	}
	core = log_add_core(log, xstrdup(name));
	for (int quantity = 0; core > 0 && quantity < LOG_QUANTITIES; quantity++) {
		if (log->core->column[quantity])
			log_name_column(&log->core[core], quantity, log->core->column[quantity]);
	}
	return core;
}

int old_columns_take(struct log *log)
{
	struct columns *state = log->state;

	for (int i = 0; i < log->table->columns; i++) {
		const struct sensor *sensor = &state->sensor[i];
		double value = NAN;

		if (!sensor->rank)
			continue;
		if (table_number(log->table, i, &value) < 0)
			return -1;
		state->reading[i] = log_check(log, sensor->quantity,
					      old_unit_convert(sensor->unit, value));
	}
	if (!state->keys.count) {
		for (int i = 0; i < log->cores; i++)
			fill_core(state, &state->sources[i], &log->core[i]);
		return 0;
	}
	state->last_core = core_of_row(log, state);
	if (state->last_core < 0)
		return -1;
	fill_core(state, state->sources, &log->core[state->last_core]);
	return 0;
}
