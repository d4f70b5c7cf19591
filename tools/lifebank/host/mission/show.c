// SPDX-License-Identifier: GPL-2.0
/* An account for people, on a terminal or a page, and for programs. */
#include <math.h>
#include <stdlib.h>

#include "host/mission/account.h"
#include "lib/mission/grid.h"
#include "lib/mission/mission.h"
#include "lib/output.h"
#include "lib/util.h"

/* A terminal gets so many of the most worn. */
#define MOST_CORES_PRINTED 16

#define for_each_entry(core, account) \
	for ((core) = (account)->cores; (core) < (account)->cores + (account)->count; (core)++)

static __attribute__((format(printf, 1, 2))) struct grid_text cell(const char *format, ...)
{
	struct grid_text cell;
	va_list args;

	va_start(args, format);
	vsnprintf(cell.text, sizeof(cell.text), format, args);
	va_end(args);
	return cell;
}

/* Tables go to @page, or with NULL to the terminal. */
static void row(struct page *page, const char *const *cells)
{
	if (page) {
		page_row(page, cells);
		return;
	}
	printf("%-18s", *cells);
	while (*++cells)
		printf(" %14s", *cells);
	putchar('\n');
}

static void table(struct page *page, const char *title, const char *const *header)
{
	if (page) {
		page_table(page, title, header);
		return;
	}
	printf("\n%s:\n", title);
	row(NULL, header);
}

static struct grid_text step_name(const struct lb_rated_cell *rated)
{
	if (rated->khz && rated->uv)
		return cell("%g MHz, %g V", rated->khz / 1e3, rated->uv / 1e6);
	if (rated->khz)
		return cell("%g MHz", rated->khz / 1e3);
	return rated->uv ? cell("%g V", rated->uv / 1e6) : cell("any speed");
}

static void show_rating(struct page *page, const struct mission_core *core,
			const struct lb_rating *rating)
{
	char title[128];

	snprintf(title, sizeof(title), "CPU %d against the hours of %s", core->cpu, rating->name);
	table(page, title, CELLS("step", "up to C", "hours", "rated hours", "of those"));
	for (int i = rating->cell_count - 1; i >= 0; i--) {
		const struct lb_rated_cell *rated = &rating->cells[i];
		double rated_s = rated->hours * SECONDS_PER_HOUR;

		row(page, CELLS(step_name(rated).text, cell("%g", rated->temp_mc / 1e3).text,
				grid_hours(core->cell_s[i]).text, cell("%d", rated->hours).text,
				grid_percent(core->cell_s[i], rated_s).text));
	}
	if (core->unrated_s)
		row(page, CELLS("not rated", "-", grid_hours(core->unrated_s).text, "-", "-"));
	if (!rating->limit_count)
		return;
	snprintf(title, sizeof(title), "CPU %d against the limits of %s", core->cpu, rating->name);
	table(page, title, CELLS("above C", "hours", "share", "allowed", "kept"));
	for (int i = 0; i < rating->limit_count; i++) {
		const struct lb_rated_limit *limit = &rating->limits[i];
		double share = share_above(core->mission, limit->temp_mc);

		row(page, CELLS(cell("%g", limit->temp_mc / 1e3).text,
				grid_hours(share * core->time_s).text, grid_percent(share, 1).text,
				cell("%g%%", limit->share_ppm / 1e4).text,
				share * LB_PPM <= limit->share_ppm ? "yes" : "no"));
	}
}

static void show_cores(struct page *page, const struct mission_account *account, int most)
{
	table(page, most < account->count ? "The most worn cores" : "Cores, the most worn first",
	      CELLS("CPU", "hours", "peak C", "age", account->rating ? "of rated life" : NULL));
	for (int i = 0; i < account->count && i < most; i++) {
		const struct mission_core *core = &account->cores[i];

		row(page, CELLS(cell("%d", core->cpu).text, grid_hours(core->time_s).text,
				cell("%.1f", core->mission->peak_mc / 1e3).text,
				human_time(core->core->record.totals.age_ns[LB_POOLED] / 1e9),
				account->rating ? grid_percent(core->used, 1).text : NULL));
	}
}

static void print_line(const char *text)
{
	char *safe = printable(text);

	puts(safe);
	free(safe);
}

void account_print(const struct mission_account *account)
{
	const struct mission_core *core;

	fputs("Mission profile of ", stdout);
	print_line(account->subject);
	if (account->verdict)
		print_line(account->verdict);
	for_each_entry(core, account) {
		if (!core->shown)
			continue;
		printf("\nCPU %d, whose peak was %.1f C:\n", core->cpu,
		       core->mission->peak_mc / 1e3);
		mission_print(core->mission);
		if (account->rating)
			show_rating(NULL, core, &account->rating->table);
	}
	show_cores(NULL, account, MOST_CORES_PRINTED);
	putchar('\n');
	for (int i = 0; i < account->notes.count; i++)
		print_line(account->notes.line[i]);
}

int account_write_page(const struct mission_account *account, const char *path)
{
	struct page *page = page_open(path, "Mission profile", account->subject);
	const struct mission_core *core;

	if (!page)
		return -1;
	if (account->verdict)
		page_verdict(page, account->within && !account->partial, "%s", account->verdict);
	for_each_entry(core, account) {
		if (!core->shown)
			continue;
		mission_page(page, cell("CPU %d", core->cpu).text, core->mission);
		if (account->rating)
			show_rating(page, core, &account->rating->table);
	}
	show_cores(page, account, account->count);
	page_notes(page, "Notes", &account->notes);
	return page_close(page);
}

static json_t *rating_json(const struct mission_core *core, const struct lb_rating *rating)
{
	json_t *cells = json_array(), *limits = json_array();

	for (int i = 0; i < rating->cell_count; i++) {
		const struct lb_rated_cell *rated = &rating->cells[i];

		json_array_append_new(cells, json_pack("{s:o, s:o, s:f, s:i, s:f}",
			"freq_mhz", json_number(rated->khz / 1e3 ?: NAN),
			"voltage_v", json_number(rated->uv / 1e6 ?: NAN),
			"up_to_c", rated->temp_mc / 1e3, "rated_hours", rated->hours,
			"time_s", core->cell_s[i]));
	}
	for (int i = 0; i < rating->limit_count; i++)
		json_array_append_new(limits, json_pack("{s:f, s:f, s:f}",
			"above_c", rating->limits[i].temp_mc / 1e3,
			"allowed_share", rating->limits[i].share_ppm / 1e6,
			"share", share_above(core->mission, rating->limits[i].temp_mc)));
	return json_pack("{s:f, s:f, s:o, s:o}", "life_used", core->used,
			 "unrated_s", core->unrated_s, "cells", cells, "limits", limits);
}

void account_print_json(const struct mission_account *account)
{
	const struct lb_rating *rating = account->rating ? &account->rating->table : NULL;
	const struct mission_core *core;
	json_t *cores = json_array();

	for_each_entry(core, account) {
		const struct lb_totals *totals = &core->core->record.totals;

		json_array_append_new(cores, json_pack("{s:i, s:o, s:f, s:f, s:f, s:o, s:o?}",
			"cpu", core->cpu, "model", json_text(core->core->facts.model),
			"age_s", totals->age_ns[LB_POOLED] / 1e9,
			"counted_s", totals->counted_ns / 1e9, "blind_s", totals->blind_ns / 1e9,
			"mission", mission_json(core->mission, true),
			"rating", rating ? rating_json(core, rating) : NULL));
	}
	print_json(json_pack("{s:s?, s:o?, s:s?, s:o, s:o}", "rating", rating ? rating->name : NULL,
			     "within_rating", rating ? json_boolean(account->within) : NULL,
			     "verdict", account->verdict, "notes", notes_json(&account->notes),
			     "cores", cores));
}

void account_print_csv(const struct mission_account *account)
{
	const struct mission_core *core;

	mission_csv_header(stdout);
	for_each_entry(core, account)
		mission_csv_rows(stdout, core->cpu, core->mission, &core->qual);
}
