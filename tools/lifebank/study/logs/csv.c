// SPDX-License-Identifier: GPL-2.0
/* Our own CSV, and any other table whose columns have names. */
#include <stdlib.h>
#include <string.h>

#include "lib/util.h"
#include "study/trace/table/words.h"
#include "study/logs/names.h"

#define SURE_KEYS	"core package socket"
#define LIKELY_KEYS	"id cpu die sensor zone name label host hostname machine server node device"

static int csv_matches(struct log *log __attribute__((unused)))
{
	return 1;
}

static int apply_option(struct log *log, struct sensor *sensors, enum quantity quantity)
{
	const struct table *table = log->table;
	int column = table_require(table, log->options.column[quantity]);

	if (column < 0)
		return -1;
	for (int i = 0; i < table->columns; i++) {
		if (sensors[i].quantity == quantity)
			sensors[i].rank = 0;
	}
	sensors[column] =
		chip_sensor(quantity, old_unit_named(table->column[column].words, quantity), 1);
	return 0;
}

/* Beside "core 0", "cpu 0" is a thread, and the table does not say of which core. */
static void drop_threads(struct log *log, struct sensor *sensors)
{
	bool cores = false;

	for (int i = 0; i < log->table->columns; i++)
		cores |= sensors[i].rank && sensors[i].core != ANYWHERE &&
			 !strcmp(sensors[i].kind, "core");
	for (int i = 0; cores && i < log->table->columns; i++) {
		if (sensors[i].rank && sensors[i].core != ANYWHERE &&
		    !strcmp(sensors[i].kind, "cpu")) {
			sensors[i].rank = 0;
			note(&log->text->notes,
			     "columns by cpu were left out beside those by core");
		}
	}
}

/*
 * "cpu" may as well be a load, and "name" anything. They name the row's core
 * only if the first two rows have one time, or count from 0 there.
 */
static int find_keys(struct log *log, const struct sensor *sensors, struct keys *keys)
{
	struct table *table = log->table;
	int cpu = table_find(table, "cpu");
	double time_s = 1;
	bool in_turn;

	if (log->timeline.column < 0)
		cpu = -1;
	else if (timeline_rewind(&log->timeline) || timeline_next(&log->timeline, &time_s) < 0)
		return -1;
	in_turn = cpu >= 0 && !strcmp(table_cell(table, cpu), "0");
	if (log->timeline.column >= 0 && timeline_next(&log->timeline, &time_s) < 0)
		return -1;
	in_turn = !time_s || (in_turn && !strcmp(table_cell(table, cpu), "1"));

	for (int i = 0; i < table->columns && keys->count < MAX_KEYS; i++) {
		const char *words = table->column[i].words;

		if (!*words || sensors[i].rank)
			continue;
		if ((words_within(words, SURE_KEYS " id") && words_have(words, SURE_KEYS)) ||
		    (in_turn && words_within(words, SURE_KEYS " " LIKELY_KEYS)))
			keys->column[keys->count++] = i;
	}
	return 0;
}

/* Copied from lm-sensors, "Package id 0" and the "Core 0" beside it are temperatures. */
static bool has_coretemp_labels(const struct table *table)
{
	return table_find(table, "Package id 0") >= 0;
}

static struct sensor sensor_of(const struct column *column, bool coretemp)
{
	struct sensor sensor = old_sensor_named(column->words);
	char *words;

	if (sensor.rank || !coretemp || old_number_after(column->words, "core package") == ANYWHERE)
		return sensor;
	words = xasprintf("%s temp", column->words);
	sensor = old_sensor_named(words);
	free(words);
	return sensor;
}

static int csv_open(struct log *log)
{
	const struct table *table = log->table;
	struct sensor *sensors = sensors_new(log);
	bool coretemp = has_coretemp_labels(table);
	struct keys keys = { 0 };
	int failed = 0;

	for (int i = 0; i < table->columns; i++) {
		if (i != log->timeline.column && i != log->timeline.day_column)
			sensors[i] = sensor_of(&table->column[i], coretemp);
	}
	drop_threads(log, sensors);
	for (int quantity = 0; quantity < LOG_QUANTITIES && !failed; quantity++)
		failed = log->options.column[quantity] && apply_option(log, sensors, quantity);
	if (failed || find_keys(log, sensors, &keys)) {
		free(sensors);
		return -1;
	}
	log->by_hand = true;
	log->takes_turns = keys.count;
	return old_columns_open(log, sensors, &keys);
}

const struct log_format csv_format = {
	.name = "csv", .matches = csv_matches, .open = csv_open, COLUMN_READER
};
