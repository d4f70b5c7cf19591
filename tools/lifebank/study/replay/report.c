// SPDX-License-Identifier: GPL-2.0
/* A replay as a page. Its charts show the most and the least worn core. */
#include <stdlib.h>

#include "lib/mission/mission.h"
#include "lib/util.h"
#include "study/replay/result.h"

static void put_charts(const struct replay *replay, struct page *page, const int *shown, int count)
{
	u32 qual_uv = replay->core[*shown].account.qual.voltage_uv;
	struct chart charts[] = {
		{ .title = "Temperature", .unit = "°C", .level_name = "qualification",
		  .level = replay->config->settings.qual_temp_mc / 1e3 },
		{ .title = "Frequency", .unit = "MHz" },
		{ .title = "Voltage", .unit = "V", .level_name = qual_uv ? "qualification" : NULL,
		  .level = qual_uv / 1e6 },
		{ .title = "Balance", .level_name = "empty" },
	};
	char *names[2];

	for (int i = 0; i < count; i++) {
		const struct replay_series *series = replay->core[shown[i]].series;
		const struct series *lines[] = {
			&series->temp_c, &series->freq_mhz, &series->voltage_v, &series->balance_s,
		};

		names[i] = xasprintf("%s%s", replay->trace->core[shown[i]].name,
				     replay->cores == 1 ? "" : i ? ", least worn" : ", most worn");
		for (size_t k = 0; k < ARRAY_SIZE(charts); k++) {
			charts[k].name[charts[k].count] = names[i];
			charts[k].series[charts[k].count++] = lines[k];
		}
	}
	for (size_t k = 0; k < ARRAY_SIZE(charts); k++)
		page_chart(page, &charts[k]);
	for (int i = 0; i < count; i++)
		free(names[i]);
}

static void put_cores(const struct replay *replay, struct page *page, const int *order)
{
	struct wear_bar *bars = xcalloc(replay->cores, sizeof(*bars));
	char *title = xasprintf("Mission profile of %s", replay->trace->core[*order].name);
	struct sheet sheet = result_sheet(replay, order);

	for (int i = 0; i < replay->cores; i++) {
		bars[i].name = replay->trace->core[order[i]].name;
		bars[i].totals = &replay->core[order[i]].account.bank.totals;
	}
	page_wear(page, "Wear", replay->config, bars, replay->cores);
	sheet_page(&sheet, page, replay->cores > 1 ? "Cores, worst first" : "Cores");
	mission_page(page, title, &replay->core[*order].mission);
	free(title);
	free(bars);
}

int replay_end_page(const struct replay *replay, struct page *page, const struct notes *read,
		    const struct notes *assumed)
{
	char *text = wear_config_text(replay->wear, &replay->config->settings);

	page_notes(page, "Read", read);
	page_notes(page, "Assumed", assumed);
	page_listing(page, "The same settings in /etc/lifebank.conf", text);
	free(text);
	return page_close(page);
}

static int least_worn(const struct replay *replay, const int *order)
{
	int last = replay->cores - 1;

	while (last && !replay->core[order[last]].account.bank.totals.counted_ns)
		last--;
	return order[last];
}

/* Which cores to chart is known only at the end, so the log is read once more. */
int replay_write_page(struct replay *replay, struct page *page)
{
	int *order = result_order(replay);
	int shown[] = { *order, least_worn(replay, order) };
	int count = shown[0] == shown[1] ? 1 : 2, failed;
	struct replay_series *series = xcalloc(count, sizeof(*series));
	struct notes lines = { 0 };

	for (int i = 0; i < count; i++)
		replay->core[shown[i]].series = &series[i];
	failed = replay_count(replay);
	if (failed) {
		page_abort(page);
	} else {
		page_put_verdict(page, &replay->verdict);
		if (!replay->trace->mission)
			put_charts(replay, page, shown, count);
		put_cores(replay, page, order);
		result_describe(replay, &lines);
		failed = replay_end_page(replay, page, &lines, &replay->trace->notes);
	}
	for (int i = 0; i < count; i++)
		replay->core[shown[i]].series = NULL;
	notes_free(&lines);
	free(series);
	free(order);
	return failed;
}
