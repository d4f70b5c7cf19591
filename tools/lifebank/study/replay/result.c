// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "lib/life_text.h"
#include "lib/util.h"
#include "study/replay/result.h"

struct result result_of(const struct replay *replay, int core)
{
	const struct lb_totals *totals = &replay->core[core].account.bank.totals;
	const struct lb_mission *mission = &replay->core[core].mission;
	const struct lb_config *config = replay->config;
	struct result result = {
		.elapsed_s = totals->counted_ns / 1e9,
		.age_s = totals->age_ns[LB_POOLED] / 1e9,
		.balance_s = lb_balance_ns(totals, LB_POOLED) / 1e9,
		.life_s = lifetime_s(config, totals),
		.peak_c = mission->count ? mission->peak_mc / 1e3 : NAN,
	};
	double sum = 0;

	result.rate = result.age_s / result.elapsed_s;
	result.equivalent_c = curve_temp_c(replay->curve,
					   replay->core[core].heat_ns / totals->counted_ns);
	for (int i = 0; i < config->term_count; i++) {
		result.share[i] = totals->age_ns[config->terms[i].id] *
				  ratio_to_double(config->terms[i].share);
		sum += result.share[i];
	}
	for (int i = 0; i < config->term_count; i++)
		result.share[i] /= sum;
	return result;
}

static int sooner(const void *first, const void *second, void *lives_s)
{
	int a = *(const int *)first, b = *(const int *)second;
	const double *life_s = lives_s;

	return !!isnan(life_s[a]) - !!isnan(life_s[b]) ?:
	       (life_s[a] > life_s[b]) - (life_s[a] < life_s[b]) ?: a - b;
}

int *result_order(const struct replay *replay)
{
	double *life_s = xcalloc(replay->cores, sizeof(*life_s));
	int *order = xcalloc(replay->cores, sizeof(*order));

	for (int i = 0; i < replay->cores; i++) {
		life_s[i] = lifetime_s(replay->config, &replay->core[i].account.bank.totals);
		order[i] = i;
	}
	qsort_r(order, replay->cores, sizeof(*order), sooner, life_s);
	free(life_s);
	return order;
}

/**
 * struct range - of a value over the cores that have it
 * @least: 0 until one has
 * @most: the same
 */
struct range {
	double least, most;
};

static void widen(struct range *range, double value)
{
	if (value) {
		range->least = fmin(range->least ?: value, value);
		range->most = fmax(range->most, value);
	}
}

static char *range_text(const struct range *range, const char *unit)
{
	if (range->most > range->least)
		return xasprintf(", %g to %g %s", range->least, range->most, unit);
	return range->most ? xasprintf(", %g %s", range->most, unit) : xstrdup("");
}

void result_describe_model(const struct replay *replay, struct notes *lines)
{
	const struct lb_settings *settings = &replay->config->settings;
	struct duration_text life = life_text(settings->design_life_days * SECONDS_PER_DAY);
	const struct rating *rating = &replay->wear->rating;
	struct range mhz = { 0 }, volts = { 0 };
	char *freq, *voltage;

	if (settings->rating) {
		note(lines, "rating %s, from %s; a rate of 1 lasts %s", rating->table.name,
		     rating->source, life.text);
		return;
	}
	for (int i = 0; i < replay->cores; i++) {
		widen(&mhz, round(replay->core[i].account.qual.freq_khz / 1e3));
		widen(&volts, replay->core[i].account.qual.voltage_uv / 1e6);
	}
	freq = range_text(&mhz, "MHz");
	voltage = range_text(&volts, "V");
	note(lines, "model %s, qualified for %s at %g C%s%s", lb_model_names[settings->model],
	     life.text, settings->qual_temp_mc / 1e3, freq, voltage);
	free(freq);
	free(voltage);
}

void result_describe(const struct replay *replay, struct notes *lines)
{
	const struct trace *trace = replay->trace;

	note(lines, "%s log of %s%s%.200s: %ld sample%s, usually %s apart", trace->format,
	     human_time(trace->span_s), trace->host ? " on " : "", trace->host ?: "", trace->frames,
	     trace->frames == 1 ? "" : "s", human_time(trace->usual_s));
	result_describe_model(replay, lines);
	trace_describe(trace, lines);
}

static char *shares_text(const struct lb_config *config, const struct result *result)
{
	char text[LB_MECHANISMS * 24] = "-", *end = text;

	for (int i = 0; i < config->term_count && result->age_s > 0; i++) {
		if (result->share[i] >= 0.005)
			end += sprintf(end, "%s%s %.0f%%", end > text ? " " : "",
				       lb_mechanism_names[config->terms[i].id],
				       100 * result->share[i]);
	}
	return xstrdup(text);
}

char *result_temp_text(double temp_c)
{
	return isnan(temp_c) ? xstrdup("-") : xasprintf("%.1f C", temp_c);
}

static void fill_row(const struct replay *replay, int core, char **cells)
{
	struct result result = result_of(replay, core);
	bool blind = !result.elapsed_s;

	*cells++ = printable(replay->trace->core[core].name);
	*cells++ = result_temp_text(result.peak_c);
	*cells++ = result_temp_text(result.equivalent_c);
	*cells++ = blind ? xstrdup("blind") : xasprintf("%.3g", result.rate);
	*cells++ = xstrdup(human_time(result.age_s));
	*cells++ = xasprintf("%s %s", human_time(fabs(result.balance_s)),
			     result.balance_s < 0 ? "owed" : "in hand");
	*cells++ = xstrdup(blind ? "-" : life_text(result.life_s).text);
	*cells = shares_text(replay->config, &result);
}

struct sheet result_sheet(const struct replay *replay, const int *order)
{
	static const char *const header[] = {
		"core", "peak", "equiv.", "rate", "age", "balance", "proj. life",
		"wear by mechanism", NULL
	};
	struct sheet sheet = { .header = header };

	for (int i = 0; i < replay->cores; i++)
		fill_row(replay, order ? order[i] : i, sheet_add_row(&sheet));
	return sheet;
}
