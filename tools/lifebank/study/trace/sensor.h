/* SPDX-License-Identifier: GPL-2.0 */
/* What a column or a series measures, where, and in what unit; and what its name says of that. */
#ifndef LIFEBANK_TRACE_SENSOR_H
#define LIFEBANK_TRACE_SENSOR_H

#include "study/trace/table/words.h"
#include "study/trace/trace.h"

#define ANYWHERE (-1)

/* Each kind of core may count from 0, so a layout adds a multiple of this to tell them apart. */
#define CORE_KIND_STEP 10000

enum unit {
	UNIT_UNKNOWN,
	UNIT_CELSIUS, UNIT_FAHRENHEIT, UNIT_KELVIN, UNIT_MILLICELSIUS,
	UNIT_HZ, UNIT_KHZ, UNIT_MHZ, UNIT_GHZ,
	UNIT_VOLT, UNIT_MILLIVOLT, UNIT_MICROVOLT,
	UNIT_PERCENT, UNIT_SHARE, UNITS
};

/*
 * A load may be given whole, as what is left after idling and waiting for I/O, or in parts to
 * be added. A frequency or voltage may be the one that the core is rated for. The last two
 * are of no use alone.
 */
enum role { ROLE_READING, ROLE_IDLE, ROLE_PART, ROLE_WAIT, ROLE_RATED };

/* Its name says "CPU temp", "temp", "probe temp", or nothing. */
enum doubt { DOUBT_NONE, DOUBT_PLAIN, DOUBT_UNCLEAR, DOUBT_NAMELESS };

/**
 * struct sensor - zeros for what is not used
 * @rank: among sensors of one place the highest is used; equals are a core's threads
 * @quantity: what it measures
 * @unit: UNIT_UNKNOWN to judge by the values
 * @package: the place, from the largest part to the smallest; each may be ANYWHERE
 * @die: see @package
 * @core: see @package
 * @kind: what to call the core before its number; NULL to use the channel's name
 * @role: how it gives @quantity
 * @doubt: whether it is the processor's
 */
struct sensor {
	int rank;
	enum quantity quantity;
	enum unit unit;
	int package, die, core;
	const char *kind;
	enum role role;
	enum doubt doubt;
};

static inline struct sensor chip_sensor(enum quantity quantity, enum unit unit, int rank)
{
	return (struct sensor){ rank, quantity, unit, ANYWHERE, ANYWHERE, ANYWHERE,
				.kind = NULL };
}

/* The sensor that English @words name; its rank is 0 if that is nothing of a processor's. */
struct sensor sensor_named(const char *words);

/* For numbers whose @words name no quantity: they may still be what the caller @needs. */
struct sensor sensor_unnamed(const char *words, enum quantity need);

/* The number that follows the first of @choices in @words, or ANYWHERE. */
int number_after(const char *words, const char *choices);

/* Whether @words name another device, or a limit and not a reading. */
bool names_other_thing(const char *words);

/* The unit of @quantity that @words name, if any. */
enum unit unit_named(const char *words, enum quantity quantity);
const char *unit_name(enum unit unit);

/* To the unit that its quantity has in a trace. */
double unit_convert(enum unit unit, double value);

/* Values without a unit each vote for one, and the votes elect it. */
void unit_vote(long votes[UNITS], enum quantity quantity, double value);
enum unit unit_elected(const long votes[UNITS], enum quantity quantity);

#endif
