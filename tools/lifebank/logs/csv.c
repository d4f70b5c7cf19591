// SPDX-License-Identifier: GPL-2.0
/* Our own CSV, and any other table whose columns have names. */
#include <stdlib.h>
#include <string.h>

#include "input/words.h"
#include "lib/output.h"
#include "lib/util.h"
#include "logs/names.h"

static int csv_matches(struct log *log __attribute__((unused)))
{
	return 1;
}

static int apply_option(struct log *log, struct sensor *sensors, enum quantity quantity)
{
	const struct table *table = log->table;
	const char *name = log->options.column[quantity];
	int column = table_find(table, name);

	if (column < 0) {
		char *names = table_names(table);

		report("%s: no column is called '%s'; there are %s", log->text->name, name, names);
		free(names);
		return -1;
	}
	for (int i = 0; i < table->columns; i++) {
		if (sensors[i].quantity == quantity)
			sensors[i].rank = 0;
	}
	sensors[column] = chip_sensor(quantity, unit_named(table->column[column].words, quantity), 1);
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
			note(&log->text->notes, "columns by cpu were left out beside those by core");
		}
	}
}

/* "cpu" or "sensor" names the row's core only if the first two rows have one time. */
static int find_core_column(struct log *log, int *column)
{
	static const char *const names[] = {
		"core", "core_id", "cpu_id", "cpu", "sensor", "zone", "name", "label", "host",
	};
	double time_s = 1;
	size_t sure = 3;

	if (log->timeline.column >= 0 &&
	    (timeline_rewind(&log->timeline) || timeline_next(&log->timeline, &time_s) < 0 ||
	     timeline_next(&log->timeline, &time_s) < 0))
		return -1;
	*column = -1;
	for (size_t i = 0; *column < 0 && i < (time_s ? sure : ARRAY_SIZE(names)); i++)
		*column = table_find(log->table, names[i]);
	return 0;
}

static int csv_open(struct log *log)
{
	const struct table *table = log->table;
	struct sensor *sensors;
	int core_column;

	if (find_core_column(log, &core_column))
		return -1;
	sensors = sensors_new(log);
	for (int i = 0; i < table->columns; i++) {
		if (i != log->timeline.column && i != log->timeline.day_column)
			sensors[i] = sensor_named(table->column[i].words);
	}
	drop_threads(log, sensors);
	for (int quantity = 0; quantity < LOG_QUANTITIES; quantity++) {
		if (log->options.column[quantity] && apply_option(log, sensors, quantity)) {
			free(sensors);
			return -1;
		}
	}
	if (core_column >= 0 && sensors[core_column].rank)
		core_column = -1;
	log->by_hand = true;
	return columns_open(log, sensors, core_column);
}

const struct log_format csv_format = {
	.name = "csv", .matches = csv_matches, .open = csv_open, COLUMN_READER
};
