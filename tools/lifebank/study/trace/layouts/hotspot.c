// SPDX-License-Identifier: GPL-2.0
/* HotSpot's temperature trace: the blocks of a floorplan, and a row of each step's temperatures. */
#include <string.h>

#include "lib/number.h"
#include "study/trace/layout.h"

/* As in the examples that come with HotSpot 7. */
#define DEFAULT_INTERVAL_S	0.01
/* A power trace has the same shape, and always has blocks under so many watts. */
#define COOLEST_C		10

static int first_row(struct input *input)
{
	return table_rewind(input->table) ?: table_next(input->table);
}

int hotspot_matches(struct input *input)
{
	const struct table *table = input->table;
	char delimiter = table->shape.delimiter;
	int figures = 0;

	if (!table->shape.header || input->timeline.column >= 0 ||
	    input->options->need != TRACE_TEMP || *input->options->column[TRACE_TEMP])
		return 0;
	if (strcasestr(input->text->name, ".ttrace"))
		return 1;
	if (table_find(table, "Icache") >= 0 && table_find(table, "Dcache") >= 0)
		return 1;
	if ((delimiter != '\t' && delimiter != ROW_BLANKS) || table->columns < 2)
		return 0;
	if (first_row(input) < 0)
		return -1;
	for (int i = 0; i < table->columns; i++) {
		struct number number;

		if (sensor_named(table->column[i].words).rank)
			return 0;
		figures += number_scan(table_cell(table, i), &number) && number.mark;
	}
	return 4 * figures > 3 * table->columns;
}

static int check_first_row(struct input *input)
{
	struct table *table = input->table;
	int kelvin = 0;

	if (first_row(input) < 0)
		return -1;
	for (int i = 0; i < table->columns; i++) {
		double value = 0;
		int got = table_number(table, i, &value);

		if (got < 0)
			return -1;
		if (got && value < COOLEST_C && !input->options->format)
			return table_error(table, i, "looks like power, not temperature; %s",
					   "give the .ttrace, or insist with --format hotspot");
		if (got && kelvin && kelvin != (value > 200 ? 1 : -1))
			return table_error(table, i, "is not in the unit of the columns before it");
		if (got)
			kelvin = value > 200 ? 1 : -1;
	}
	return 0;
}

int hotspot_describe(struct input *input, struct sensor *sensors)
{
	if (check_first_row(input))
		return -1;
	for (int i = 0; i < input->table->columns; i++) {
		sensors[i] = chip_sensor(TRACE_TEMP, UNIT_UNKNOWN, i != input->timeline.column);
		sensors[i].core = i;
	}
	input->length_s = DEFAULT_INTERVAL_S;
	if (!input->options->interval_s && input->timeline.column < 0)
		note(&input->text->notes, "rows were taken as %s apart; %s",
		     human_time(DEFAULT_INTERVAL_S), "give HotSpot's sampling_intvl as --interval");
	return 0;
}
