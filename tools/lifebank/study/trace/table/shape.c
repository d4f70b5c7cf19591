// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "lib/number.h"
#include "lib/output.h"
#include "lib/util.h"
#include "study/trace/table/clock.h"
#include "study/trace/table/shape.h"
#include "study/trace/table/row.h"
#include "study/trace/table/words.h"

/* Enough lines to judge by, when each is very long. */
#define ENOUGH_BYTES	(1 << 18)
#define ENOUGH_LINES	12

enum kind { COMMENT, NAMES, UNITS, DATA };

/* @timed: it starts with a date or Unix time. */
struct line {
	long number;
	enum kind kind;
	int count, filled;
	bool timed;
};

bool shape_is_comment(const char *line)
{
	static const char *const spreadsheet_errors[] = {
		"#N/A", "#DIV/0", "#VALUE!", "#REF!", "#NAME?", "#NUM!",
	};

	if (*line != '#')
		return !strncmp(line, "```", 3) ||
		       (!line[strspn(line, "-+|: ")] && strstr(line, "---"));
	for (size_t i = 0; i < ARRAY_SIZE(spreadsheet_errors); i++) {
		if (!strncmp(line, spreadsheet_errors[i], strlen(spreadsheet_errors[i])))
			return false;
	}
	return true;
}

static int next_line(struct text *text, long from, size_t *bytes)
{
	int got;

	if (text->number >= SHAPE_SEEN ||
	    (*bytes > ENOUGH_BYTES && text->number > from + ENOUGH_LINES))
		return 0;
	do
		got = text_next(text);
	while (got > 0 && text->number < from);
	if (got > 0)
		*bytes += text->length;
	return got;
}

/* The delimiter is the one that sets most values apart. Of equals, the first wins. */
static int detect_delimiter(struct text *text, long from, struct row *row, char *delimiter)
{
	static const char choices[] = { ROW_WHOLE, '\t', ';', ',', '|', ROW_BLANKS };
	long score[ARRAY_SIZE(choices)] = { 0 };
	size_t best = 0, bytes = 0;
	int got;

	text_rewind(text);
	while ((got = next_line(text, from, &bytes)) > 0) {
		for (size_t i = 0; i < ARRAY_SIZE(choices); i++) {
			if (shape_is_comment(text->line))
				break;
			row_split(row, text->line, choices[i]);
			if (row->too_wide && choices[i] != ROW_BLANKS)
				return text_error(text, "more columns than the limit of %d",
						  ROW_MAX_CELLS);
			if (row->count > 1 || choices[i] == ROW_WHOLE)
				score[i] += row_values(row);
		}
	}
	for (size_t i = 1; i < ARRAY_SIZE(choices); i++) {
		/* Blanks also stand inside cells, as between a date and its time. */
		if (score[i] > score[best] * (choices[i] == ROW_BLANKS && best ? 3 : 1))
			best = i;
	}
	*delimiter = choices[best];
	return got;
}

static bool holds_units(const struct row *row)
{
	int units = 0, others = 0;

	for (int i = 0; i < row->filled; i++) {
		__scoped char *words = words_of(row->cell[i]);

		if (is_unit(words))
			units++;
		else if (*words && !words_within(words, "yyyy mm dd hh ss date time text unit"))
			others++;
	}
	return units > others;
}

static enum kind kind_of(const struct row *row)
{
	int values = row_values(row), cells = 0;

	for (int i = 0; i < row->filled; i++)
		cells += !number_is_missing(row->cell[i]);
	if (values && values * 5 >= cells)
		return DATA;
	return !cells || holds_units(row) ? UNITS : NAMES;
}

static bool is_time(const char *cell)
{
	struct date date;
	double value;

	return number_plain(cell, &value) ? is_unix_time(value) : date_scan(cell, &date);
}

/* Returns how many lines that are not empty it put in @lines, or -1. */
static int survey(struct text *text, long from, struct row *row, char delimiter, struct line *lines)
{
	size_t bytes = 0;
	int count = 0, got;

	text_rewind(text);
	while ((got = next_line(text, from, &bytes)) > 0) {
		bool comment = shape_is_comment(text->line);

		row_split(row, text->line + strspn(text->line, comment ? "#" : ""), delimiter);
		if (row->filled && *text->line != '`')
			lines[count++] = (struct line){
				text->number, comment ? COMMENT : kind_of(row), row->count,
				row->filled, is_time(*row->cell)
			};
	}
	return got ? got : count;
}

/* Of widths that are equally usual, the greatest, since rows get cut and not stretched. */
static int usual_width(const struct line *lines, int count)
{
	int width = 0, most = 0;

	for (int i = 0; i < count; i++) {
		int same = 0;

		for (int j = 0; j < count && lines[i].kind == DATA; j++)
			same += lines[j].kind == DATA && lines[j].count == lines[i].count;
		if (same > most || (same && same == most && lines[i].count > width)) {
			most = same;
			width = lines[i].count;
		}
	}
	return width;
}

static int after_comments(const struct line *lines, int count, int i)
{
	while (i < count && lines[i].kind == COMMENT)
		i++;
	return i;
}

/* Returns how many rows of data follow line @i, were it the header, and lays them out. */
static int rows_below(const struct line *lines, int count, int i, struct shape *shape)
{
	int next = lines[i].kind == COMMENT ? i + 1 : after_comments(lines, count, i + 1);
	int rows = 0;

	shape->header = lines[i].number;
	shape->names = lines[i].count;
	shape->units = 0;
	if (next < count && lines[next].kind == UNITS)
		shape->units = lines[next++].number;
	shape->first_row = next < count ? lines[next].number : 0;
	while (next < count && lines[next].kind == DATA) {
		rows++;
		next = after_comments(lines, count, next + 1);
	}
	return rows;
}

/*
 * One cell above several columns is a title, of a table with no names; but two columns may be
 * one with decimal commas. So are more words than a time and one number could have for names.
 */
static bool is_title(const struct line *line, const struct line *row, const struct shape *shape)
{
	if (line->filled == 1)
		return shape->width > 2 - row->timed;
	return row->timed && shape->delimiter == ROW_BLANKS && shape->width <= 3 &&
	       line->count > shape->width;
}

/*
 * The header is the first line of names that has data below it. A title or the
 * details of an export can look like that too, so the first that is as wide as
 * the data wins, and "name, value" pairs must be more than a few.
 */
static bool find_header(const struct line *lines, int count, struct shape *shape)
{
	int best = 0, data = 0;

	for (int i = 0; i < count; i++)
		data += lines[i].kind == DATA;
	for (int i = 0, above = 0; i < count && above <= data / 2 + 4; i++) {
		struct shape trial = *shape;
		int rows, score;

		above += lines[i].kind == DATA;
		rows = lines[i].kind == DATA ? 0 : rows_below(lines, count, i, &trial);
		if (!rows ||
		    is_title(&lines[i], &lines[after_comments(lines, count, i + 1)], shape))
			continue;
		if (lines[i].count == shape->width && lines[i].filled * 2 > shape->width)
			score = shape->width > 2 || rows * 2 > data || rows > 8 ? 3 : 2;
		else
			score = lines[i].kind != COMMENT;
		if (score > best) {
			best = score;
			*shape = trial;
		}
	}
	return best;
}

int shape_detect(struct text *text, long from, struct shape *shape)
{
	struct line lines[SHAPE_SEEN];
	struct row row = { 0 };
	int count = -1;

	*shape = (struct shape){ 0 };
	if (!detect_delimiter(text, from, &row, &shape->delimiter))
		count = survey(text, from, &row, shape->delimiter, lines);
	row_free(&row);
	if (count <= 0)
		return count || from ? count : report("%s: the file is empty", text->name);

	shape->width = usual_width(lines, count);
	if (from && !rows_below(lines, count, 0, shape))
		shape->width *= shape->first_row > 0;
	if (from || !shape->width || find_header(lines, count, shape))
		return 0;
	for (int i = count - 1; i >= 0; i--) {
		if (lines[i].kind == DATA)
			shape->first_row = lines[i].number;
	}
	return 0;
}
