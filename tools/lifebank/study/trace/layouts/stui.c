// SPDX-License-Identifier: GPL-2.0
/*
 * s-tui --csv. Its columns are SOURCE:SENSOR, without units. "Temp:Core4,1" is
 * physical core 4 of the second package, while "Frequency:Core 4" and
 * "Util:Core 4" are logical CPU 4.
 */
#include <stdlib.h>
#include <string.h>

#include "study/trace/layout.h"

static bool has_source(const struct column *column, const char *source)
{
	return !strncasecmp(column->name, source, strlen(source));
}

int stui_matches(struct input *input)
{
	for (int i = 0; i < input->table->columns; i++) {
		if (!strcasecmp(input->table->column[i].name, "Frequency:Avg") ||
		    !strcasecmp(input->table->column[i].name, "Util:Avg"))
			return 1;
	}
	return 0;
}

static struct sensor temperature(const struct column *column)
{
	const char *comma = strrchr(column->name, ',');
	long copy = comma ? strtol(comma + 1, NULL, 10) : 0;
	char *label = xasprintf("%.*s", comma ? (int)(comma - column->name) : 200, column->name);
	char *words = words_of(label);
	struct sensor sensor = sensor_named(words);

	sensor.unit = UNIT_CELSIUS;
	if (sensor.package == ANYWHERE && copy >= 0 && copy < TRACE_MAX_CORES &&
	    words_have(words, "core tctl tdie tccd"))
		sensor.package = copy;
	free(words);
	free(label);
	return sensor;
}

static int compare(const void *a, const void *b)
{
	return *(const int *)a - *(const int *)b;
}

/* Put the numbers of the physical cores in @ids, in order. Returns 0 for several packages. */
static int list_cores(const struct input *input, const struct sensor *sensors, int *ids)
{
	int count = 0;

	for (int i = 0; i < input->table->columns; i++) {
		if (!sensors[i].rank || sensors[i].core == ANYWHERE)
			continue;
		if (sensors[i].package > 0)
			return 0;
		ids[count++] = sensors[i].core;
	}
	qsort(ids, count, sizeof(*ids), compare);
	return count;
}

/*
 * The log does not say which CPUs share a core. With one or two for each, Linux
 * mostly numbers the first thread of every core and then the second.
 */
static void add_source(struct input *input, struct sensor *sensors, const char *source,
		       struct sensor average, const int *ids, int cores)
{
	const struct table *table = input->table;
	int cpus = 0;
	bool paired;

	for (int i = 0; i < table->columns; i++)
		cpus += has_source(&table->column[i], source) &&
			number_after(table->column[i].words, "core") != ANYWHERE;
	paired = cores && (cpus == cores || cpus == 2 * cores);

	for (int i = 0; i < table->columns; i++) {
		int cpu = number_after(table->column[i].words, "core");

		if (!has_source(&table->column[i], source) || (cpu != ANYWHERE && !paired))
			continue;
		sensors[i] = average;
		if (cpu != ANYWHERE) {
			sensors[i].core = ids[cpu % cores];
			sensors[i].kind = "core";
		}
	}
	if (paired && cpus > cores)
		note(&input->text->notes, "CPUs n and n + %d were taken to share a core", cores);
	else if (cpus > 1 && !paired)
		note(&input->text->notes, "s-tui does not say where each CPU is, so %s",
		     "frequency and load are the averages over all");
}

int stui_describe(struct input *input, struct sensor *sensors)
{
	__scoped int *ids = xcalloc(input->table->columns + 1, sizeof(*ids));
	int cores;

	for (int i = 0; i < input->table->columns; i++) {
		if (has_source(&input->table->column[i], "Temp:"))
			sensors[i] = temperature(&input->table->column[i]);
	}
	cores = list_cores(input, sensors, ids);
	add_source(input, sensors, "Frequency:", chip_sensor(TRACE_FREQ, UNIT_MHZ, 1), ids, cores);
	add_source(input, sensors, "Util:", chip_sensor(TRACE_BUSY, UNIT_PERCENT, 1), ids, cores);
	return 0;
}
