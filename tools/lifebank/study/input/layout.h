/* SPDX-License-Identifier: GPL-2.0 */
/* How a table is laid out, as its first lines show. For table.c. */
#ifndef LIFEBANK_INPUT_LAYOUT_H
#define LIFEBANK_INPUT_LAYOUT_H

#include "lib/text.h"

/* The header must be within so many lines of the top. */
#define LAYOUT_LINES 200

/**
 * struct layout - line numbers count from 1, and 0 is none
 * @delimiter: as for row_split()
 * @width: how many cells most rows of data have; 0 if there is no such row
 * @header: the line that names the columns
 * @units: a line of units below it
 * @first_row: the first line of data
 */
struct layout {
	char delimiter;
	int width;
	long header, units, first_row;
};

int layout_detect(struct text *text, struct layout *layout);

/* Whether @line is a comment, or the fence of a pasted block. */
bool layout_is_comment(const char *line);

#endif
