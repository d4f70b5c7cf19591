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

/* Grafana's usual dashboard explains each mode: "Idle - Waiting for something to happen". */
static struct sensor mode_explained(const char *name)
{
	__scoped char *head = xstrdup(name), *words = NULL;
	char *tail = strstr(head, " - ");
	struct sensor sensor;

	if (!tail || strchr(tail + 3, ' ') == strrchr(tail + 3, ' '))
		return (struct sensor){ 0 };
	*tail = '\0';
	words = words_of(head);
	sensor = sensor_named(words);
	return sensor.role ? sensor : (struct sensor){ 0 };
}

/* The sensor, were @what added to the name. */
static struct sensor sensor_as(const struct column *column, const char *what)
{
	__scoped char *words = words_of_both(column->words, what);

	return sensor_named(words);
}

/* Copied from lm-sensors, "Package id 0" and the "Core 0" beside it are temperatures. */
static struct sensor sensor_of(const struct column *column, bool coretemp)
{
	struct sensor sensor = sensor_named(column->words);

	if (sensor.rank)
		return sensor;
	if (coretemp && number_after(column->words, "core package") != ANYWHERE)
		return sensor_as(column, "temp");
	return mode_explained(column->name);
}

static bool is_numbered_cpu(const struct column *column)
{
	return words_within(column->words, "cpu # percent") &&
	       number_after(column->words, "cpu") != ANYWHERE;
}

/* "CPU1" and "CPU2" are loads as a bare "CPU" is, if nothing else may be one. */
static void find_numbered_cpus(struct input *input, struct sensor *sensors)
{
	const struct table *table = input->table;
	int cpus = 0;

	for (int i = 0; i < table->columns; i++) {
		if (is_numbered_cpu(&table->column[i]))
			cpus++;
		else if (sensors[i].rank ? sensors[i].quantity == TRACE_BUSY :
			 words_have(table->column[i].words, "cpu") &&
			 sensor_unnamed(table->column[i].words, TRACE_BUSY).rank)
			return;
	}
	for (int i = 0; cpus > 1 && i < table->columns; i++) {
		if (!is_numbered_cpu(&table->column[i]))
			continue;
		sensors[i] = sensor_as(&table->column[i], "load");
		note(&input->text->notes, "the columns of numbered CPUs were taken to be their loads");
	}
}

int csv_describe(struct input *input, struct sensor *sensors)
{
	const struct table *table = input->table;
	bool coretemp = table_find(table, "Package id 0") >= 0;
	bool own = table_find(table, "temp_c") >= 0 && table_find(table, "core") >= 0;
	int time = table_find(table, "time_s");
	bool humid = false;

	for (int i = 0; i < table->columns; i++)
		humid |= words_have(table->column[i].words, "humidity humid");
	for (int i = 0; i < table->columns; i++) {
		sensors[i] = sensor_of(&table->column[i], coretemp);
		/* Beside a humidity, a plain temperature is likely the room's. */
		if (humid && sensors[i].quantity == TRACE_TEMP && sensors[i].doubt == DOUBT_PLAIN)
			sensors[i].doubt = DOUBT_UNCLEAR;
		input->last_is_end |= time >= 0 && sensors[i].rank &&
				      sensors[i].quantity == TRACE_TEMP;
	}
	if (input->options->need == TRACE_BUSY && !*input->options->column[TRACE_BUSY])
		find_numbered_cpus(input, sensors);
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

/* From "Cmdline:","dstat -c 5 100", which may end in a delay and a count; 0 without that line. */
static double dstat_delay_s(const struct table *table)
{
	for (int i = 0; i < table->top_count; i++) {
		__scoped char *line = xstrdup(table->top[i]);
		char *rest = strstr(line, "Cmdline:\",\"");
		double delay_s = 0, number;
		bool of_option = false;

		if (!rest)
			continue;
		rest += strlen("Cmdline:\",\"");
		*strchrnul(rest, '"') = '\0';
		for (char *word; !delay_s && (word = strsep(&rest, " "));) {
			delay_s = !of_option && number_plain(word, &number) ? number : 0;
			of_option = *word == '-' && (strchr("CI", word[strlen(word) - 1]) ||
						     !strcmp(word, "--output"));
		}
		return delay_s ?: 1;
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
	if (input->timeline.column < 0 && !input->options->interval_s)
		input->length_s = dstat_delay_s(table);
	if (input->length_s)
		note(&input->text->notes, "by dstat's command line, rows are %s apart",
		     human_time(input->length_s));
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
