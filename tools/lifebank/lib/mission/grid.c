// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/mission/grid.h"
#include "lib/util.h"

/* The column for the @width_mhz that end at or above @freq_khz. */
static struct grid_column *column_for(struct grid *grid, u32 freq_khz, int width_mhz)
{
	int mhz = lb_max((freq_khz + 500) / 1000, !!freq_khz);
	int high_mhz = (mhz + width_mhz - 1) / width_mhz * width_mhz;
	struct grid_column *column = grid->column, *end = column + grid->columns;

	while (column < end && column->high_mhz < high_mhz)
		column++;
	if (column == end || column->high_mhz != high_mhz) {
		memmove(column + 1, column, (end - column) * sizeof(*column));
		*column = (struct grid_column){ .low_mhz = mhz ? high_mhz - width_mhz + 1 : 0,
						.high_mhz = high_mhz };
		grid->columns++;
	}
	return column;
}

static void fill(struct grid *grid, const struct lb_mission *mission, int width_mhz)
{
	memset(grid, 0, offsetof(struct grid, column));
	grid->coolest = LB_MISSION_BINS;
	for (u32 i = 0; i < mission->count; i++) {
		struct lb_point point = lb_mission_point(mission, i);
		struct grid_column *column = column_for(grid, point.freq_khz, width_mhz);
		double time_s = mission->cells[i].time_ns / 1e9;
		int bin = lb_mission_bin(point.temp_mc);

		column->time_s += time_s;
		column->busy_s += time_s * point.busy_ppm / LB_PPM;
		column->volt_s += time_s * point.voltage_uv / 1e6;
		column->measured_s += point.voltage_uv ? time_s : 0;
		column->bin_s[bin] += time_s;
		grid->time_s += time_s;
		grid->bin_s[bin] += time_s;
		grid->coolest = lb_min(grid->coolest, bin);
		grid->hottest = lb_max(grid->hottest, bin);
	}
}

struct grid *grid_new(const struct lb_mission *mission, int most_columns)
{
	static const int widths_mhz[] = { 1, 50, 100, 200, 250, 400, 500, 1000, 2000, 10000 };
	struct grid *grid = xcalloc(1, sizeof(*grid));

	for (size_t i = 0; i < ARRAY_SIZE(widths_mhz); i++) {
		fill(grid, mission, widths_mhz[i]);
		if (grid->columns <= most_columns)
			break;
	}
	return grid;
}

struct grid_text grid_bin_name(int bin)
{
	struct grid_text name;

	snprintf(name.text, sizeof(name.text), "%d to %d", lb_mission_bin_floor_mc(bin) / 1000,
		 lb_mission_bin_floor_mc(bin + 1) / 1000);
	return name;
}

struct grid_text grid_column_name(const struct grid_column *column)
{
	struct grid_text name = { "unknown" };

	if (column->low_mhz < column->high_mhz)
		snprintf(name.text, sizeof(name.text), "%d-%d", column->low_mhz, column->high_mhz);
	else if (column->high_mhz)
		snprintf(name.text, sizeof(name.text), "%d", column->high_mhz);
	return name;
}

static struct grid_text figure(double value, const char *unit)
{
	int decimals = value >= 99.95 ? 0 : value >= 9.995 ? 1 : value >= 0.9995 ? 2 : 3;
	struct grid_text figure = { "-" };

	if (value >= 0.0005)
		snprintf(figure.text, sizeof(figure.text), "%.*f%s", decimals, value, unit);
	else if (value > 0)
		snprintf(figure.text, sizeof(figure.text), "<0.001%s", unit);
	return figure;
}

struct grid_text grid_hours(double seconds)
{
	return figure(seconds / SECONDS_PER_HOUR, "");
}

struct grid_text grid_percent(double part, double whole)
{
	return figure(100 * part / whole, "%");
}
