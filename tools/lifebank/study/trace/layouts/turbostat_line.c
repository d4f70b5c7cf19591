// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "lib/number.h"
#include "lib/util.h"
#include "study/trace/table/date.h"
#include "study/trace/layouts/turbostat_line.h"

#define MAX_PLACE	1000000
#define MAX_PREFIX	24

/* @telling: no other program heads a column so. */
static const struct {
	const char *name;
	enum ts_field field;
	bool telling;
} names[] = {
	{ "Package", TS_PACKAGE, false },	{ "Pkg", TS_PACKAGE, false },
	{ "pk", TS_PACKAGE, false },		{ "Die", TS_DIE, false },
	{ "Core", TS_CORE, false },		{ "cor", TS_CORE, false },
	{ "cr", TS_CORE, false },		{ "CPU", TS_CPU, false },
	{ "Time_Of_Day_Seconds", TS_TIME, true }, { "time", TS_LENGTH, false },
	{ "Busy%", TS_BUSY, true },		{ "%Busy", TS_BUSY, true },
	{ "%c0", TS_BUSY, true },		{ "Bzy_MHz", TS_MHZ, true },
	{ "GHz", TS_GHZ, false },		{ "Avg_MHz", TS_AVG_MHZ, true },
	{ "CoreTmp", TS_CORE_TEMP, true },	{ "CTMP", TS_CORE_TEMP, true },
	{ "PkgTmp", TS_PACKAGE_TEMP, true },	{ "PTMP", TS_PACKAGE_TEMP, true },
	{ "PkgWatt", TS_WATTS, true },		{ "CorWatt", TS_WATTS, true },
};

static int find_name(const char *cell)
{
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		if (!strcasecmp(cell, names[i].name))
			return i;
	}
	return -1;
}

/* A command line such as "turbostat --show Busy%,PkgTmp" is no header. */
static bool is_header(const struct row *row)
{
	bool telling = false;

	for (int i = 0; i < row->filled; i++) {
		int name = find_name(row->cell[i]);

		if (*row->cell[i] == '-' || strchr(row->cell[i], ' '))
			return false;
		telling |= name >= 0 && names[name].telling;
	}
	return telling;
}

/* Tabs are turbostat's own, blanks are older, and the others come from a spreadsheet. */
static bool take_header(struct ts_line *line, const char *text)
{
	char delimiter = strchr(text, '\t') ? '\t' : strchr(text, ';') ? ';' :
			 strchr(text, ',') ? ',' : ROW_BLANKS;

	/* Every telling name has one of these, and a row of figures has none. */
	if (!strpbrk(text, "%TtZz"))
		return false;
	row_split(&line->row, text, delimiter);
	if (delimiter == '\t' && !is_header(&line->row)) {
		delimiter = ROW_BLANKS;
		row_split(&line->row, text, delimiter);
	}
	if (!is_header(&line->row))
		return false;

	line->delimiter = delimiter;
	line->columns = line->row.filled;
	memset(line->column, -1, sizeof(line->column));
	for (int i = line->columns - 1; i >= 0; i--) {
		int name = find_name(line->row.cell[i]);

		/* Only the "time" at the end of the row is a duration. */
		if (name < 0 || (names[name].field == TS_LENGTH && i < line->columns - 1) ||
		    names[name].field == TS_WATTS ||
		    (names[name].field == TS_CORE_TEMP && line->by_package))
			continue;
		line->column[names[name].field] = i;
		line->name[names[name].field] = names[name].name;
	}
	return true;
}

static bool is_figure(const char *cell)
{
	struct number number;

	return !*cell || !strcmp(cell, "-") || (number_scan(cell, &number) && !*number.rest);
}

/* Rows are mostly figures, unlike the banner and what a measured command prints. */
static bool is_row(const struct ts_line *line)
{
	const struct row *row = &line->row;
	int count = row->filled < 8 ? row->filled : 8, figures = 0;

	if (!count || (count > 1 && (!strcmp(row->cell[1], "*") || !strcmp(row->cell[1], "sec"))))
		return false;
	for (int i = 0; i < count; i++)
		figures += is_figure(row->cell[i]);
	return 2 * figures > count;
}

/* ts(1) and its like put a time before each line. Returns what follows it. */
static char *take_clock(struct ts_line *line, char *text)
{
	char *colon = memchr(text, ':', strnlen(text, MAX_PREFIX)), clock[MAX_PREFIX];
	struct date date;
	size_t length;

	line->clock_s = NAN;
	if (!colon || colon < text + 2)
		return text;
	length = strspn(colon - 2, "0123456789:.");
	snprintf(clock, sizeof(clock), "%.*s", (int)length, colon - 2);
	if (length < strlen("00:00:00") || !date_scan(clock, &date) ||
	    date_scan(text, &(struct date){}))
		return text;
	line->clock_s = date.second;
	text = colon + strcspn(colon, " \t");
	return text + !!*text;
}

int ts_next_line(struct ts_line *line, struct text *text)
{
	int got = text_next(text);
	bool row = false;
	char *rest;

	if (got <= 0)
		return got;
	rest = take_clock(line, drop_colours(text->line));
	if (line->columns) {
		row_split(&line->row, rest, line->delimiter == '\t' && !strchr(rest, '\t') ?
			  ROW_BLANKS : line->delimiter);
		row = is_row(line);
	}
	if (!row && !take_header(line, rest))
		return TS_OTHER;
	if (line->row.too_wide)
		return text_error(text, "more columns than the limit of %d", ROW_MAX_CELLS);
	return row ? TS_ROW : TS_HEADER;
}

/* Before 2014 the summary left its places blank, and so starts with a figure that has decimals. */
static int blank_places(const struct ts_line *line)
{
	int places = 0;

	if (line->delimiter != ROW_BLANKS || line->column[TS_GHZ] < 0 ||
	    !strchr(line->row.cell[0], '.'))
		return 0;
	for (int field = 0; field < TS_PLACES; field++)
		places += line->column[field] >= 0;
	return places;
}

static int read_field(struct ts_line *line, const struct text *text, enum ts_field field,
		      const char *cell)
{
	struct number number;

	if (number_is_missing(cell)) {
		line->summary |= field < TS_PLACES;
		return 0;
	}
	if (!number_scan(cell, &number) || *number.rest ||
	    (field < TS_PLACES && (number.value < -1 || number.value > MAX_PLACE)))
		return text_error(text,
				  "'%.60s' in column '%s' is not a number that turbostat gives",
				  cell, line->name[field]);
	/* These two have no decimals, so 2,400 and 2.400 are thousands. */
	line->value[field] = field == TS_MHZ || field == TS_AVG_MHZ ? number_value(&number, 0) :
								      number.value;
	return 0;
}

int ts_read_values(struct ts_line *line, const struct text *text)
{
	int shift = blank_places(line), cells = line->row.filled + shift;

	if (cells > line->columns)
		return text_error(text, "%d cells, but the header has %d", cells, line->columns);
	line->summary = false;
	for (int field = 0; field < TS_FIELDS; field++) {
		int column = line->column[field];

		line->value[field] = NAN;
		if (field < TS_PLACES && column >= cells)
			return text_error(text, "the row ends before column '%s'",
					  line->name[field]);
		if (column >= 0 && column < cells &&
		    read_field(line, text, field,
			       column < shift ? "" : line->row.cell[column - shift]))
			return -1;
		line->has[field] = !isnan(line->value[field]);
	}
	return 0;
}
