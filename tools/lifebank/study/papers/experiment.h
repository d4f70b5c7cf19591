/* SPDX-License-Identifier: GPL-2.0 */
/* An experiment from a paper. To add one, define it and list it in paper.c. */
#ifndef LIFEBANK_PAPERS_EXPERIMENT_H
#define LIFEBANK_PAPERS_EXPERIMENT_H

#include "lib/output.h"
#include "study/sim/chip.h"

#define LU_PAPER	"Lu et al., \"Temperature-Aware Modeling and Banking of IC Lifetime " \
			"Reliability\""
#define RAMP_PAPER	"Srinivasan et al., \"The Case for Lifetime Reliability-Aware " \
			"Microprocessors\""

/**
 * struct paper_column - a key of the rows that people are shown; the JSON may have more
 * @key: in the JSON
 * @heading: two lines, for people
 * @decimals: of a number, for people
 */
struct paper_column {
	const char *key;
	const char *heading[2];
	int decimals;
};

/**
 * struct experiment - a table of results, and what a reader needs to judge it
 * @name: the word that selects it
 * @summary: its line in the listing
 * @paper: authors and title
 * @section: where in the paper
 * @chip: the built-in chip that it starts from
 * @legend: what the table shows
 * @paper_finds: what the paper's text reports
 * @given: the inputs that are the paper's
 * @assumed: and those that are not
 * @columns: up to one with no key; keys that start with "paper_" are quoted, not computed
 * @run: appends an object for each row; may change @chip
 *
 * @legend is whole lines. The three lists after it have a line for each item.
 */
struct experiment {
	const char *name;
	const char *summary;
	const char *paper;
	const char *section;
	const char *chip;
	const char *legend;
	const char *paper_finds;
	const char *given;
	const char *assumed;
	const struct paper_column *columns;
	void (*run)(struct chip *chip, json_t *rows);
};

extern const struct experiment lu_single, lu_switching, lu_life, lu_heat_sink;
extern const struct experiment lu_equation5, lu_server;
extern const struct experiment ramp_drm, ramp_cooling, ramp_fit, ramp_dtm;

/* Append a row to @rows, and return it. In it, NAN is a figure that the paper does not print. */
json_t *paper_row(json_t *rows);

/* json_put_number() under the key "@run_@what". */
void paper_put_for(json_t *row, const char *run, const char *what, double value);

/* The array of rows, or NULL once the cause has been reported. */
json_t *experiment_run(const struct experiment *experiment);

/* An array of the strings in @lines. */
json_t *paper_items(const char *lines);

/* For people. */
void experiment_print(const struct experiment *experiment, const json_t *rows);

#endif
