// SPDX-License-Identifier: GPL-2.0
/* A mission profile on a terminal of 80 columns. */
#include <math.h>
#include <stdlib.h>

#include "lib/mission/grid.h"
#include "lib/mission/mission.h"

#define MOST_SPEEDS	12
#define BAR_COLUMNS	32

static void print_row(const char *name, double time_s, double all_s, const char *more,
		      double longest_s)
{
	int length = lrint(BAR_COLUMNS * time_s / longest_s);

	printf("%11s %9s %8s %s", name, grid_hours(time_s).text, grid_percent(time_s, all_s).text,
	       more);
	for (int i = 0; i < length; i++)
		fputs(i ? "#" : "  #", stdout);
	putchar('\n');
}

static void print_temperatures(const struct grid *grid)
{
	double longest_s = 0, hotter_s = 0;
	char more[40];

	for (int bin = 0; bin < LB_MISSION_BINS; bin++)
		longest_s = fmax(longest_s, grid->bin_s[bin]);
	printf("%11s %9s %8s %14s\n", "C", "hours", "share", "or hotter");
	for (int bin = grid->hottest; bin >= grid->coolest; bin--) {
		hotter_s += grid->bin_s[bin];
		snprintf(more, sizeof(more), "%14s", grid_percent(hotter_s, grid->time_s).text);
		print_row(grid_bin_name(bin).text, grid->bin_s[bin], grid->time_s, more, longest_s);
	}
}

static void print_speeds(const struct grid *grid)
{
	double longest_s = 0;
	char more[40], volts[16];

	for (int i = 0; i < grid->columns; i++)
		longest_s = fmax(longest_s, grid->column[i].time_s);
	printf("\n%11s %9s %8s %6s %7s\n", "MHz", "hours", "share", "busy", "V");
	for (int i = grid->columns - 1; i >= 0; i--) {
		const struct grid_column *column = &grid->column[i];

		snprintf(volts, sizeof(volts), column->measured_s ? "%.3f" : "-",
			 column->volt_s / (column->measured_s ?: 1));
		snprintf(more, sizeof(more), "%5.0f%% %7s", 100 * column->busy_s / column->time_s,
			 volts);
		print_row(grid_column_name(column).text, column->time_s, grid->time_s, more,
			  longest_s);
	}
}

void mission_print(const struct lb_mission *mission)
{
	struct grid *grid = grid_new(mission, MOST_SPEEDS);

	if (mission->count) {
		print_temperatures(grid);
		print_speeds(grid);
	}
	free(grid);
}
