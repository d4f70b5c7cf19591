// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "lib/life_text.h"
#include "lib/util.h"
#include "lib/verdict.h"

/* A log of a day that lacks its last sample is still a day. */
#define ENOUGH_S	(0.95 * SECONDS_PER_DAY)
#define MUCH_BLIND	0.1
/* A measured clock wanders by this much. */
#define SAME_FREQ	1.01

static bool uses_voltage(const struct lb_config *config, const struct lb_qual *qual)
{
	if (config->settings.rating)
		return config->rated.by_voltage && config->rated.steps[0].place;
	return qual->voltage_uv;
}

static void doubt_rating(struct verdict *verdict, const struct evidence *core)
{
	const struct lb_rating *rating = verdict->config->settings.rating;
	struct doubts *doubts = &verdict->doubts;
	const struct lb_mission *mission = core->mission;
	double unrated_ns = 0;

	for (u32 i = 0; i < mission->count; i++) {
		struct lb_point point = lb_mission_point(mission, i);

		if (!lb_point_rated(verdict->config, core->qual, &point))
			unrated_ns += mission->cells[i].time_ns;
	}
	doubts->unrated = fmax(doubts->unrated, unrated_ns / lb_mission_time_ns(mission));
	for (int i = 0; i < rating->limit_count; i++)
		doubts->share[i] = fmax(doubts->share[i],
					share_above(mission, rating->limits[i].temp_mc));
	verdict->broken = verdict->broken ?: broken_limit(verdict->config, mission, 0);
}

static void doubt_conditions(struct verdict *verdict, const struct evidence *core)
{
	u32 top_khz = 0, qual_khz = core->qual->freq_khz;
	struct doubts *doubts = &verdict->doubts;

	for (u32 i = 0; i < core->mission->count; i++)
		top_khz = lb_max(top_khz, lb_mission_point(core->mission, i).freq_khz);
	if (!uses_voltage(verdict->config, core->qual))
		doubts->ignored_uv = lb_max(doubts->ignored_uv, top_voltage_uv(core->mission));
	if (verdict->config->settings.rating) {
		doubt_rating(verdict, core);
	} else if (qual_khz && top_khz > SAME_FREQ * qual_khz &&
		   (u64)top_khz * doubts->over_qual_khz >= (u64)doubts->over_khz * qual_khz) {
		doubts->over_khz = top_khz;
		doubts->over_qual_khz = qual_khz;
	}
}

void verdict_add(struct verdict *verdict, const struct evidence *core)
{
	double counted_s = core->totals->counted_ns / 1e9, blind_s = core->totals->blind_ns / 1e9;
	double life_s = lifetime_s(verdict->config, core->totals);
	struct doubts *doubts = &verdict->doubts;

	if (!verdict->cores++) {
		verdict->life_s = NAN;
		verdict->margin_k = NAN;
		verdict->flip_v = -INFINITY;
	}
	doubts->longest_s = fmax(doubts->longest_s, counted_s);
	doubts->blind = fmax(doubts->blind, blind_s / (counted_s + blind_s));
	if (isnan(life_s))
		return;
	if (!(life_s >= verdict->life_s)) {
		verdict->life_s = life_s;
		free(verdict->worst);
		verdict->worst = core->name ? xasprintf("%.200s", core->name) : NULL;
	}
	if (!core->mission || !core->mission->count)
		return;
	doubt_conditions(verdict, core);
	verdict->margin_k = margin_kelvin(verdict->config, core, fmin(verdict->margin_k, INFINITY));
	verdict->flip_v = margin_volts(verdict->config, core, verdict->flip_v);
}

static char *sentence_of(const struct verdict *verdict)
{
	double target_s = verdict->config->target_life_ns / 1e9;
	bool named = verdict->cores > 1 && verdict->worst;
	const char *advice = "it has none to spare";

	if (isnan(verdict->life_s))
		return xstrdup("No time has been counted, so there is no verdict.");
	if (verdict->broken)
		return xasprintf("Run like this, the processor is above %g C for longer than its rating allows, so the rated hours do not hold: it needs a cap, or better cooling.",
				 verdict->broken->temp_mc / 1e3);
	if (target_beyond_rating(verdict->config))
		advice = "it needs a shorter target, or another rating";
	else if (!verdict->met)
		advice = "it needs a cap, or better cooling";
	else if (verdict->life_s > 1.05 * target_s)
		advice = verdict->caveats.count ? "it may have life to spend on speed" :
						  "it has life to spend on speed";
	return xasprintf("Run like this, %s%s%s would last %s, %s the target of %s: %s.",
			 named ? "the most worn core (" : "the processor",
			 named ? verdict->worst : "", named ? ")" : "",
			 life_text(verdict->life_s).text, verdict->met ? "which meets" : "short of",
			 life_text(target_s).text, advice);
}

/* Towards caution, so that the figure shown can be acted on. */
static double tenths(double margin_k)
{
	return floor(margin_k * 10 + 1e-6) / 10;
}

static void word_margins(struct verdict *verdict)
{
	const struct lb_rating *rating = verdict->config->settings.rating;
	double margin_k = tenths(verdict->margin_k);
	struct notes *lines = &verdict->margins;

	if (target_beyond_rating(verdict->config))
		note(lines, "The rating states no life that long, so neither cooling nor a cap would meet the target unless you extrapolate.");
	else if (isinf(margin_k))
		note(lines, "%s", margin_k > 0 ?
		     "It could run over 100 K warmer and still meet the target." :
		     "Cooling alone would not meet the target.");
	else if (margin_k > 0)
		note(lines, "It could run %.1f K warmer and still meet the target.", margin_k);
	else if (margin_k < 0)
		note(lines, "It would meet the target if it ran %.1f K cooler.", -margin_k);
	else if (margin_k == 0)
		note(lines, "It could not run any warmer.");
	if (isfinite(verdict->flip_v))
		note(lines, "The answer flips at a qualification voltage of %.3f V: under that, it misses the target.",
		     verdict->flip_v);
	for (int i = 0; rating && !isnan(margin_k) && i < rating->limit_count; i++)
		note(lines, "It is above %g C for %.3g%% of the time; the rating allows %g%%.",
		     rating->limits[i].temp_mc / 1e3, 100 * verdict->doubts.share[i],
		     rating->limits[i].share_ppm / 1e4);
}

static void word_caveats(struct verdict *verdict)
{
	const struct lb_config *config = verdict->config;
	const struct doubts *doubts = &verdict->doubts;
	struct notes *lines = &verdict->caveats;

	if (doubts->longest_s > 0 && doubts->longest_s < ENOUGH_S)
		note(lines, "The %s is shorter than a day: %s says little or nothing of %s.",
		     verdict->source, human_time(doubts->longest_s),
		     life_text(config->target_life_ns / 1e9).text);
	if (doubts->blind > MUCH_BLIND)
		note(lines, "A core has no temperature for %.0f%% of the time, and its wear then is unknown.",
		     100 * doubts->blind);
	if (doubts->ignored_uv)
		note(lines, "The measured voltage, up to about %.2f V, is ignored: %s.",
		     doubts->ignored_uv / 1e6, config->settings.rating ?
		     "the rating takes each step to run at its stated voltage" :
		     "it counts only with a qualification voltage, and can change the answer");
	if (doubts->over_khz && !verdict->knows_boost)
		note(lines, "The %s runs at %.0f MHz, above the qualification frequency of %.0f MHz, which is charged as an overclock. Stock turbo is warranted: if this is turbo, qualify at the top turbo frequency.",
		     verdict->source, doubts->over_khz / 1e3, doubts->over_qual_khz / 1e3);
	if (doubts->unrated > 0)
		note(lines, "For %.3g%% of the time it runs where the rating %s gives no hours, and that wear is extrapolated.",
		     100 * doubts->unrated, config->settings.rating->name);
	if (config->settings.rating && config->settings.extrapolate)
		note(lines, "Life beyond the longest that the vendor states is extrapolated.");
	if (verdict->guessed && !config->settings.rating)
		note(lines, "The qualification point, %s at %g C, is only a default guess, not the vendor's figure.",
		     life_text(config->settings.design_life_days * SECONDS_PER_DAY).text,
		     config->settings.qual_temp_mc / 1e3);
}

void verdict_finish(struct verdict *verdict)
{
	if (!verdict->cores) {
		verdict->life_s = NAN;
		verdict->margin_k = NAN;
		verdict->flip_v = NAN;
	}
	verdict->met = life_meets_target(verdict->config, verdict->life_s) && !verdict->broken;
	word_margins(verdict);
	word_caveats(verdict);
	verdict->sentence = sentence_of(verdict);
}

void verdict_free(struct verdict *verdict)
{
	free(verdict->sentence);
	free(verdict->worst);
	notes_free(&verdict->margins);
	notes_free(&verdict->caveats);
}

void print_safely(const char *before, const char *text)
{
	char *safe = printable(text);

	printf("%s%s\n", before, safe);
	free(safe);
}

void verdict_print(const struct verdict *verdict)
{
	print_safely("", verdict->sentence);
	for (int i = 0; i < verdict->caveats.count; i++)
		print_safely("  Caveat: ", verdict->caveats.line[i]);
	for (int i = 0; i < verdict->margins.count; i++)
		print_safely("", verdict->margins.line[i]);
}

json_t *notes_json(const struct notes *notes)
{
	json_t *json = json_array();

	for (int i = 0; i < notes->count; i++)
		json_array_append_new(json, json_text(notes->line[i]));
	return json;
}

void verdict_json(const struct verdict *verdict, json_t *object)
{
	const struct lb_rating *rating = verdict->config->settings.rating;
	json_t *limits = json_array();

	for (int i = 0; rating && i < rating->limit_count; i++) {
		json_t *limit = json_object();

		json_put_number(limit, "above_c", rating->limits[i].temp_mc / 1e3);
		json_put_number(limit, "allowed_share", rating->limits[i].share_ppm / 1e6);
		json_put_number(limit, "share", verdict->doubts.share[i]);
		json_array_append_new(limits, limit);
	}
	json_object_set_new(object, "meets_target", json_boolean(verdict->met));
	json_object_set_new(object, "verdict", json_text(verdict->sentence));
	json_object_set_new(object, "caveats", notes_json(&verdict->caveats));
	json_put_number(object, "margin_k", verdict->margin_k);
	json_put_number(object, "flip_qual_voltage_v", verdict->flip_v);
	json_object_set_new(object, "rating", rating ? json_string(rating->name) : json_null());
	json_object_set_new(object, "rating_limits", limits);
}

char *margin_text(double margin_k)
{
	if (isfinite(margin_k))
		return xasprintf("%+.1f K", tenths(margin_k));
	if (margin_k > 0)
		return xasprintf("over %d K", MARGIN_MOST_K);
	return xstrdup(isnan(margin_k) ? "-" : "none");
}
