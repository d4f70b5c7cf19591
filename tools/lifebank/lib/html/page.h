/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A report as one HTML file, with no script and nothing to fetch. Parts appear
 * in the order of the calls. Every string is shown as text, whatever it holds.
 *
 *	page = page_open(path, "Wear of a log", file_name);
 *	page_verdict(page, true, "It lasts %s.", human_time(life_s));
 *	page_chart(page, &chart);
 *	page_table(page, "Cores", CELLS("core", "age"));
 *	page_row(page, CELLS(name, human_time(age_s)));
 *	return page_close(page);
 */
#ifndef LIFEBANK_HTML_PAGE_H
#define LIFEBANK_HTML_PAGE_H

#include <lifebank/bank.h>

#include "lib/html/series.h"
#include "lib/verdict.h"

/* So many lines can be told apart. Line i has the same colour in each chart and bar. */
#define CHART_MAX_LINES 8

#define CELLS(...) ((const char *const []){ __VA_ARGS__, NULL })

/**
 * struct chart - quantities over time
 * @title: "Temperature"
 * @unit: of the values; NULL for seconds, which are shown in a unit that suits
 * @count: how many lines
 * @name: of each line
 * @series: of each line; one with no values is left out, as is a chart of such
 * @front: the line that matters most, which lies on top
 * @level_name: labels a dashed line across the chart; NULL for none
 * @level: where that line is
 */
struct chart {
	const char *title;
	const char *unit;
	int count;
	const char *name[CHART_MAX_LINES];
	const struct series *series[CHART_MAX_LINES];
	int front;
	const char *level_name;
	double level;
};

/* One bar: @value sets its length, and @label stands beside it. */
struct bar {
	const char *name;
	double value;
	char label[48];
};

/* One core's wear, or one policy's. */
struct wear_bar {
	const char *name;
	const struct lb_totals *totals;
};

/* Returns NULL once it has reported why. Open it before a long run, to fail early. */
struct page *page_open(const char *path, const char *title, const char *subject);
/* Returns 0, or -1 once it has reported why. Only now does the file appear. */
int page_close(struct page *page);
/* Leave the file as it was. Takes NULL too. */
void page_abort(struct page *page);

/* The answer, in a plain sentence. */
void page_verdict(struct page *page, bool good, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* The same with its caveats and margins. It is green only if it is met and has no caveat. */
void page_put_verdict(struct page *page, const struct verdict *verdict);

/* Lines to copy, such as a configuration's. */
void page_listing(struct page *page, const char *title, const char *text);

void page_chart(struct page *page, const struct chart *chart);
void page_bars(struct page *page, const char *title, const struct bar *bars, int count);

/*
 * The mean rate of each of @bars, divided by mechanism, against the income.
 * Of many, the most worn are drawn, worst first.
 */
void page_wear(struct page *page, const char *title, const struct lb_config *config,
	       const struct wear_bar *bars, int count);

/* A table ends where the next part starts. A long one scrolls, so put the worst first. */
void page_table(struct page *page, const char *title, const char *const *header);
void page_row(struct page *page, const char *const *cells);

/* A list; nothing if there are no notes. */
void page_notes(struct page *page, const char *title, const struct notes *notes);

#endif
