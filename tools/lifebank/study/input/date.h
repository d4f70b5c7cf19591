/* SPDX-License-Identifier: GPL-2.0 */
/* Dates and times of day as logs and spreadsheets write them. */
#ifndef LIFEBANK_INPUT_DATE_H
#define LIFEBANK_INPUT_DATE_H

#include <stdbool.h>

enum date_order { DATE_DAY_FIRST, DATE_MONTH_FIRST };

/**
 * struct date - what a spelling says
 * @day: days since 1970 in each &enum date_order; NAN where that order gives no date
 * @second: of the day, less the offset of the time zone
 * @has_day: a date is there
 * @has_time: a time of day is there
 * @has_zone: and its zone
 */
struct date {
	double day[2];
	double second;
	bool has_day, has_time, has_zone;
};

/* Returns whether all of @string is a date, a time of day, or the one and then the other. */
bool date_scan(const char *string, struct date *date);

#endif
