// SPDX-License-Identifier: GPL-2.0
/* A replay as a page. Its charts show the most and the least worn core. */
#include <stdlib.h>

#include "lib/html/page.h"
#include "lib/util.h"
#include "study/replay/result.h"

static void put_charts(const struct replay *replay, struct page *page, const int *shown, int count)
{
	struct chart temp = {
		.title = "Temperature", .unit = "°C", .count = count,
		.level_name = "qualification",
		.level = replay->options.config->settings.qual_temp_mc / 1e3,
	};
	struct chart freq = { .title = "Frequency", .unit = "MHz", .count = count };
	struct chart balance = { .title = "Balance", .count = count, .level_name = "empty" };
	char *names[2];

	for (int i = 0; i < count; i++) {
		const struct trace *trace = replay->core[shown[i]].trace;

		names[i] = xasprintf("%s%s", replay->log->core[shown[i]].name,
				     replay->cores == 1 ? "" : i ? ", least worn" : ", most worn");
		temp.name[i] = names[i];
		temp.series[i] = &trace->temp_c;
		freq.name[i] = names[i];
		freq.series[i] = &trace->freq_mhz;
		balance.name[i] = names[i];
		balance.series[i] = &trace->balance_s;
	}
	page_chart(page, &temp);
	page_chart(page, &freq);
	page_chart(page, &balance);
	for (int i = 0; i < count; i++)
		free(names[i]);
}

static void put_cores(const struct replay *replay, struct page *page)
{
	struct wear_bar *bars = xcalloc(replay->cores, sizeof(*bars));
	char *cells[RESULT_CELLS + 1];

	for (int i = 0; i < replay->cores; i++)
		bars[i] = (struct wear_bar){
			replay->log->core[i].name, &replay->core[i].account.bank.totals
		};
	page_wear(page, "Wear", replay->options.config, bars, replay->cores);
	free(bars);

	page_table(page, "Cores", result_header);
	for (int i = 0; i < replay->cores; i++) {
		result_cells(replay, i, cells);
		page_row(page, (const char *const *)cells);
		result_cells_free(cells);
	}
}

static void put_parts(const struct replay *replay, struct page *page, const int *shown, int count)
{
	struct notes lines = { 0 };
	bool good;
	char *verdict = result_verdict(replay, &good);

	page_verdict(page, good, "%s", verdict);
	put_charts(replay, page, shown, count);
	put_cores(replay, page);
	result_describe(replay, &lines);
	page_notes(page, "Read", &lines);
	page_notes(page, "Assumed", &replay->log->text->notes);
	notes_free(&lines);
	free(verdict);
}

/* Which cores to trace is known only at the end, so the log is read once more. */
int replay_write_page(struct replay *replay, struct page *page)
{
	int shown[] = { result_extreme(replay, 1), result_extreme(replay, -1) };
	int count = shown[0] == shown[1] ? 1 : 2, failed;
	struct trace *traces = xcalloc(count, sizeof(*traces));

	for (int i = 0; i < count; i++)
		replay->core[shown[i]].trace = &traces[i];
	failed = replay_count(replay);
	if (failed)
		page_abort(page);
	else
		put_parts(replay, page, shown, count);
	for (int i = 0; i < count; i++)
		replay->core[shown[i]].trace = NULL;
	free(traces);
	return failed ?: page_close(page);
}
