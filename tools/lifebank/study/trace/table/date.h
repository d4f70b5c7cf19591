/* SPDX-License-Identifier: GPL-2.0 */
/* Dates and times of day as logs and spreadsheets write them. */
#ifndef LIFEBANK_TRACE_DATE_H
#define LIFEBANK_TRACE_DATE_H

#include <stdbool.h>

enum date_order { DATE_DAY_FIRST, DATE_MONTH_FIRST };

/**
 * struct date - what a spelling says
 * @day: days since 1970 in each &enum date_order; NAN where that order gives no date
 * @second: of the day, less the offset of the time zone
 * @has_day: a date is there
 * @no_year: but without its year, so it was put in a leap year
 * @has_time: a time of day is there
 * @has_zone: and its zone
 */
struct date {
	double day[2];
	double second;
	bool has_day, no_year, has_time, has_zone;
};

/* Returns whether all of @string is a date, a time of day, or the one and then the other. */
bool date_scan(const char *string, struct date *date);

/* Blank out the first time of day in @line, with the date around it. Returns whether it has one. */
bool date_cut(char *line, struct date *date);

/* The days from @from to @to, in the order of day and month that makes them fewer; or NAN. */
double date_days_between(const struct date *from, const struct date *to);

#endif
