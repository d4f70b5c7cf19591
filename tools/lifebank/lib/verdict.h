/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Whether a processor meets its target, by how much, and what weakens that answer.
 *
 *	struct verdict verdict = { .config = config, .source = "log", .guessed = ... };
 *
 *	for each core:
 *		verdict_add(&verdict, &evidence);
 *	verdict_finish(&verdict);
 *	verdict_print(&verdict), verdict_json(&verdict, json) or page_put_verdict(page, &verdict);
 *	verdict_free(&verdict);
 *
 * Before showing it, a caller may note() more @caveats, or replace @sentence.
 */
#ifndef LIFEBANK_VERDICT_H
#define LIFEBANK_VERDICT_H

#include <jansson.h>

#include "lib/margin.h"
#include "lib/notes.h"

/**
 * struct doubts - the worst that any core shows of each
 * @longest_s: time counted
 * @blind: the share of time with no temperature
 * @unrated: the share in cells for which a rating has no hours
 * @over_khz: the top frequency of the core that most exceeds its qualification frequency
 * @over_qual_khz: that qualification frequency
 * @ignored_uv: the highest voltage that was measured and not used
 * @share: of time above each of a rating's limits
 */
struct doubts {
	double longest_s, blind, unrated;
	u32 over_khz, over_qual_khz, ignored_uv;
	double share[LB_RATING_LIMITS];
};

/**
 * struct verdict - the caller sets the first four, and zeroes the rest
 * @config: the model
 * @source: what the evidence is called: "log", "load" or "history"
 * @guessed: nobody chose the qualification point
 * @knows_boost: the qualification frequency includes turbo, so time above it is no slip
 * @met: every core lasts the target life, within a rating's limits
 * @life_s: of the most worn core; NAN if all were always blind
 * @margin_k: the least margin_kelvin() of the cores; NAN if no core has a profile
 * @flip_v: the greatest margin_volts(); not finite if no qualification voltage flips the answer
 * @sentence: the answer, from malloc()
 * @margins: sentences for @margin_k, @flip_v and a rating's limits
 * @caveats: sentences; none if nothing weakens the answer
 * @cores: how many were added
 * @worst: the name of the most worn, or NULL
 * @broken: a rating's limit that some core breaks, or NULL
 * @doubts: what @caveats are made from
 */
struct verdict {
	const struct lb_config *config;
	const char *source;
	bool guessed, knows_boost;

	bool met;
	double life_s, margin_k, flip_v;
	char *sentence;
	struct notes margins, caveats;

	int cores;
	char *worst;
	const struct lb_rated_limit *broken;
	struct doubts doubts;
};

/* Nothing of @core is kept. */
void verdict_add(struct verdict *verdict, const struct evidence *core);
void verdict_finish(struct verdict *verdict);
void verdict_free(struct verdict *verdict);

/* On standard output: the sentence, the margins and the caveats, together. */
void verdict_print(const struct verdict *verdict);

/* Sets meets_target, verdict, margin_k, flip_qual_voltage_v, rating, rating_limits and caveats. */
void verdict_json(const struct verdict *verdict, json_t *object);

/* For a table: "+12.5 K", "-3.0 K", "over 100 K", "none" or "-". Free it. */
char *margin_text(double margin_k);

/* A line of somebody else's @text on standard output. */
void print_safely(const char *before, const char *text);

/* Each of @notes as a JSON string. */
json_t *notes_json(const struct notes *notes);

#endif
