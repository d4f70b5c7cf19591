// SPDX-License-Identifier: GPL-2.0
/* NVIDIA's tegrastats: "... CPU [20%@1900,off] ... CPU@70C GPU@47C", newer ones after a date. */
#include <stdio.h>
#include <string.h>

#include "lib/number.h"
#include "study/trace/layout.h"

/* What a sensor reads while its part of the chip is switched off. */
#define SWITCHED_OFF_C (-256)

static int put_cpu(struct input *input, int cpu, enum quantity quantity, double value)
{
	enum unit unit = quantity == TRACE_BUSY ? UNIT_PERCENT : UNIT_MHZ;
	char core[16];
	struct channel_spec spec = {
		.name = quantity == TRACE_BUSY ? "CPU %" : "CPU @", .core = cpu < 0 ? NULL : core,
		.sensor = chip_sensor(quantity, unit, 1),
		.has_cpu = cpu >= 0, .cpu = cpu,
	};

	snprintf(core, sizeof(core), "cpu %d", cpu);
	return input_put(input, &spec, value);
}

/* Older versions have one frequency, after the list. @seen counts the CPUs that have been on. */
static int read_cpus(struct input *input, char *list, bool *seen, int most)
{
	char *end = strchr(list, ']'), *cell;
	double sum = 0, online = 0;
	int shared_mhz = 0;

	if (!end)
		return 0;
	*end = '\0';
	if (sscanf(end + 1, "@%6d", &shared_mhz) != 1)
		shared_mhz = 0;
	for (int cpu = 0; cpu < most && (cell = strsep(&list, ",")); cpu++) {
		int percent = 0, mhz = shared_mhz;
		bool on = sscanf(cell, "%9d%%@%6d", &percent, &mhz) > 0;

		seen[cpu] |= on;
		sum += percent;
		online += on;
		if (seen[cpu] && (put_cpu(input, cpu, TRACE_BUSY, percent) ||
				  put_cpu(input, cpu, TRACE_FREQ, on && mhz ? mhz : READING_STOPS)))
			return -1;
	}
	return put_cpu(input, -1, TRACE_BUSY, online ? sum / online : NAN);
}

static int read_temperatures(struct input *input, char *line)
{
	for (char *cell; (cell = strsep(&line, " "));) {
		struct channel_spec spec = { .name = strsep(&cell, "@") };
		struct number number;

		if (!cell || !number_scan(cell, &number) || strcmp(number.rest, "C"))
			continue;
		spec.sensor = chip_sensor(TRACE_TEMP, UNIT_CELSIUS, !!strcasestr(spec.name, "cpu"));
		if (input_put(input, &spec, number.value == SWITCHED_OFF_C ? NAN : number.value))
			return -1;
	}
	return 0;
}

int tegrastats_read(struct input *input)
{
	struct text *text = input->text;
	struct clock clock = { 0 };
	bool seen[64] = { 0 };
	long rows = 0;
	int got;

	while ((got = text_next(text)) > 0) {
		char *cpus = strcasestr(drop_colours(text->line), "CPU [");
		struct date date;
		bool dated;

		if (!cpus && strstr(text->line, "lfb"))
			note(&text->notes, "line %ld is torn, and was left out", text->number);
		if (!cpus)
			continue;
		dated = date_cut(text->line, &date);
		input->stamped |= dated && !rows;
		if (input->stamped && !dated)
			return text_error(text, "the row has no time, though earlier ones do");
		input->time_s = input->stamped ? input_time(input, &clock, &date) : rows;
		rows++;
		cpus += strlen("CPU [");
		if (read_temperatures(input, strchrnul(cpus, ' ')) ||
		    read_cpus(input, cpus, seen, ARRAY_SIZE(seen)))
			return -1;
	}
	input->time_column = "the start of each line";
	input->length_s = 1;
	if (!input->stamped && !input->options->interval_s)
		note(&text->notes, "the log has no times, so rows were taken as %s",
		     "tegrastats' usual 1 s apart");
	return got;
}
