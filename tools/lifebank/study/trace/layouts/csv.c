// SPDX-License-Identifier: GPL-2.0
/* Tables whose columns have English names: our own CSV, and those that need little more. */
#include <stdlib.h>
#include <string.h>

#include "study/trace/layout.h"

/* What `lifebank log` and `lifebank mission` state about each core, beside its readings. */
static const struct {
	const char *name;
	enum quantity quantity;
	enum unit unit;
} ratings[] = {
	{ "max_freq_mhz", TRACE_FREQ, UNIT_MHZ },
	{ "qual_freq_mhz", TRACE_FREQ, UNIT_MHZ },
	{ "qual_voltage_v", TRACE_VOLTAGE, UNIT_VOLT },
};

/* Copied from lm-sensors, "Package id 0" and the "Core 0" beside it are temperatures. */
static struct sensor sensor_of(const struct column *column, bool coretemp)
{
	__scoped char *words = words_of_both(column->words, "temp");
	struct sensor sensor = sensor_named(column->words);

	if (sensor.rank || !coretemp || number_after(column->words, "core package") == ANYWHERE)
		return sensor;
	return sensor_named(words);
}

int csv_describe(struct input *input, struct sensor *sensors)
{
	const struct table *table = input->table;
	bool coretemp = table_find(table, "Package id 0") >= 0;
	bool own = table_find(table, "temp_c") >= 0 && table_find(table, "core") >= 0;
	int time = table_find(table, "time_s");

	for (int i = 0; i < table->columns; i++) {
		sensors[i] = sensor_of(&table->column[i], coretemp);
		input->last_is_end |= time >= 0 && sensors[i].rank &&
				      sensors[i].quantity == TRACE_TEMP;
	}
	/* vmstat's columns, put in a spreadsheet. */
	for (int i = 0; i + 3 < table->columns; i++) {
		if (strcmp(table->column[i].name, "us") || strcmp(table->column[i + 2].name, "id"))
			continue;
		sensors[i + 2] = sensor_named("cpu idle percent");
		if (!strcmp(table->column[i + 3].name, "wa"))
			sensors[i + 3] = sensor_named("cpu iowait percent");
	}
	for (size_t i = 0; own && i < ARRAY_SIZE(ratings); i++) {
		int column = table_find(table, ratings[i].name);

		if (column < 0)
			continue;
		sensors[column] = chip_sensor(ratings[i].quantity, ratings[i].unit, 1);
		sensors[column].role = ROLE_RATED;
		input->mission |= i && time < 0;
	}
	return 0;
}

/* The line above names each group once: "total cpu usage" over usr, sys, idl and wai. */
int dstat_describe(struct input *input, struct sensor *sensors)
{
	const struct table *table = input->table;
	struct row above = { 0 };
	const char *group = "";

	table_above(table, &above);
	for (int i = 0; i < table->columns; i++) {
		const struct column *column = &table->column[i];
		__scoped char *words = NULL;

		if (i < above.count && *above.cell[i])
			group = above.cell[i];
		words = words_of_both(strchr(column->name, ':') ? "" : group, column->words);
		sensors[i] = sensor_named(words);
	}
	row_free(&above);
	note(&input->text->notes, "dstat's first row is the mean since the machine started");
	input->looks_back = input->options->need == TRACE_BUSY;
	return 0;
}

/* Intel Power Gadget puts the package after the name, as in "Package Temperature_1(C)". */
int gadget_describe(struct input *input, struct sensor *sensors)
{
	for (int i = 0; i < input->table->columns; i++) {
		const char *words = input->table->column[i].words;

		if (words_have(words, "cpu package ia") && !words_have(words, "max requested"))
			sensors[i] = sensor_named(words);
		sensors[i].package = number_after(words, "temperature frequency");
	}
	return 0;
}
