/* SPDX-License-Identifier: GPL-2.0 */
/* How a table is laid out, as its first lines show. */
#ifndef LIFEBANK_TRACE_SHAPE_H
#define LIFEBANK_TRACE_SHAPE_H

#include "lib/text.h"

/* The header must be within so many lines of the top. */
#define SHAPE_LINES	200
/* And so many are looked at, to see rows below it. */
#define SHAPE_SEEN	(SHAPE_LINES + 16)

/**
 * struct shape - line numbers count from 1, and 0 is none
 * @delimiter: as for row_split()
 * @width: how many cells most rows of data have; 0 if there is no such row
 * @header: the line that names the columns
 * @names: how many cells it has
 * @units: a line of units below it
 * @first_row: the first line of data
 */
struct shape {
	char delimiter;
	int width, names;
	long header, units, first_row;
};

/* @from is the line of the header, or 0 to find it. */
int shape_detect(struct text *text, long from, struct shape *shape);

/* Whether @line is a comment, a rule of dashes, or the fence of a pasted block. */
bool shape_is_comment(const char *line);

#endif
