// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>

#include "lib/output.h"
#include "lib/util.h"
#include "study/trace/load.h"
#include "study/trace/table/table.h"
#include "study/plan/recording.h"

struct time_column {
	int index;
	double unit_s;
};

static struct time_column find_column(const struct table *table, const char *what)
{
	static const char *const units[] = { "s", "ms", "us", "ns" };
	struct time_column column = { -1, 1000 };
	char name[16];

	for (size_t i = 0; i < ARRAY_SIZE(units) && column.index < 0; i++) {
		snprintf(name, sizeof(name), "%s_%s", what, units[i]);
		column.index = table_find(table, name);
		column.unit_s /= 1000;
	}
	return column;
}

/* Returns 1 with a length in @time_s, 0 for none, or -1. */
static int read_time(struct table *table, struct time_column column, double *time_s)
{
	int got = column.index < 0 ? 0 : table_number(table, column.index, time_s);

	if (!got && column.index >= 0)
		note(&table->text->notes, "left out the cells of '%s' that have no value",
		     table->column[column.index].name);
	if (got <= 0)
		return got;
	*time_s *= column.unit_s;
	if (*time_s < 0 || *time_s > IDLE_MAX_S)
		return table_error(table, column.index, "is not between 0 and %.0f s", IDLE_MAX_S);
	return 1;
}

static int read_periods(struct table *table, struct idle_times *idle, double *busy_s)
{
	struct time_column idle_column = find_column(table, "idle");
	struct time_column busy_column = find_column(table, "busy");
	double time_s, busy_total_s = 0, busy_count = 0;
	int got;

	if (idle_column.index < 0)
		return report("%s: no column is named idle_s, idle_ms, idle_us or idle_ns",
			      table->text->name);
	while ((got = table_next(table)) > 0) {
		got = read_time(table, idle_column, &time_s);
		if (got > 0)
			idle_add(idle, time_s);
		if (got >= 0)
			got = read_time(table, busy_column, &time_s);
		if (got < 0)
			break;
		busy_total_s += got ? time_s : 0;
		busy_count += got;
	}
	if (got < 0)
		return -1;
	if (!idle_finish(idle) || idle->mean_s < IDLE_MIN_S)
		return report("%s: there is no idle time in it", table->text->name);
	if (busy_count)
		*busy_s = busy_total_s / busy_count;
	return 0;
}

static int read_table(struct text *text, struct idle_times *idle, double *busy_s)
{
	struct table *table = table_open(text);
	int error;

	if (!table)
		return -1;
	error = read_periods(table, idle, busy_s);
	table_close(table);
	return error;
}

int recording_of_periods(const char *path, struct idle_times *idle, double *busy_s)
{
	struct text *text = text_open(path);
	int error = text ? read_table(text, idle, busy_s) : -1;

	if (!error)
		notes_report(&text->notes, path);
	text_close(text);
	return error;
}

int recording_of_load(const char *path, double idle_demand, struct idle_times *idle,
		      double *busy_s)
{
	double busy_total_s = 0, periods = 0;
	struct load load;
	size_t start = 0;

	if (load_read(&load, path, NULL))
		return -1;
	notes_report(&load.notes, path);
	for (size_t end = 1; end <= load.count; end++) {
		bool is_idle = load.demand[start] <= idle_demand;

		if (end < load.count && (load.demand[end] <= idle_demand) == is_idle)
			continue;
		if (is_idle)
			idle_add(idle, load.time_s[end] - load.time_s[start]);
		else
			busy_total_s += load.time_s[end] - load.time_s[start];
		periods += is_idle;
		start = end;
	}
	load_free(&load);
	if (!idle_finish(idle) || idle->mean_s < IDLE_MIN_S)
		return report("%s: the load is never as low as idle_load_percent, %g", path,
			      idle_demand * 100);
	*busy_s = busy_total_s / periods;
	return 0;
}
