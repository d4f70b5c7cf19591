// SPDX-License-Identifier: GPL-2.0
/* A mission profile as a picture that is also its table: shaded cells, and a bar for each row. */
#include <math.h>
#include <stdlib.h>

#include "lib/html/markup.h"
#include "lib/mission/grid.h"
#include "lib/mission/mission.h"

#define MOST_SPEEDS 10

static void put_cell(FILE *out, const char *text)
{
	put_text(out, "<td>", text, "</td>");
}

/* By the square root, so that the rare hot hours show too. */
static void put_shaded(FILE *out, double time_s, double longest_s)
{
	fprintf(out, "<td style=\"background:rgba(10,120,189,%.2f)\">",
		time_s ? 0.06 + 0.56 * sqrt(time_s / longest_s) : 0);
	put_text(out, "", time_s ? grid_hours(time_s).text : "", "</td>");
}

static void put_bins(FILE *out, const struct grid *grid)
{
	double longest_s = 0, longest_bin_s = 0, hotter_s = 0;

	for (int bin = grid->coolest; bin <= grid->hottest; bin++) {
		longest_bin_s = fmax(longest_bin_s, grid->bin_s[bin]);
		for (int i = 0; i < grid->columns; i++)
			longest_s = fmax(longest_s, grid->column[i].bin_s[bin]);
	}
	for (int bin = grid->hottest; bin >= grid->coolest; bin--) {
		hotter_s += grid->bin_s[bin];
		put_text(out, "<tr><td>", grid_bin_name(bin).text, " &deg;C</td>");
		for (int i = 0; i < grid->columns; i++)
			put_shaded(out, grid->column[i].bin_s[bin], longest_s);
		put_cell(out, grid_hours(grid->bin_s[bin]).text);
		put_cell(out, grid_percent(grid->bin_s[bin], grid->time_s).text);
		put_cell(out, grid_percent(hotter_s, grid->time_s).text);
		fprintf(out, "<td style=\"width:12%%\"><div class=\"c1\" style=\"%s;width:%.1f%%\">",
			"height:.9rem;background:currentColor",
			100 * grid->bin_s[bin] / longest_bin_s);
		fputs("</div></td></tr>\n", out);
	}
}

static void put_totals(FILE *out, const struct grid *grid)
{
	const struct grid_column *at, *end = grid->column + grid->columns;
	double measured_s = 0;

	fputs("<tr style=\"font-weight:600\"><td>hours</td>", out);
	for (at = grid->column; at < end; at++)
		put_cell(out, grid_hours(at->time_s).text);
	put_cell(out, grid_hours(grid->time_s).text);
	fputs("</tr>\n<tr><td>busy</td>", out);
	for (at = grid->column; at < end; at++) {
		fprintf(out, "<td>%.0f%%</td>", 100 * at->busy_s / at->time_s);
		measured_s += at->measured_s;
	}
	fputs(measured_s ? "</tr>\n<tr><td>mean volts</td>" : "", out);
	for (at = grid->column; measured_s && at < end; at++)
		fprintf(out, at->measured_s ? "<td>%.3f</td>" : "<td></td>",
			at->volt_s / (at->measured_s ?: 1));
	fputs("</tr>\n", out);
}

void mission_page(struct page *page, const char *title, const struct lb_mission *mission)
{
	struct grid *grid;
	char unit[80];
	FILE *out;

	if (!mission->count)
		return;
	grid = grid_new(mission, MOST_SPEEDS);
	snprintf(unit, sizeof(unit), "hours at each temperature and speed; the peak was %.1f °C",
		 mission->peak_mc / 1e3);
	out = begin_part(page, title, unit, "</table></div>");
	fputs("<div class=\"scroll\" style=\"max-height:none;font-size:.85rem\">", out);
	fputs("<table><tr><th>MHz</th>", out);
	for (int i = 0; i < grid->columns; i++)
		put_text(out, "<th>", grid_column_name(&grid->column[i]).text, "</th>");
	fputs("<th>hours</th><th>share</th><th>or hotter</th><th></th></tr>\n", out);
	put_bins(out, grid);
	put_totals(out, grid);
	free(grid);
}
