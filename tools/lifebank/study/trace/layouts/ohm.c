// SPDX-License-Identifier: GPL-2.0
/*
 * Open and LibreHardwareMonitor. "CPU Core #1" may be a load, a clock or a temperature. The
 * line above the names says which, and whose: /intelcpu/0/temperature/1.
 */
#include <stdio.h>
#include <string.h>

#include "study/trace/layout.h"

static const struct {
	const char *path;
	enum unit unit;
} kinds[TRACE_QUANTITIES] = {
	[TRACE_TEMP] = { "/temperature/", UNIT_CELSIUS },
	[TRACE_FREQ] = { "/clock/", UNIT_MHZ },
	[TRACE_VOLTAGE] = { "/voltage/", UNIT_VOLT },
	[TRACE_BUSY] = { "/load/", UNIT_PERCENT },
};

static struct sensor sensor_of(const char *path, const char *words)
{
	struct sensor sensor = chip_sensor(TRACE_TEMP, UNIT_UNKNOWN, 0);
	const char *cpu = strcasestr(path, "cpu/");
	int package;

	while (sensor.quantity < TRACE_QUANTITIES &&
	       !strcasestr(path, kinds[sensor.quantity].path))
		sensor.quantity++;
	if (sensor.quantity == TRACE_QUANTITIES)
		return sensor;
	sensor.unit = kinds[sensor.quantity].unit;
	if (!cpu || sscanf(cpu + 4, "%3d", &package) != 1 || package < 0 ||
	    names_other_thing(words) || words_have(words, "soc ccds") ||
	    (sensor.quantity == TRACE_BUSY && words_have(words, "max")))
		return sensor;

	sensor.rank = 2 + 2 * words_have(words, "package total tctl") +
		      3 * words_have(words, "tdie") - words_have(words, "average");
	sensor.package = sensor.quantity == TRACE_BUSY && !package ? ANYWHERE : package;
	sensor.die = number_after(words, "ccd");
	/* "Core #1 - #8" is one sensor for all. */
	if (number_after(words, "#") == ANYWHERE)
		sensor.core = number_after(words, "core");
	if (sensor.core != ANYWHERE)
		sensor.package = package;
	sensor.kind = words_have(words, "e") ? "E-core" : words_have(words, "p") ? "P-core" : "core";
	sensor.core += sensor.core != ANYWHERE && *sensor.kind == 'E' ? CORE_KIND_STEP : 0;
	return sensor;
}

int ohm_describe(struct input *input, struct sensor *sensors)
{
	int columns = input->table->columns, last[TRACE_QUANTITIES + 1] = { 0 };
	struct row paths = { 0 };
	bool threads;

	table_above(input->table, &paths);
	for (int i = 0; i < columns; i++) {
		sensors[i] = sensor_of(i < paths.count ? paths.cell[i] : "",
				       input->table->column[i].words);
		if (sensors[i].rank && sensors[i].core > last[sensors[i].quantity])
			last[sensors[i].quantity] = sensors[i].core;
	}
	row_free(&paths);

	/* On some chips the loads are of threads, though called cores, or are numbered apart. */
	threads = last[TRACE_FREQ] && last[TRACE_BUSY] && last[TRACE_BUSY] != last[TRACE_FREQ];
	for (int i = 0; threads && i < columns; i++) {
		if (sensors[i].quantity == TRACE_BUSY && sensors[i].core != ANYWHERE)
			sensors[i].rank = 0;
	}
	if (threads)
		note(&input->text->notes, "loads and clocks number the cores differently, %s",
		     "so the load is the total");
	return 0;
}
