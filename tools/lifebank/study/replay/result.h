/* SPDX-License-Identifier: GPL-2.0 */
/* What a replay found, in the terms that all of its outputs share. */
#ifndef LIFEBANK_REPLAY_RESULT_H
#define LIFEBANK_REPLAY_RESULT_H

#include "study/replay/replay.h"
#include "study/replay/sheet.h"

/**
 * struct result - one core's; those from @rate on are NAN if it was always blind
 * @elapsed_s: time counted
 * @age_s: life used
 * @balance_s: life earned, less that
 * @rate: the mean
 * @life_s: how long it would last if the log went on for ever
 * @peak_c: its highest temperature
 * @equivalent_c: the steady temperature that wears as much as the log's temperatures
 * @share: of the wear, for each term of the model
 */
struct result {
	double elapsed_s, age_s, balance_s, rate, life_s, peak_c, equivalent_c;
	double share[LB_MECHANISMS];
};

struct result result_of(const struct replay *replay, int core);

/* The cores' numbers, from the one that would wear out first; blind ones last. Free it. */
int *result_order(const struct replay *replay);

/* Add a line for the model and its qualification point. */
void result_describe_model(const struct replay *replay, struct notes *lines);

/* The format, the model and the columns used, a line each. */
void result_describe(const struct replay *replay, struct notes *lines);

/* A row for each core, in @order or with NULL as they come. */
struct sheet result_sheet(const struct replay *replay, const int *order);

/* For a cell of a sheet. */
char *result_temp_text(double temp_c);

/* The top of the output for people: the file, what was read in it, and what was assumed. */
void replay_print_heading(const struct replay *replay, const struct notes *read,
			  const struct notes *assumed);

/* The keys of the JSON that depend on the options alone. */
json_t *replay_settings_json(const struct replay *replay);

/* The last part of a page. Closes it, and returns 0 or -1. */
int replay_end_page(const struct replay *replay, struct page *page, const struct notes *read,
		    const struct notes *assumed);

/* The outputs for one host. The page is closed, or dropped if that fails. */
void replay_print(const struct replay *replay, bool with_mission);
void replay_json(const struct replay *replay, json_t *object);
int replay_write_page(struct replay *replay, struct page *page);

/* Replay every host, and give the outputs for them all. @page may be NULL, and is as above. */
int replay_fleet(struct replay *replay, bool json, struct page *page);

#endif
