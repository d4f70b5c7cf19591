/* SPDX-License-Identifier: GPL-2.0 */
/* The time of each row of a table: from numbers in some unit, dates, or times of day. */
#ifndef LIFEBANK_TRACE_TIMELINE_H
#define LIFEBANK_TRACE_TIMELINE_H

#include "study/trace/table/clock.h"
#include "study/trace/table/table.h"

/* Nanoseconds in 64 bits last 292 years. */
#define MAX_SPAN_YEARS 200

/**
 * struct timeline - the clock of a table
 * @table: the table
 * @name: of the column of times, if one was given
 * @header: the line of the header that @column goes by
 * @column: holds the time; -1 if none does
 * @day_column: holds the date, if that stands apart; else -1
 * @unit_s: what 1 is in a column of numbers; 0 for dates and times of day
 * @any_order: set it if the rows need not be in the order of their times
 * @sign: -1 if the newest row is first, and times are negated; else 1
 * @order: how 03/04/2024 is read
 * @clock: the rows so far
 * @first_s: the time of the first
 */
struct timeline {
	struct table *table;
	const char *name;
	long header;
	int column, day_column;
	double unit_s;
	bool any_order;
	int sign;
	enum date_order order;
	struct clock clock;
	double first_s;
};

/*
 * Find the time in the column called @name, or by itself for NULL; @unit_s may
 * be 0. This reads rows, and rewinds. Returns 0, also for a table without times, or -1.
 */
int timeline_open(struct timeline *timeline, struct table *table, const char *name, double unit_s);

/* table_next(), and the row's time in seconds after the first. */
int timeline_next(struct timeline *timeline, double *time_s);
int timeline_rewind(struct timeline *timeline);

/* The unit of time that @words name, in seconds, or 0. */
double time_unit_named(const char *words);

#endif
