/* SPDX-License-Identifier: GPL-2.0 */
/* One line of a table, split into cells. */
#ifndef LIFEBANK_TRACE_ROW_H
#define LIFEBANK_TRACE_ROW_H

#include <stdbool.h>
#include <stddef.h>

#define ROW_MAX_CELLS 16384

/* As delimiters: any run of spaces and tabs, and none at all. */
#define ROW_BLANKS	' '
#define ROW_WHOLE	'\n'

/**
 * struct row - starts zeroed, and is used again for each line
 * @cell: without quotes or the blanks around them
 * @count: of @cell
 * @filled: @count without the empty cells at the end
 * @open_quote: the line ended inside quotes
 * @too_wide: the line has more than ROW_MAX_CELLS
 * @bytes: private, with the rest
 * @room: the size of @bytes
 * @used: how much of it holds cells
 */
struct row {
	char **cell;
	int count, filled;
	bool open_quote, too_wide;
	char *bytes;
	size_t room, used;
};

void row_split(struct row *row, const char *line, char delimiter);
/* Make one cell of number @first and the @more after it, in a row split at blanks. */
void row_join(struct row *row, int first, int more);
void row_free(struct row *row);

/* How many cells are numbers, with or without a unit, or dates. */
int row_values(const struct row *row);

/* Whether @words, as from words_of(), name a unit and nothing else. */
bool is_unit(const char *words);

#endif
