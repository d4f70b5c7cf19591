// SPDX-License-Identifier: GPL-2.0
/*
 * Lines over time. The SVG stretches to any width, so the labels are HTML laid
 * over it, where they keep their size.
 */
#include <math.h>

#include "lib/html/markup.h"
#include "lib/util.h"

/* The SVG's own units, across and down. */
#define SIDE		1000
#define MOST_TICKS	6
/* With more lines than this, bands of least and greatest values hide them. */
#define MOST_BANDS	2

struct unit {
	const char *name;
	double size;
};

/* From @low to @high in the values' own unit, with a tick at each @step. */
struct axis {
	double low, high, step;
	struct unit unit;
};

static struct unit time_unit(double span_s)
{
	static const struct unit units[] = {
		{ "years", SECONDS_PER_YEAR }, { "days", SECONDS_PER_DAY },
		{ "h", SECONDS_PER_HOUR }, { "min", 60 }, { "s", 1 }, { "ms", 1e-3 },
		{ "\xc2\xb5s", 1e-6 },
	};
	size_t i = 0;

	while (i < ARRAY_SIZE(units) - 1 && span_s < 3 * units[i].size)
		i++;
	return units[i];
}

static struct axis axis_over(double low, double high, struct unit unit)
{
	struct axis axis = { low, high, 0, unit };
	double least, power;

	if (high - low <= 1e-4 * fabs(high)) {
		axis.high = high + (fabs(high) / 50 ?: unit.size);
		axis.low = low - (axis.high - high);
	}
	least = (axis.high - axis.low) / unit.size / MOST_TICKS;
	power = pow(10, floor(log10(least)));
	axis.step = unit.size * power *
		    (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
	return axis;
}

/* Where @value lies on @axis, from 0 to 1. */
static double place(const struct axis *axis, double value)
{
	return (value - axis->low) / (axis->high - axis->low);
}

static double height(const struct axis *y, double value)
{
	return SIDE * (1 - place(y, value));
}

static int lines_with_values(const struct chart *chart)
{
	int count = 0;

	for (int i = 0; i < chart->count; i++)
		count += chart->series[i]->end_s > 0;
	return count;
}

static void fit_axes(const struct chart *chart, bool bands, struct axis *x, struct axis *y)
{
	double low = chart->level_name ? chart->level : INFINITY;
	double high = chart->level_name ? chart->level : -INFINITY, end_s = 0;

	for (int i = 0; i < chart->count; i++) {
		end_s = fmax(end_s, chart->series[i]->end_s);
		for (int k = 0; k < SERIES_BUCKETS; k++) {
			const struct bucket *bucket = &chart->series[i]->bucket[k];

			if (!bucket->time_s)
				continue;
			low = fmin(low, bands ? bucket->low : bucket->sum / bucket->time_s);
			high = fmax(high, bands ? bucket->high : bucket->sum / bucket->time_s);
		}
	}
	if (low > high) {
		low = 0;
		high = 0;
	}
	*x = axis_over(0, end_s, time_unit(end_s));
	*y = axis_over(low, high, chart->unit ? (struct unit){ chart->unit, 1 } :
						time_unit(fmax(fabs(low), fabs(high))));
	y->low = floor(y->low / y->step + 1e-6) * y->step;
	y->high = ceil(y->high / y->step - 1e-6) * y->step;
}

static void put_ticks(FILE *out, const struct axis *x, const struct axis *y)
{
	for (int i = 0; i <= lround((y->high - y->low) / y->step); i++) {
		double value = (round(y->low / y->step) + i) * y->step;

		fprintf(out, "<div class=\"y\" style=\"bottom:%.2f%%\"><b>%.6g</b></div>",
			100 * place(y, value), value / y->unit.size + 0.0);
	}
	for (int i = 0; i * x->step <= x->high * (1 + 1e-9); i++)
		fprintf(out, "<b class=\"x\" style=\"left:%.2f%%\">%.6g %s</b>",
			100 * place(x, i * x->step), i * x->step / x->unit.size,
			i ? x->unit.name : "");
}

static double across(const struct series *series, const struct axis *x, double bucket)
{
	return SIDE * place(x, fmin(bucket * series->width_s, series->end_s));
}

/* The buckets from @first to before @end have no gap among them. */
static void put_stretch(FILE *out, const struct series *series, const struct axis *x,
			const struct axis *y, int first, int end, bool band)
{
	for (int k = first; k < end; k++) {
		const struct bucket *bucket = &series->bucket[k];
		double value = height(y, band ? bucket->high : bucket->sum / bucket->time_s);

		if (k == first)
			fprintf(out, "M%.1f %.0f", across(series, x, k), value);
		fprintf(out, " %.1f %.0f", across(series, x, k + 0.5), value);
		if (k == end - 1)
			fprintf(out, " %.1f %.0f", across(series, x, end), value);
	}
	for (int k = end - 1; band && k >= first; k--)
		fprintf(out, " %.1f %.0f", across(series, x, k + 0.5),
			height(y, series->bucket[k].low));
}

static void put_path(FILE *out, const struct series *series, const struct axis *x,
		     const struct axis *y, int colour, bool band)
{
	fprintf(out, "<path class=\"c%d%s\" d=\"", colour, band ? " band" : "");
	for (int first = 0, end; first < SERIES_BUCKETS; first = end + 1) {
		for (end = first; end < SERIES_BUCKETS && series->bucket[end].time_s;)
			end++;
		put_stretch(out, series, x, y, first, end, band);
	}
	fputs("\"/>\n", out);
}

void page_chart(struct page *page, const struct chart *chart)
{
	int lines = lines_with_values(chart);
	bool bands = lines <= MOST_BANDS;
	struct axis x, y;
	FILE *out;

	if (!lines)
		return;
	fit_axes(chart, bands, &x, &y);
	out = begin_part(page, chart->title, y.unit.name, "");
	fputs("<div class=\"legend\">", out);
	for (int i = 0; i < chart->count; i++) {
		if (chart->series[i]->end_s > 0)
			put_key(out, i, chart->name[i]);
	}
	if (chart->level_name)
		put_text(out, "<span><i class=\"dash\"></i>", chart->level_name, "</span>");

	fputs("</div>\n<div class=\"plot\">", out);
	put_ticks(out, &x, &y);
	fprintf(out, "\n<svg viewBox=\"0 0 %d %d\" preserveAspectRatio=\"none\" ", SIDE, SIDE);
	put_text(out, "role=\"img\" aria-label=\"", chart->title, " over time\">\n");
	for (int i = 0; bands && i < chart->count; i++)
		put_path(out, chart->series[i], &x, &y, i, true);
	for (int i = chart->count - 1; i >= 0; i--) {
		if (i != chart->front)
			put_path(out, chart->series[i], &x, &y, i, false);
	}
	put_path(out, chart->series[chart->front], &x, &y, chart->front, false);
	if (chart->level_name)
		fprintf(out, "<path class=\"level\" d=\"M0 %.0fH%d\"/>", height(&y, chart->level),
			SIDE);
	fputs("</svg></div>", out);
}
