/* SPDX-License-Identifier: GPL-2.0 */
/* What one line of turbostat's output is, in any version since 2011. For turbostat.c. */
#ifndef LIFEBANK_LOGS_TURBOSTAT_LINE_H
#define LIFEBANK_LOGS_TURBOSTAT_LINE_H

#include "lib/text.h"
#include "study/trace/table/row.h"

/* The places come first. */
enum ts_field {
	TS_PACKAGE, TS_DIE, TS_CORE, TS_CPU, TS_PLACES,
	TS_TIME = TS_PLACES, TS_LENGTH, TS_BUSY, TS_MHZ, TS_GHZ, TS_AVG_MHZ, TS_CORE_TEMP,
	TS_PACKAGE_TEMP, TS_FIELDS
};

enum ts_kind { TS_END, TS_OTHER, TS_HEADER, TS_ROW };

/**
 * struct ts_line - starts zeroed
 * @row: the cells of this line
 * @columns: in the last header; 0 before the first
 * @delimiter: of that header
 * @column: where each field is in it, or -1
 * @name: and what it is called there
 * @clock_s: the time of day that something put before this line, or NAN
 * @summary: this row's places are blank or "-"
 * @value: this row's fields; NAN for those that it lacks
 * @has: it has the field: a thread's row stops before the core's columns
 */
struct ts_line {
	struct row row;
	int columns;
	char delimiter;
	int column[TS_FIELDS];
	const char *name[TS_FIELDS];
	double clock_s;
	bool summary;
	double value[TS_FIELDS];
	bool has[TS_FIELDS];
};

/* Read a line. Returns its &enum ts_kind, or -1. */
int old_ts_next_line(struct ts_line *line, struct text *text);

/* Fill in a row's values. Returns 0 or -1. */
int old_ts_read_values(struct ts_line *line, const struct text *text);

#endif
