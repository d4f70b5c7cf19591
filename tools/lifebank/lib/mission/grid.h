/* SPDX-License-Identifier: GPL-2.0 */
/* A mission profile's cells, summed into a table that is small enough to read. */
#ifndef LIFEBANK_MISSION_GRID_H
#define LIFEBANK_MISSION_GRID_H

#include <lifebank/mission.h>

#define GRID_MAX_COLUMNS LB_MISSION_CELLS

/**
 * struct grid_column - one step, or a range of speeds
 * @low_mhz: its lowest frequency; 0 for the column of unknown ones
 * @high_mhz: its highest
 * @time_s: in all
 * @busy_s: the part of that at work
 * @volt_s: the integral of voltage
 * @measured_s: the time that had one
 * @bin_s: by temperature
 */
struct grid_column {
	int low_mhz, high_mhz;
	double time_s, busy_s, volt_s, measured_s;
	double bin_s[LB_MISSION_BINS];
};

/**
 * struct grid - the table
 * @time_s: in all
 * @bin_s: by temperature
 * @coolest: the first bin that has any
 * @hottest: the last; under @coolest if none has
 * @columns: how many there are
 * @column: from the slowest
 */
struct grid {
	double time_s;
	double bin_s[LB_MISSION_BINS];
	int coolest, hottest, columns;
	struct grid_column column[GRID_MAX_COLUMNS];
};

/* With more speeds than @most_columns, which is at least 3, they go into ranges. Free it. */
struct grid *grid_new(const struct lb_mission *mission, int most_columns);

struct grid_text {
	char text[32];
};

/* "85 to 90" */
struct grid_text grid_bin_name(int bin);
/* "1200", "1201-1600" or "unknown" */
struct grid_text grid_column_name(const struct grid_column *column);
/* Three figures or more, and never 0 for a time that is not. */
struct grid_text grid_hours(double seconds);
struct grid_text grid_percent(double part, double whole);

#endif
