// SPDX-License-Identifier: GPL-2.0
/* A mission profile for programs. */
#include <math.h>
#include <stdlib.h>

#include "lib/mission/grid.h"
#include "lib/mission/mission.h"
#include "lib/output.h"

#define MOST_SPEEDS	32

/* The peak gets a row of this length, so that a replay finds it. */
#define PEAK_NS		1000ULL

static json_t *known(double value)
{
	return json_number(value ?: NAN);
}

static json_t *temperatures_json(const struct grid *grid)
{
	json_t *list = json_array();

	for (int bin = grid->coolest; bin <= grid->hottest; bin++)
		json_array_append_new(list, json_pack("{s:i, s:i, s:f}",
			"above_c", lb_mission_bin_floor_mc(bin) / 1000,
			"up_to_c", lb_mission_bin_floor_mc(bin + 1) / 1000,
			"time_s", grid->bin_s[bin]));
	return list;
}

static json_t *speeds_json(const struct grid *grid)
{
	json_t *list = json_array();

	for (const struct grid_column *at = grid->column; at < grid->column + grid->columns; at++)
		json_array_append_new(list, json_pack("{s:o, s:o, s:f, s:f}",
			"from_mhz", known(at->low_mhz), "to_mhz", known(at->high_mhz),
			"time_s", at->time_s, "busy_s", at->busy_s));
	return list;
}

static json_t *cells_json(const struct lb_mission *mission)
{
	json_t *list = json_array();

	for (u32 i = 0; i < mission->count; i++) {
		struct lb_point point = lb_mission_point(mission, i);

		json_array_append_new(list, json_pack("{s:f, s:f, s:o, s:o, s:f}",
			"time_s", mission->cells[i].time_ns / 1e9, "temp_c", point.temp_mc / 1e3,
			"freq_mhz", known(point.freq_khz / 1e3),
			"voltage_v", known(point.voltage_uv / 1e6),
			"load_percent", point.busy_ppm / 1e4));
	}
	return list;
}

json_t *mission_json(const struct lb_mission *mission, bool with_cells)
{
	struct grid *grid = grid_new(mission, MOST_SPEEDS);
	json_t *json = json_pack("{s:f, s:o, s:o, s:o, s:o*}", "time_s", grid->time_s,
		"peak_temp_c", json_number(mission->count ? mission->peak_mc / 1e3 : NAN),
		"temperatures", temperatures_json(grid), "speeds", speeds_json(grid),
		"cells", with_cells ? cells_json(mission) : NULL);

	free(grid);
	return json;
}

void mission_csv_header(FILE *out)
{
	fputs("core,duration_s,temp_c,load_percent,freq_mhz,voltage_v,", out);
	fputs("qual_freq_mhz,qual_voltage_v\n", out);
}

/* An empty cell is not known. */
static void put_speed(FILE *out, u32 freq_khz, u32 voltage_uv)
{
	fprintf(out, freq_khz ? ",%.3f" : ",", freq_khz / 1e3);
	fprintf(out, voltage_uv ? ",%.6f" : ",", voltage_uv / 1e6);
}

static void put_row(FILE *out, int core, u64 time_ns, const struct lb_point *point,
		    const struct lb_qual *qual)
{
	fprintf(out, "%d,%llu.%09llu,%.3f,%.4f", core, time_ns / LB_NS_PER_S,
		time_ns % LB_NS_PER_S, point->temp_mc / 1e3, point->busy_ppm / 1e4);
	put_speed(out, point->freq_khz, point->voltage_uv);
	put_speed(out, qual->freq_khz, qual->voltage_uv);
	fputc('\n', out);
}

void mission_csv_rows(FILE *out, int core, const struct lb_mission *mission,
		      const struct lb_qual *qual)
{
	for (u32 i = 0; i < mission->count; i++) {
		struct lb_point point = lb_mission_point(mission, i);
		u64 time_ns = mission->cells[i].time_ns;
		bool peak = i + 1 == mission->count && point.temp_mc < mission->peak_mc &&
			    time_ns > PEAK_NS;

		put_row(out, core, time_ns - peak * PEAK_NS, &point, qual);
		point.temp_mc = mission->peak_mc;
		if (peak)
			put_row(out, core, PEAK_NS, &point, qual);
	}
}
