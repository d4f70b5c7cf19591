// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/life_text.h"
#include "lib/util.h"
#include "study/replay/result.h"

const char *const result_header[RESULT_CELLS + 1] = {
	"core", "peak", "equiv.", "rate", "age", "balance", "proj. life", "wear by mechanism",
};

/* Under the strict budget, a chip lasts as long as its fastest mechanism lets it. */
static double life_s(const struct lb_config *config, const struct lb_totals *totals)
{
	double age_ns = totals->age_ns[LB_POOLED];

	for (int i = 0; config->settings.budget == LB_BUDGET_STRICT && i < config->term_count; i++)
		age_ns = fmax(age_ns, totals->age_ns[config->terms[i].id]);
	if (!totals->counted_ns)
		return NAN;
	return config->settings.design_life_days * SECONDS_PER_DAY * totals->counted_ns / age_ns;
}

struct result result_of(const struct replay *replay, int core)
{
	const struct lb_totals *totals = &replay->core[core].account.bank.totals;
	const struct lb_config *config = replay->options.config;
	struct result result = {
		.elapsed_s = totals->counted_ns / 1e9,
		.age_s = totals->age_ns[LB_POOLED] / 1e9,
		.balance_s = lb_balance_ns(totals, LB_POOLED) / 1e9,
		.life_s = life_s(config, totals),
	};
	double sum = 0;

	result.rate = result.age_s / result.elapsed_s;
	result.equivalent_c = curve_temp_c(&replay->curve,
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

int result_extreme(const struct replay *replay, int sign)
{
	double best_s = NAN;
	int best = 0;

	for (int i = 0; i < replay->cores; i++) {
		double signed_s = sign * life_s(replay->options.config,
						&replay->core[i].account.bank.totals);

		if (signed_s < best_s || (isnan(best_s) && !isnan(signed_s))) {
			best_s = signed_s;
			best = i;
		}
	}
	return best;
}

char *result_verdict(const struct replay *replay, bool *good)
{
	double target_s = replay->options.config->target_life_ns / 1e9;
	int worst = result_extreme(replay, 1);
	struct result result = result_of(replay, worst);
	const char *name = replay->log->core[worst].name;

	/* The core's rates are good to 0.1%. */
	*good = result.life_s >= target_s * 0.999;
	return xasprintf("Run like this, %s%.200s%s would last %s, %s the target of %s: %s.",
			 replay->cores > 1 ? "the most worn core (" : "the processor",
			 replay->cores > 1 ? name : "", replay->cores > 1 ? ")" : "",
			 life_text(result.life_s).text, *good ? "which meets" : "short of",
			 life_text(target_s).text, !*good ? "it needs a cap, or better cooling" :
			 result.life_s > 1.05 * target_s ? "it has life to spend on speed" :
							   "it has none to spare");
}

static void describe_columns(const struct log *log, enum quantity quantity, struct notes *lines)
{
	const char *first = NULL, *last = NULL;

	for (int i = 0; i < log->cores; i++) {
		last = log->core[i].column[quantity] ?: last;
		first = first ?: last;
	}
	if (first && strcmp(first, last))
		note(lines, "%s from '%.80s' to '%.80s'", quantity_names[quantity], first, last);
	else if (first)
		note(lines, "%s from '%.80s'", quantity_names[quantity], first);
}

static void describe_model(const struct replay *replay, struct notes *lines)
{
	const struct lb_settings *settings = &replay->options.config->settings;
	double least = INFINITY, most = 0;
	char freq[64] = "", voltage[32] = "";

	for (int i = 0; i < replay->cores; i++) {
		least = fmin(least, replay->core[i].account.qual.freq_khz / 1e3 ?: INFINITY);
		most = fmax(most, replay->core[i].account.qual.freq_khz / 1e3);
	}
	if (most > least)
		snprintf(freq, sizeof(freq), ", %.0f to %.0f MHz", least, most);
	else if (most)
		snprintf(freq, sizeof(freq), ", %.0f MHz", most);
	if (replay->options.qual_voltage_uv)
		snprintf(voltage, sizeof(voltage), ", %g V", replay->options.qual_voltage_uv / 1e6);
	note(lines, "model %s, qualified for %s at %g C%s%s", lb_model_names[settings->model],
	     life_text(settings->design_life_days * SECONDS_PER_DAY).text,
	     settings->qual_temp_mc / 1e3, freq, voltage);
}

void result_describe(const struct replay *replay, struct notes *lines)
{
	const struct log *log = replay->log;

	note(lines, "%s log of %s: %ld sample%s, usually %s apart", log->format->name,
	     human_time(replay->span_s), replay->frames, replay->frames == 1 ? "" : "s",
	     human_time(replay->usual_s));
	describe_model(replay, lines);
	if (log->stamped)
		note(lines, "time from '%.80s'", log->time_column);
	for (int quantity = 0; quantity < LOG_QUANTITIES; quantity++)
		describe_columns(log, quantity, lines);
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

static char *temp_text(double temp_c)
{
	return isnan(temp_c) ? xstrdup("-") : xasprintf("%.1f C", temp_c);
}

void result_cells(const struct replay *replay, int core, char *cells[RESULT_CELLS + 1])
{
	struct result result = result_of(replay, core);
	bool blind = !result.elapsed_s;

	*cells++ = printable(replay->log->core[core].name);
	*cells++ = temp_text(replay->core[core].peak_c);
	*cells++ = temp_text(result.equivalent_c);
	*cells++ = blind ? xstrdup("blind") : xasprintf("%.3g", result.rate);
	*cells++ = xstrdup(human_time(result.age_s));
	*cells++ = xasprintf("%s %s", human_time(fabs(result.balance_s)),
			     result.balance_s < 0 ? "owed" : "in hand");
	*cells++ = xstrdup(blind ? "-" : life_text(result.life_s).text);
	*cells++ = shares_text(replay->options.config, &result);
	*cells = NULL;
}

void result_cells_free(char *cells[RESULT_CELLS + 1])
{
	while (*cells)
		free(*cells++);
}
