// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/number.h"
#include "lib/output.h"
#include "lib/util.h"
#include "study/trace/table/timeline.h"
#include "study/trace/table/words.h"

#define DIRECTION_ROWS	64
/* A step of more usual ones than this is checked against the next row. */
#define LEAP_STEPS	10

#define TIME_WORDS	"time timestamp datetime date epoch elapsed uptime ts t zeit stamp unix"
#define OTHER_WORDS	"of day since start utc local relative rel run in sample log"

static const struct {
	const char *words;
	double seconds;
} units[] = {
	{ "s sec secs second seconds", 1 },
	{ "ms msec millis milliseconds", 1e-3 },
	{ "us usec microseconds", 1e-6 },
	{ "ns nsec nanoseconds", 1e-9 },
	{ "min mins minute minutes", 60 },
	{ "h hr hrs hour hours", SECONDS_PER_HOUR },
	{ "d day days", SECONDS_PER_DAY },
};

double time_unit_named(const char *words)
{
	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		if (words_have(words, units[i].words))
			return units[i].seconds;
	}
	return 0;
}

/* "Time (s)" and "hours" name a clock, while "Frame Time [ms]" does not. */
static bool names_time(const char *words)
{
	__scoped char *copy = xstrdup(words);

	for (char *rest = copy, *word; (word = strsep(&rest, " "));) {
		if (!words_within(word, TIME_WORDS " " OTHER_WORDS) && !time_unit_named(word))
			return false;
	}
	return words_have(words, TIME_WORDS) ||
	       (time_unit_named(words) && !words_within(words, "s h d us min day hour minute"));
}

/* A long integer can spell a date too, but only under a name that says so, or in 14 digits. */
static bool holds_date(const struct table *table, int column, struct date *date)
{
	const char *cell = table_cell(table, column), *words = table->column[column].words;
	struct number number;

	if (number_scan(cell, &number) && !*number.rest && !words_have(words, "date datetime") &&
	    !(strspn(cell, "0123456789") == 14 && names_time(words)))
		return false;
	return date_scan(cell, date);
}

static bool holds_unix_time(const struct table *table, int column)
{
	struct number number;

	return !table->shape.header && !column && table->columns > 1 &&
	       number_scan(table_cell(table, 0), &number) &&
	       (is_unix_time(number.value) || is_unix_time(number.value / 1000));
}

/* Dates show what they are in any language. Numbers need a name. */
static void find_columns(struct timeline *timeline)
{
	const struct table *table = timeline->table;
	int both = -1, day = -1, time = -1, named = -1;

	for (int i = table->columns - 1; i >= 0; i--) {
		struct date date;

		if (!holds_date(table, i, &date)) {
			if (names_time(table->column[i].words) || holds_unix_time(table, i))
				named = i;
		} else if (date.has_day && date.has_time) {
			/* InfluxDB has the range of its query before the time. */
			if (both < 0 || !words_have(table->column[i].words, "start stop") ||
			    *table->column[i].name != '_')
				both = i;
		} else if (date.has_day) {
			day = i;
		} else {
			time = i;
		}
	}
	timeline->column = table_find(table, "time_s");
	if (timeline->column < 0)
		timeline->column = both >= 0 ? both : time >= 0 ? time : named >= 0 ? named : day;
	if (time >= 0 && timeline->column == time)
		timeline->day_column = day;
}

static int choose_unit(struct timeline *timeline, double first)
{
	struct table *table = timeline->table;
	const struct column *column = &table->column[timeline->column];
	struct notes *notes = &table->text->notes;

	timeline->unit_s = time_unit_named(column->words);
	if (timeline->unit_s == 1e-3 && is_unix_time(first) &&
	    words_have(column->words, "timestamp")) {
		note(notes, "'%.80s' holds Unix time in seconds, whatever its name says",
		     column->name);
		timeline->unit_s = 1;
	}
	if (timeline->unit_s)
		return 0;

	/* The days of the years 1995 to 2050, as spreadsheets count them. */
	if (first > 34700 && first < 54800) {
		if (!words_have(column->words, "date datetime"))
			return table_error(table, timeline->column, "%s; %s",
					   "could be seconds or a spreadsheet's days",
					   "call the column time_s or time_days");
		timeline->unit_s = SECONDS_PER_DAY;
		note(notes, "'%.80s' was read as a spreadsheet's days", column->name);
		return 0;
	}
	timeline->unit_s = first > 1e17 ? 1e-9 : first > 1e14 ? 1e-6 : first > 1e11 ? 1e-3 : 1;
	note(notes, "'%.80s' names no unit, and was read as %sseconds", column->name,
	     first > 1e17 ? "nano" : first > 1e14 ? "micro" : first > 1e11 ? "milli" : "");
	return 0;
}

/* Returns the column that holds no date or time, or -1 if all is well. */
static int scan_row(const struct timeline *timeline, struct date *date)
{
	struct date day;

	if (!date_scan(table_cell(timeline->table, timeline->column), date))
		return timeline->column;
	if (timeline->day_column < 0)
		return -1;
	if (!date_scan(table_cell(timeline->table, timeline->day_column), &day) || !day.has_day)
		return timeline->day_column;
	memcpy(date->day, day.day, sizeof(day.day));
	date->has_day = true;
	return -1;
}

static bool is_next_morning(const struct date *before, const struct date *date, int order)
{
	return date->day[order] == before->day[order] + 1 && date->second < before->second;
}

/*
 * 03/04 is settled by a day past the 12th anywhere in the file, or by a midnight
 * that only one order crosses. In a log of one day it does not matter.
 */
static int choose_order(struct timeline *timeline, struct date before)
{
	struct table *table = timeline->table;
	int got, midnight = -1;
	struct date date;
	long doubt = 0;

	do {
		if (scan_row(timeline, &date) >= 0 || !date.has_day)
			continue;
		if (isnan(date.day[0]) || isnan(date.day[1])) {
			timeline->order = isnan(date.day[0]) ? DATE_MONTH_FIRST : DATE_DAY_FIRST;
			return 0;
		}
		if (date.day[0] - before.day[0] != date.day[1] - before.day[1]) {
			doubt = doubt ?: table->text->number;
			for (int order = 0; order < 2; order++) {
				if (is_next_morning(&before, &date, order))
					midnight = order;
			}
		}
		before = date;
	} while ((got = table_next(table)) > 0);

	if (got || !doubt)
		return got;
	if (midnight < 0)
		return report("%s:%ld: the day or the month could come first in these dates; %s",
			      table->text->name, doubt, "write them like 2024-01-31");
	timeline->order = midnight;
	note(&table->text->notes, "dates were read with the %s first, which joins up at midnight",
	     midnight == DATE_DAY_FIRST ? "day" : "month");
	return 0;
}

static int study_first_row(struct timeline *timeline)
{
	struct table *table = timeline->table;
	struct number number;
	struct date date;
	double first = 0;

	if (holds_date(table, timeline->column, &date)) {
		const char *cell = table_cell(table, timeline->column);

		if (scan_row(timeline, &date) >= 0)
			return 0;
		if (!date.has_day && strchr(cell, ':') == strrchr(cell, ':'))
			note(&table->text->notes, "times like %s were read as hours and minutes",
			     cell);
		if (!date.has_day)
			return 0;
		/* The year first, or a month by name, leaves no doubt. */
		if (!strpbrk(table_cell(table, timeline->day_column < 0 ? timeline->column :
					timeline->day_column), "/-"))
			return 0;
		if (timeline->day_column < 0 &&
		    strspn(table_cell(table, timeline->column), "0123456789") >= 4)
			return 0;
		return choose_order(timeline, date);
	}
	/* What is no number either gets its message when the rows are read. */
	if (!number_scan(table_cell(table, timeline->column), &number) ||
	    strpbrk(number.rest, "/-:."))
		return 0;
	return table_number(table, timeline->column, &first) < 0 ? -1 :
								   choose_unit(timeline, first);
}

/* The row's time as it is written, or NAN. */
static double written_time(const struct timeline *timeline, struct date *date)
{
	const struct table *table = timeline->table;
	struct number number;

	if (!timeline->unit_s)
		return scan_row(timeline, date) >= 0 ? NAN :
		       date->day[timeline->order] * SECONDS_PER_DAY + date->second;
	if (!number_scan(table_cell(table, timeline->column), &number))
		return NAN;
	return timeline->unit_s *
	       number_value(&number, table->column[timeline->column].mark == ',' ? ',' : '.');
}

/* Newest first, if time falls at each of the first steps, and not by a midnight or a new year. */
static int find_direction(struct timeline *timeline)
{
	int got = timeline_rewind(timeline) ?: 1, falls = 0;
	double last_s = NAN;

	for (int row = 0; got > 0 && falls < 3 && row < DIRECTION_ROWS; row++) {
		struct date date = { .has_day = true };
		double now_s;

		got = table_next(timeline->table);
		now_s = got > 0 ? written_time(timeline, &date) : NAN;
		if (now_s > last_s || clock_wrap_s(&date, last_s - now_s))
			return 0;
		falls += now_s < last_s;
		last_s = now_s;
	}
	timeline->sign = falls ? -1 : 1;
	return got < 0 ? -1 : 0;
}

int timeline_open(struct timeline *timeline, struct table *table, const char *name, double unit_s)
{
	int got = table_rewind(table) ?: table_next(table), named;

	*timeline = (struct timeline){
		table, name, table->shape.header, -1, -1, .unit_s = unit_s, .sign = 1
	};
	if (got <= 0)
		return got ?: report("%s: no whole row below the header", table->text->name);

	find_columns(timeline);
	named = name ? table_require(table, name) : timeline->column;
	if (name && named < 0)
		return -1;
	if (named != timeline->column) {
		timeline->column = named;
		timeline->day_column = -1;
	}
	if (timeline->column >= 0 &&
	    ((!unit_s && study_first_row(timeline)) || find_direction(timeline)))
		return -1;
	return timeline_rewind(timeline);
}

int timeline_rewind(struct timeline *timeline)
{
	timeline->clock = (struct clock){ 0 };
	return table_rewind(timeline->table);
}

/* Returns 0, 1 for a row to leave out, or -1. */
static int read_time(struct timeline *timeline, double *time_s)
{
	struct table *table = timeline->table;
	struct date date;
	int bad;

	if (timeline->header != table->shape.header && timeline->name) {
		timeline->header = table->shape.header;
		timeline->column = table_require(table, timeline->name);
		if (timeline->column < 0)
			return -1;
	}
	if (timeline->unit_s) {
		int got = table_number(table, timeline->column, time_s);

		if (got <= 0)
			return got ?: table_error(table, timeline->column, "gives the row no time");
		*time_s *= timeline->unit_s * timeline->sign;
		return 0;
	}
	bad = scan_row(timeline, &date);
	if (bad >= 0 && table_forgive(table))
		return 1;
	if (bad >= 0)
		return table_error(table, bad, "is not a date or time like 2024-01-31 14:30:00");
	*time_s = date.day[timeline->order] * SECONDS_PER_DAY + date.second;
	if (isnan(*time_s))
		return text_error(table->text, "day and month have changed places in the dates");
	*time_s = clock_follow(&timeline->clock, &date, timeline->sign * *time_s, table->text);
	return 0;
}

/* Whether the rows on either side of this one agree with each other, and not with it. */
static bool is_stray(struct timeline *timeline, double now_s)
{
	struct table *table = timeline->table;
	const struct clock *clock = &timeline->clock;
	struct date date = { .has_day = true };
	__scoped char *line = text_peek(table->text);
	struct row row = table->row;
	double next_s = NAN;

	if (!line)
		return now_s < clock->last_s && clock->step_s;
	table->row = (struct row){ 0 };
	if (!table_split(table, line) && table->row.count == row.count)
		next_s = timeline->sign * written_time(timeline, &date) + clock->shift_s;
	row_free(&table->row);
	table->row = row;
	return date.has_day && next_s >= clock->last_s && (now_s < clock->last_s || now_s > next_s);
}

int timeline_next(struct timeline *timeline, double *time_s)
{
	struct clock *clock = &timeline->clock;
	struct table *table = timeline->table;
	double now_s = 0;

	for (;;) {
		int got = table_next(table);

		if (got <= 0)
			return got;
		got = read_time(timeline, &now_s);
		if (got < 0)
			return -1;
		if (got)
			continue;
		if (!clock->started)
			timeline->first_s = now_s;
		if (!clock->started || timeline->any_order ||
		    (now_s >= clock->last_s && now_s <= clock->last_s + LEAP_STEPS * clock->step_s))
			break;
		if (!is_stray(timeline, now_s))
			break;
		note(&table->text->notes, "line %ld is out of its time, and was left out",
		     table->text->number);
	}
	if (clock->started && now_s < clock->last_s && !timeline->any_order)
		return table_error(table, timeline->column, "is earlier than the row before; %s",
				   "sort the rows, or split the file here");
	*time_s = now_s - timeline->first_s;
	if (!(fabs(*time_s) <= MAX_SPAN_YEARS * SECONDS_PER_YEAR))
		return table_error(table, timeline->column,
				   "is past the limit of %d years after the first row",
				   MAX_SPAN_YEARS);
	clock_step(clock, now_s);
	return 1;
}
