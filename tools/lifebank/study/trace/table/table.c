// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/number.h"
#include "lib/output.h"
#include "lib/util.h"
#include "study/trace/table/date.h"
#include "study/trace/table/table.h"
#include "study/trace/table/words.h"

#define NAMES_SHOWN	12
/* So many cells at the top are searched for the decimal mark. */
#define MARK_CELLS	20000
#define EITHER_MARK	'?'

enum { SEEN_POINT = 1, SEEN_COMMA = 2 };

static void free_columns(struct table *table)
{
	for (int i = 0; i < table->columns; i++) {
		free(table->column[i].name);
		free(table->column[i].words);
	}
	free(table->column);
}

static void name_columns(struct table *table)
{
	bool named = table->shape.header;

	free_columns(table);
	table->columns = named ? table->row.filled : table->row.count;
	table->column = xcalloc(table->columns + 1, sizeof(*table->column));
	for (int i = 0; i < table->columns; i++) {
		const char *name = named ? table->row.cell[i] : "";

		table->column[i].name = *name ? xstrdup(name) : xasprintf("column %d", i + 1);
		table->column[i].words = words_of(name);
	}
}

static void add_unit(struct column *column, const char *unit)
{
	__scoped char *words = words_of(unit);
	char *old = column->words;

	if (is_unit(words) && !words_have(old, words)) {
		column->words = xasprintf("%s%s%s", old, *old ? " " : "", words);
		free(old);
	}
}

int table_split(struct table *table, const char *line)
{
	row_split(&table->row, line, table->shape.delimiter);
	if (table->row.too_wide)
		return text_error(table->text, "more columns than the limit of %d", ROW_MAX_CELLS);
	if (table->joined && table->row.count > table->columns)
		row_join(&table->row, table->joined_at, table->joined);
	return 0;
}

/* Between blanks, one name may stand above "2024-01-31 10:00:00". */
static void find_joined_date(struct table *table)
{
	int extra = table->row.count - table->columns;
	struct date date;

	if (table->shape.delimiter != ROW_BLANKS || extra <= 0)
		return;
	for (int i = 0; i < table->columns && i < NAMES_SHOWN && !table->joined; i++) {
		row_split(&table->row, table->text->line, ROW_BLANKS);
		row_join(&table->row, i, extra);
		table->joined_at = i;
		table->joined = date_scan(table->row.cell[i], &date) ? extra : 0;
	}
}

static int read_top(struct table *table, long from)
{
	const struct shape *shape = &table->shape;
	struct text *text = table->text;
	bool titled = false;

	text_rewind(text);
	while (text->number < shape->first_row) {
		if (text_next(text) <= 0)
			return report("%s: the file changed while it was read", text->name);
		if (table_split(table, text->line + strspn(text->line, "#")))
			return -1;
		if (text->number == table_first_line(table))
			name_columns(table);
		for (int i = 0; text->number == shape->units && i < table->columns; i++)
			add_unit(&table->column[i], table_cell(table, i));
		if (text->number < shape->first_row)
			table->top[table->top_count++] = xstrdup(text->line);
		titled |= !table->column && table->row.filled && !shape_is_comment(text->line);
	}
	find_joined_date(table);
	if (titled && !from)
		note(&text->notes, "passed over what stands above line %ld, where the table starts",
		     table_first_line(table));
	return 0;
}

/*
 * 1,234 and 1.234 follow the other numbers in their column, or else in the
 * table. Semicolons go with either mark, and so does a table that has both.
 */
static char decimal_mark(int in_column, int in_table, char delimiter)
{
	switch (in_column ?: in_table) {
	case SEEN_POINT:
		return '.';
	case SEEN_COMMA:
		return ',';
	case 0:
		return delimiter == ';' ? EITHER_MARK : 0;
	}
	return EITHER_MARK;
}

static int study_cells(struct table *table)
{
	__scoped u8 *seen = xcalloc(table->columns + 1, 1);
	u8 all = 0;
	struct text *text = table->text;
	int got = table_rewind(table) ?: 1;

	for (long cells = 0; got > 0 && cells < MARK_CELLS; cells += table->columns + 1) {
		got = text_next(text);
		if (got <= 0 || shape_is_comment(text->line))
			continue;
		if (table_split(table, text->line))
			got = -1;
		for (int i = 0; i < table->columns; i++) {
			struct number number;

			if (!number_scan(table_cell(table, i), &number))
				continue;
			if (*number.rest && !table->column[i].unit_seen)
				add_unit(&table->column[i], number.rest);
			table->column[i].unit_seen = true;
			if (number.mark && !number.ambiguous)
				seen[i] |= number.mark == '.' ? SEEN_POINT : SEEN_COMMA;
			all |= seen[i];
		}
	}
	for (int i = 0; i < table->columns; i++)
		table->column[i].mark = decimal_mark(seen[i], all, table->shape.delimiter);
	return got < 0 ? -1 : 0;
}

static int find_shape(struct table *table, long from)
{
	const struct text *text = table->text;

	if (shape_detect(table->text, from, &table->shape))
		return -1;
	if (!table->shape.width)
		return report("%s: no row of numbers in its first %ld line%s", text->name,
			      text->number, text->number == 1 ? "" : "s");
	return 0;
}

struct table *table_open_at(struct text *text, long from)
{
	struct table *table = xcalloc(1, sizeof(*table));

	table->text = text;
	if (find_shape(table, from) || read_top(table, from) || study_cells(table) ||
	    table_rewind(table)) {
		table_close(table);
		return NULL;
	}
	return table;
}

struct table *table_open(struct text *text)
{
	return table_open_at(text, 0);
}

void table_close(struct table *table)
{
	if (!table)
		return;
	free_columns(table);
	for (int i = 0; i < table->top_count; i++)
		free(table->top[i]);
	row_free(&table->row);
	free(table);
}

int table_rewind(struct table *table)
{
	int got = 1;

	table->torn = 0;
	table->torn_line = 0;
	text_rewind(table->text);
	while (got > 0 && table->text->number < table->shape.first_row - 1)
		got = text_next(table->text);
	return got < 0 ? -1 : 0;
}

int table_find(const struct table *table, const char *name)
{
	__scoped char *words = words_of(name);
	int found = -1;

	for (int i = table->columns - 1; i >= 0; i--) {
		if (!strcmp(table->column[i].name, name))
			found = i;
	}
	for (int i = 0; found < 0 && *words && i < table->columns; i++) {
		if (!strcmp(table->column[i].words, words))
			found = i;
	}
	return found;
}

void table_above(const struct table *table, struct row *row)
{
	long above = table->shape.header - 1;

	row_split(row, above > 0 ? table->top[above - 1] : "", table->shape.delimiter);
}

void list_name(char **list, const char *name, int index, int count)
{
	char *old = *list;

	if (index > NAMES_SHOWN)
		return;
	if (index == NAMES_SHOWN)
		*list = xasprintf("%s and %d more", old, count - NAMES_SHOWN);
	else
		*list = xasprintf("%s%s'%.60s'", old ?: "", old ? ", " : "", name);
	free(old);
}

int table_require(const struct table *table, const char *name)
{
	int column = table_find(table, name);
	__scoped char *names = NULL;

	if (column >= 0)
		return column;
	for (int i = 0; i < table->columns; i++)
		list_name(&names, table->column[i].name, i, table->columns);
	return report("%s: no column is called '%s'; there are %s", table->text->name, name, names);
}

static bool repeats_top(const struct table *table)
{
	int named = 0;

	for (int i = 0; i < table->top_count; i++) {
		if (!strcmp(table->text->line, table->top[i]))
			return true;
	}
	while (named < table->columns &&
	       !strcasecmp(table_cell(table, named), table->column[named].name))
		named++;
	return named && named == table->columns;
}

static bool is_summary(const struct table *table)
{
	__scoped char *words = words_of(table_cell(table, 0));

	return *words && words_within(words, "total totals grand sum average mean") &&
	       strcmp(table->column[0].words, "name");
}

/* Whether the line is something other than a row. Rows nearly always start with a digit. */
static bool passes_over(struct table *table)
{
	struct text *text = table->text;

	if (isdigit((unsigned char)*text->line))
		return false;
	if (shape_is_comment(text->line) || (!table->row.filled && !table->row.open_quote))
		return true;
	if (!table->may_rehead && repeats_top(table)) {
		table->after_header = true;
		return true;
	}
	/* Below its closing header, HWiNFO names the device behind each column. */
	if (table->after_header && !*table_cell(table, 0) && !row_values(&table->row))
		return true;
	if (table->may_rehead && table->row.filled > 1 && !row_values(&table->row)) {
		table->shape.header = text->number;
		name_columns(table);
		return true;
	}
	if (table->lax && 2 * row_values(&table->row) <= table->columns)
		return true;
	if (!is_summary(table))
		return false;
	note(&text->notes, "line %ld sums up other rows, and was left out", text->number);
	return true;
}

/* A power cut tears one row among good ones. Many, or the first, show another mistake. */
bool table_forgive(struct table *table)
{
	long line = table->text->number, rows = line - table->shape.first_row;

	if (rows < 3 || table->torn_line == line - 1 || table->torn > rows / 50)
		return false;
	table->torn++;
	table->torn_line = line;
	note(&table->text->notes, "line %ld is torn, and was left out", line);
	return true;
}

static int check_width(struct table *table)
{
	const struct row *row = &table->row;
	const char *hint = "";

	if (row->open_quote)
		return text_error(table->text, "a quote is not closed on its line");
	if (table->shape.header && !strcmp(table_cell(table, 0), table->column[0].name) &&
	    !row_values(row))
		return text_error(table->text,
				  "a header unlike that on line %ld; split the file here",
				  table->shape.header);
	if (row->count >= table->columns && row->filled <= table->columns)
		return 0;
	if (row->count >= table->columns && table->may_widen) {
		table->first_wide = table->first_wide ?: table->text->number;
		if (table->first_wide == table->text->number)
			note(&table->text->notes, "rows gain columns at line %ld, %s",
			     table->first_wide, "which were taken to be added at the end");
		return 0;
	}
	if (row->count > table->columns && table->shape.delimiter == ',')
		hint = "; with decimal commas, put semicolons between the cells";
	return text_error(table->text, "%d cell%s, but line %ld has %d%s", row->count,
			  row->count == 1 ? "" : "s", table_first_line(table), table->columns, hint);
}

int table_next(struct table *table)
{
	struct text *text = table->text;

	table->after_header = false;
	do {
		int got = text_next(text);

		if (got <= 0 || (table->end && strstr(text->line, table->end)))
			return got < 0 ? -1 : 0;
		if (table_split(table, text->line))
			return -1;
	} while (passes_over(table) ||
		 (table->row.count < table->columns && !text->unended && table_forgive(table)));

	if (text->unended && (table->row.count < table->columns || table->row.open_quote)) {
		note(&text->notes, "line %ld is cut short, and was left out", text->number);
		return 0;
	}
	if (text->unended)
		note(&text->notes, "line %ld has no line end; it was taken to be whole",
		     text->number);
	return check_width(table) ?: 1;
}

/* What 1 @unit is in the column's own, or 0. Grafana writes 800 MHz above 2.4 GHz. */
static double unit_scale(const struct column *column, const char *unit)
{
	static const char *const scales[][4] = { { "hz", "khz", "mhz", "ghz" }, { "uv", "mv", "v" } };
	__scoped char *words = words_of(unit);
	double scale = is_unit(words) && words_within(words, column->words);

	for (size_t kind = 0; !scale && kind < ARRAY_SIZE(scales); kind++) {
		int given = -1, own = -1;

		for (int i = 0; i < 4 && scales[kind][i]; i++) {
			given = strcmp(words, scales[kind][i]) ? given : i;
			own = words_have(column->words, scales[kind][i]) ? i : own;
		}
		if (given >= 0 && own >= 0)
			scale = pow(1000, given - own);
	}
	return scale;
}

int table_spelled_number(struct table *table, int column, double *value)
{
	const char *cell = table_cell(table, column);
	char mark = table->column[column].mark;
	struct number number;
	double scale = 1;

	if (!number_scan(cell, &number))
		return number_is_missing(cell) ? 0 : table_error(table, column, "is not a number");
	if (*number.rest)
		scale = unit_scale(&table->column[column], number.rest);
	if (!scale)
		return table_error(table, column, "is not a number in the column's unit");
	if (number.ambiguous && !mark && number.mark == ',')
		return table_error(table, column, "could be %.3f or %.0f; write one of those",
				   number.value, number.value * 1000);
	*value = scale * number_value(&number, mark == '.' || mark == ',' ? mark : number.mark);
	if (number.ambiguous && mark == EITHER_MARK && !table->column[column].doubted) {
		table->column[column].doubted = true;
		note(&table->text->notes, "line %ld: '%s' in '%.80s' was read as %g, not as %.0f",
		     table->text->number, cell, table->column[column].name, *value, *value * 1000);
	}
	return 1;
}

int table_error(const struct table *table, int column, const char *format, ...)
{
	char cause[512];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	return text_error(table->text, "'%.60s' in column '%.80s' %s", table_cell(table, column),
			  table->column[column].name, cause);
}
