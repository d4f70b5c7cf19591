// SPDX-License-Identifier: GPL-2.0
/* HotSpot's temperature trace: the blocks of a floorplan, and a row of each step's temperatures. */
#include <string.h>

#include "lib/number.h"
#include "lib/output.h"
#include "study/logs/names.h"

/* As in the examples that come with HotSpot 7. */
#define DEFAULT_INTERVAL_S	0.01
/* A power trace has the same shape, and always has blocks under so many watts. */
#define COOLEST_C		10

static int first_row(struct log *log)
{
	return table_rewind(log->table) ?: table_next(log->table);
}

static int hotspot_matches(struct log *log)
{
	const struct table *table = log->table;
	char delimiter = table->shape.delimiter;
	int figures = 0;

	if (!table->shape.header || log->timeline.column >= 0)
		return 0;
	if (strcasestr(log->text->name, ".ttrace"))
		return 1;
	if (table_find(table, "Icache") >= 0 && table_find(table, "Dcache") >= 0)
		return 1;
	if ((delimiter != '\t' && delimiter != ROW_BLANKS) || table->columns < 2)
		return 0;
	if (first_row(log) < 0)
		return -1;
	for (int i = 0; i < table->columns; i++) {
		struct number number;

		if (old_sensor_named(table->column[i].words).rank)
			return 0;
		figures += number_scan(table_cell(table, i), &number) && number.mark;
	}
	return 4 * figures > 3 * table->columns;
}

static int check_first_row(struct log *log)
{
	struct table *table = log->table;
	int kelvin = 0;

	if (first_row(log) < 0)
		return -1;
	for (int i = 0; i < table->columns; i++) {
		double value = 0;
		int got = table_number(table, i, &value);

		if (got < 0)
			return -1;
		if (got && value < COOLEST_C && !log->options.format)
			return table_error(table, i, "looks like power, not temperature; %s",
					   "give the .ttrace, or insist with --format hotspot");
		if (got && kelvin && kelvin != (value > 200 ? 1 : -1))
			return table_error(table, i, "is not in the unit of the columns before it");
		if (got)
			kelvin = value > 200 ? 1 : -1;
	}
	return 0;
}

static int hotspot_open(struct log *log)
{
	struct sensor *sensors;

	if (check_first_row(log))
		return -1;
	sensors = sensors_new(log);
	for (int i = 0; i < log->table->columns; i++) {
		sensors[i] = chip_sensor(LOG_TEMP, UNIT_UNKNOWN, i != log->timeline.column);
		sensors[i].core = i;
	}
	log->length_s = DEFAULT_INTERVAL_S;
	if (!log->options.interval_s && log->timeline.column < 0)
		note(&log->text->notes, "rows were taken as %s apart; %s",
		     human_time(DEFAULT_INTERVAL_S), "give HotSpot's sampling_intvl as --interval");
	return old_columns_open(log, sensors, NULL);
}

const struct log_format hotspot_format = {
	.name = "hotspot", .matches = hotspot_matches, .open = hotspot_open, COLUMN_READER
};
