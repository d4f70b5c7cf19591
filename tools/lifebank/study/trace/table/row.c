// SPDX-License-Identifier: GPL-2.0
#include <csv.h>
#include <stdlib.h>
#include <string.h>

#include "lib/number.h"
#include "lib/text.h"
#include "lib/util.h"
#include "study/trace/table/date.h"
#include "study/trace/table/row.h"
#include "study/trace/table/words.h"

#define TIME_UNITS	"s sec secs second seconds ms us ns min mins minutes h hr hrs hours d days"
#define HEAT_UNITS	"c f k deg degc degf degrees celsius fahrenheit kelvin mc"
#define OTHER_UNITS	"percent pct hz khz mhz ghz v mv uv volt volts w mw j a rpm kb mb gb utc"

static void add_cell(struct row *row, char *cell)
{
	if (row->count == ROW_MAX_CELLS) {
		row->too_wide = true;
		return;
	}
	row->cell[row->count++] = cell;
	if (*cell)
		row->filled = row->count;
}

static void add_quoted_cell(void *bytes, size_t length, void *data)
{
	struct row *row = data;
	char *cell = row->bytes + row->used;

	if (length)
		memcpy(cell, bytes, length);
	cell[length] = '\0';
	row->used += length + 1;
	cell = trim(cell);
	add_cell(row, cell);
}

static void end_quoted_row(int end __attribute__((unused)), void *data)
{
	struct row *row = data;

	row->open_quote = false;
}

static void split_quoted(struct row *row, const char *line, size_t length, char delimiter)
{
	struct csv_parser parser;

	csv_init(&parser, 0);
	csv_set_delim(&parser, delimiter);
	csv_set_blk_size(&parser, length + 2);
	row->open_quote = true;
	csv_parse(&parser, line, length, add_quoted_cell, end_quoted_row, row);
	csv_parse(&parser, "\n", 1, add_quoted_cell, end_quoted_row, row);
	csv_free(&parser);
}

static void split_blanks(struct row *row)
{
	char *rest;

	for (char *cell = strtok_r(row->bytes, " \t", &rest); cell;
	     cell = strtok_r(NULL, " \t", &rest))
		add_cell(row, cell);
}

static bool may_be_blank(char c)
{
	return (signed char)c <= ' ';
}

static void split_plain(struct row *row, char delimiter)
{
	for (char *cell = row->bytes, *end;; cell = end + 1) {
		bool last;

		for (end = cell; *end && *end != delimiter;)
			end++;
		last = !*end;
		*end = '\0';
		if (end > cell && (may_be_blank(*cell) || may_be_blank(end[-1])))
			cell = trim(cell);
		add_cell(row, cell);
		if (last)
			return;
	}
}

void row_split(struct row *row, const char *line, char delimiter)
{
	size_t length = strlen(line);

	if (row->room < length + 2) {
		row->room = 2 * length + 2;
		row->bytes = xreallocarray(row->bytes, row->room, 1);
		row->cell = xreallocarray(row->cell, row->room < ROW_MAX_CELLS ? row->room :
					  ROW_MAX_CELLS, sizeof(*row->cell));
	}
	row->count = 0;
	row->filled = 0;
	row->used = 0;
	row->open_quote = false;
	row->too_wide = false;

	if (delimiter != ROW_BLANKS && memchr(line, '"', length)) {
		split_quoted(row, line, length, delimiter);
		return;
	}
	memcpy(row->bytes, line, length + 1);
	if (delimiter == ROW_BLANKS)
		split_blanks(row);
	else
		split_plain(row, delimiter);
}

void row_join(struct row *row, int first, int more)
{
	if (first + more >= row->count)
		return;
	for (int i = first; i < first + more; i++)
		row->cell[i][strlen(row->cell[i])] = ' ';
	row->count -= more;
	row->filled = row->count;
	memmove(row->cell + first + 1, row->cell + first + 1 + more,
		(row->count - first - 1) * sizeof(*row->cell));
}

void row_free(struct row *row)
{
	free(row->cell);
	free(row->bytes);
	*row = (struct row){ 0 };
}

bool is_unit(const char *words)
{
	return *words && words_within(words, TIME_UNITS " " HEAT_UNITS " " OTHER_UNITS);
}

static bool is_value(const char *cell)
{
	__scoped char *words = NULL;
	struct number number;
	struct date date;

	if (!number_scan(cell, &number))
		return date_scan(cell, &date);
	if (!*number.rest)
		return true;
	words = words_of(number.rest);
	return (is_unit(words) && !strchr(",;|\t", *number.rest)) || date_scan(cell, &date);
}

int row_values(const struct row *row)
{
	int values = 0;

	for (int i = 0; i < row->filled; i++)
		values += is_value(row->cell[i]);
	return values;
}
