// SPDX-License-Identifier: GPL-2.0
/* Bars, one below the other. */
#include <math.h>
#include <stdlib.h>

#include "lib/html/markup.h"
#include "lib/util.h"

/* An income this many times the longest bar would leave no bars to see. */
#define MOST_HEADROOM	4
#define MOST_BARS	12

static void put_piece(FILE *out, int colour, double share)
{
	fprintf(out, "<i class=\"c%d\" style=\"width:%.2f%%\"></i>", colour % CHART_MAX_LINES,
		share > 0 ? 100 * fmin(share, 1) : 0);
}

void page_bars(struct page *page, const char *title, const struct bar *bars, int count)
{
	FILE *out = begin_part(page, title, NULL, "</div>");
	double longest = 0;

	for (int i = 0; i < count; i++)
		longest = fmax(longest, bars[i].value);
	fputs("<div class=\"bars\">\n", out);
	for (int i = 0; i < count; i++) {
		put_text(out, "<span>", bars[i].name, "</span><div>");
		put_piece(out, i, longest ? bars[i].value / longest : 0);
		put_text(out, "</div><b>", bars[i].label, "</b>\n");
	}
}

static double mean_rate(const struct lb_totals *totals, int budget)
{
	return totals->counted_ns ? (double)totals->age_ns[budget] / totals->counted_ns : 0;
}

static const char *mechanism_title(int id)
{
	static const char *const titles[LB_MECHANISMS] = {
		[LB_EM] = "electromigration",
		[LB_SM] = "stress migration",
		[LB_TDDB] = "oxide breakdown",
		[LB_TC] = "thermal cycling",
		[LB_BTI] = "bias temperature instability",
	};

	return titles[id] ?: lb_mechanism_names[id];
}

static void put_wear(FILE *out, const struct lb_config *config, const struct wear_bar *bars,
		     int count)
{
	double income = ratio_to_double(config->income), longest = 0;
	bool marked;

	for (int i = 0; i < count; i++)
		longest = fmax(longest, mean_rate(bars[i].totals, LB_POOLED));
	marked = income <= MOST_HEADROOM * longest || !longest;
	if (marked)
		longest = fmax(longest, income);

	fputs("<div class=\"legend\">", out);
	for (int k = 0; k < config->term_count; k++)
		put_key(out, k, config->terms[k].rated ? config->settings.rating->name :
							 mechanism_title(config->terms[k].id));
	if (marked)
		fprintf(out, "<span><i class=\"dash\"></i>income, %.3g</span>", income);
	fputs("</div>\n<div class=\"bars\">\n", out);

	for (int i = 0; i < count; i++) {
		put_text(out, "<span>", bars[i].name, "</span><div>");
		for (int k = 0; k < config->term_count; k++)
			put_piece(out, k, mean_rate(bars[i].totals, config->terms[k].id) *
					  ratio_to_double(config->terms[k].share) / longest);
		if (marked)
			fprintf(out, "<u style=\"left:%.2f%%\"></u>", 100 * income / longest);
		if (bars[i].totals->counted_ns)
			fprintf(out, "</div><b>%.3g</b>\n", mean_rate(bars[i].totals, LB_POOLED));
		else
			fputs("</div><b>blind</b>\n", out);
	}
}

static int worst_first(const void *first, const void *second)
{
	double a = mean_rate(((const struct wear_bar *)first)->totals, LB_POOLED);
	double b = mean_rate(((const struct wear_bar *)second)->totals, LB_POOLED);

	return (a < b) - (a > b);
}

void page_wear(struct page *page, const char *title, const struct lb_config *config,
	       const struct wear_bar *bars, int count)
{
	struct wear_bar *shown = xcalloc(count, sizeof(*shown));
	char unit[96] = "mean rate; 1 at the qualification point";

	for (int i = 0; i < count; i++)
		shown[i] = bars[i];
	if (count > MOST_BARS) {
		snprintf(unit, sizeof(unit), "mean rate of the %d most worn of %d, and of the least",
			 MOST_BARS - 1, count);
		qsort(shown, count, sizeof(*shown), worst_first);
		while (count > MOST_BARS && !shown[count - 1].totals->counted_ns)
			count--;
		shown[MOST_BARS - 1] = shown[count - 1];
		count = MOST_BARS;
	}
	put_wear(begin_part(page, title, unit, "</div>"), config, shown, count);
	free(shown);
}
