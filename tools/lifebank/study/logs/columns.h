/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Logs that are tables. A format says what each column measures, and where;
 * old_columns_open() gives every core the finest sensor that there is.
 */
#ifndef LIFEBANK_LOGS_COLUMNS_H
#define LIFEBANK_LOGS_COLUMNS_H

#include "study/logs/log.h"

#define ANYWHERE (-1)

/* Each kind of core may count from 0, so a format adds a multiple of this to tell them apart. */
#define CORE_KIND_STEP 10000

enum unit {
	UNIT_UNKNOWN,
	UNIT_CELSIUS, UNIT_FAHRENHEIT, UNIT_KELVIN, UNIT_MILLICELSIUS,
	UNIT_HZ, UNIT_KHZ, UNIT_MHZ, UNIT_GHZ,
	UNIT_VOLT, UNIT_MILLIVOLT, UNIT_MICROVOLT,
	UNIT_PERCENT, UNIT_SHARE,
};

/**
 * struct sensor - what a column holds; zeros for a column that is not used
 * @rank: among sensors of one place the highest is used; equals are a core's threads
 * @quantity: what it measures
 * @unit: UNIT_UNKNOWN to judge by the values
 * @package: the place, from the largest part to the smallest; each may be ANYWHERE
 * @die: see @package
 * @core: see @package
 * @kind: what to call the core before its number; NULL to use the column's name
 */
struct sensor {
	int rank;
	enum quantity quantity;
	enum unit unit;
	int package, die, core;
	const char *kind;
};

static inline struct sensor chip_sensor(enum quantity quantity, enum unit unit, int rank)
{
	return (struct sensor){ rank, quantity, unit, ANYWHERE, ANYWHERE, ANYWHERE, NULL };
}

/* The unit of @quantity that @words name, if any. */
enum unit old_unit_named(const char *words, enum quantity quantity);

/* One zeroed sensor for each column. */
struct sensor *sensors_new(const struct log *log);

#define MAX_KEYS 4

/* In a table with a row for each core, the columns that say which. */
struct keys {
	int column[MAX_KEYS];
	int count;
};

/* Takes over @sensors. @keys may be NULL. */
int old_columns_open(struct log *log, struct sensor *sensors, const struct keys *keys);
int old_columns_rewind(struct log *log);
int old_columns_next(struct log *log);
int old_columns_take(struct log *log);
void old_columns_close(struct log *log);

/* The rest of a struct log_format for a table. */
#define COLUMN_READER							\
	.is_table = true, .rewind = old_columns_rewind, .next = old_columns_next,	\
	.take = old_columns_take, .close = old_columns_close

#endif
