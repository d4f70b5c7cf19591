/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A table of numbers, row by row, whatever wrote it. The delimiter, the header
 * and the decimal mark are detected. Titles, comments, empty rows and repeats
 * of the header are passed over, and so is a last line that was cut short.
 *
 *	table = table_open(text);
 *	column = table_find(table, "temp_c");
 *	while ((got = table_next(table)) > 0)
 *		if (table_number(table, column, &value) < 0)
 *			...
 */
#ifndef LIFEBANK_TRACE_TABLE_H
#define LIFEBANK_TRACE_TABLE_H

#include "lib/number.h"
#include "lib/text.h"
#include "study/trace/table/shape.h"
#include "study/trace/table/row.h"

/**
 * struct column - one column
 * @name: as in the header, or "column 3"
 * @words: words_of() the name, and of a unit given below it or beside the values
 * @mark: private: the decimal mark of its numbers
 * @unit_seen: private: a cell has shown its unit
 * @doubted: private: a number that it leaves open has been noted
 */
struct column {
	char *name;
	char *words;
	char mark;
	bool unit_seen, doubted;
};

/**
 * struct table - a table being read
 * @text: the file, for text_error() and its notes
 * @shape: shape.header is 0 for a table with no names
 * @column: the columns
 * @columns: how many
 * @row: the current row
 * @may_widen: set it if rows may gain columns at their end
 * @may_rehead: set it if another header may follow; @shape.header then changes
 * @lax: set it to pass over lines that are mostly not numbers
 * @end: set it to what the line below the last row holds
 * @after_header: the current row follows a repeat of the header
 * @first_wide: the line of the first row that gained columns, or 0
 * @torn: private: how many rows were left out as torn
 * @torn_line: private: the last of them
 * @joined: private: so many blanks lie within the date in column @joined_at
 * @joined_at: private
 * @top: private: the lines above the data, which may come again
 * @top_count: how many
 */
struct table {
	struct text *text;
	struct shape shape;
	struct column *column;
	int columns;
	struct row row;
	bool may_widen, may_rehead, lax;
	const char *end;
	bool after_header;
	long first_wide, torn, torn_line;
	int joined, joined_at;
	char *top[SHAPE_SEEN];
	int top_count;
};

/* @text stays the caller's, to close after the table. */
struct table *table_open(struct text *text);
/* The same for a table whose header is on line @from. */
struct table *table_open_at(struct text *text, long from);
void table_close(struct table *table);

/* The first column with the words of @name, or -1, which is not reported. */
int table_find(const struct table *table, const char *name);

/* The same for a name that the user gave: -1 is reported, with the names that there are. */
int table_require(const struct table *table, const char *name);

/* Split the line above the header into @row, where some programs group their columns. */
void table_above(const struct table *table, struct row *row);

/* Add @name, which is number @index of @count, to a list for a message. Starts NULL; free it. */
void list_name(char **list, const char *name, int index, int count);

/* Returns 1 at the next row, 0 at the end, or -1. */
int table_next(struct table *table);
int table_rewind(struct table *table);

/* Whether to leave out, with a note, this row that makes no sense: as one that is torn. */
bool table_forgive(struct table *table);

/* Make @line the current row, whatever it holds. */
int table_split(struct table *table, const char *line);

/* The line of the header, or of the first row where there is none. */
static inline long table_first_line(const struct table *table)
{
	return table->shape.header ?: table->shape.first_row;
}

static inline const char *table_cell(const struct table *table, int column)
{
	return column < table->row.count ? table->row.cell[column] : "";
}

int table_spelled_number(struct table *table, int column, double *value);

/* Returns 1 with a finite number in @value, 0 for a cell that says "no value", or -1. */
static inline int table_number(struct table *table, int column, double *value)
{
	char mark = table->column[column].mark;

	if ((mark == '.' || !mark) && number_plain(table_cell(table, column), value))
		return 1;
	return table_spelled_number(table, column, value);
}

/* Report "FILE:LINE: 'CELL' in column 'NAME' ..." and return -1. */
int table_error(const struct table *table, int column, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

#endif
