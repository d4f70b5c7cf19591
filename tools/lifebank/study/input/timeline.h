/* SPDX-License-Identifier: GPL-2.0 */
/* The time of each row of a table: from numbers in some unit, dates, or times of day. */
#ifndef LIFEBANK_INPUT_TIMELINE_H
#define LIFEBANK_INPUT_TIMELINE_H

#include "study/input/date.h"
#include "study/input/table.h"

/* Nanoseconds in 64 bits last 292 years. */
#define MAX_SPAN_YEARS 200

/**
 * struct timeline - the clock of a table
 * @table: the table
 * @column: holds the time; -1 if none does
 * @day_column: holds the date, if that stands apart; else -1
 * @unit_s: what 1 is in a column of numbers; 0 for dates and times of day
 * @order: how 03/04/2024 is read
 * @started: a row has been read
 * @first_s: its time
 * @last_s: the time of the row before this one
 * @step_s: and the step that led to it
 * @shift_s: makes up for midnights passed and clocks put back
 */
struct timeline {
	struct table *table;
	int column, day_column;
	double unit_s;
	enum date_order order;
	bool started;
	double first_s, last_s, step_s, shift_s;
};

/*
 * Find the time in the column called @name, or by itself for NULL. This reads
 * rows, and rewinds. Returns 0, also for a table without times, or -1.
 */
int timeline_open(struct timeline *timeline, struct table *table, const char *name);

/* table_next(), and the row's time in seconds after the first. It never goes back. */
int timeline_next(struct timeline *timeline, double *time_s);
int timeline_rewind(struct timeline *timeline);

/* The unit of time that @words name, in seconds, or 0. */
double time_unit_named(const char *words);

#endif
