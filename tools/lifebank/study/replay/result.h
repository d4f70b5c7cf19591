/* SPDX-License-Identifier: GPL-2.0 */
/* What a replay found, in the terms that all of its outputs share. */
#ifndef LIFEBANK_REPLAY_RESULT_H
#define LIFEBANK_REPLAY_RESULT_H

#include "study/replay/replay.h"

/**
 * struct result - one core's; the last four are NAN if it was always blind
 * @elapsed_s: time counted
 * @age_s: life used
 * @balance_s: life earned, less that
 * @rate: the mean
 * @life_s: how long it would last if the log went on for ever
 * @equivalent_c: the steady temperature that wears as much as the log's temperatures
 * @share: of the wear, for each term of the model
 */
struct result {
	double elapsed_s, age_s, balance_s, rate, life_s, equivalent_c;
	double share[LB_MECHANISMS];
};

struct result result_of(const struct replay *replay, int core);

/* The core that would wear out first (@sign 1), or last (-1). */
int result_extreme(const struct replay *replay, int sign);

/* A sentence to free. @good says that every core lasts as long as it should. */
char *result_verdict(const struct replay *replay, bool *good);

/* The format, the model and the columns used, a line each. */
void result_describe(const struct replay *replay, struct notes *lines);

#define RESULT_CELLS 8

/* A core's row of the table, under result_header. Both end with NULL. */
extern const char *const result_header[RESULT_CELLS + 1];
void result_cells(const struct replay *replay, int core, char *cells[RESULT_CELLS + 1]);
void result_cells_free(char *cells[RESULT_CELLS + 1]);

/* The outputs. The page is closed, or dropped if that fails. */
struct page;

void replay_print(const struct replay *replay);
void replay_print_json(const struct replay *replay);
int replay_write_page(struct replay *replay, struct page *page);

#endif
