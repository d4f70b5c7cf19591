// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "lib/util.h"
#include "study/trace/sensor.h"

/* A value without a unit votes for the unit of its quantity whose @below is next above it. */
static const struct {
	enum quantity quantity;
	const char *name, *words;
	double scale, offset, below;
} units[] = {
	[UNIT_CELSIUS] = { TRACE_TEMP, "degrees Celsius", "c degc celsius", 1, 0, 200 },
	[UNIT_FAHRENHEIT] = { TRACE_TEMP, "degrees Fahrenheit", "f degf fahrenheit", 5.0 / 9,
			      -160.0 / 9, 0 },
	[UNIT_KELVIN] = { TRACE_TEMP, "kelvin", "k kelvin", 1, -KELVIN_AT_0_C, 5000 },
	[UNIT_MILLICELSIUS] = { TRACE_TEMP, "millidegrees Celsius",
				"mc mdegc millic millicelsius millidegrees", 1e-3, 0, INFINITY },
	[UNIT_HZ] = { TRACE_FREQ, "Hz", "hz hertz", 1e-6, 0, INFINITY },
	[UNIT_KHZ] = { TRACE_FREQ, "kHz", "khz", 1e-3, 0, 2e7 },
	[UNIT_MHZ] = { TRACE_FREQ, "MHz", "mhz", 1, 0, 2e4 },
	[UNIT_GHZ] = { TRACE_FREQ, "GHz", "ghz", 1e3, 0, 20 },
	[UNIT_VOLT] = { TRACE_VOLTAGE, "volts", "v volt volts", 1, 0, 50 },
	[UNIT_MILLIVOLT] = { TRACE_VOLTAGE, "millivolts", "mv millivolts", 1e-3, 0, 5e4 },
	[UNIT_MICROVOLT] = { TRACE_VOLTAGE, "microvolts", "uv microvolts", 1e-6, 0, INFINITY },
	[UNIT_PERCENT] = { TRACE_BUSY, "percent", "percent pct perc percentage", 1, 0, INFINITY },
	[UNIT_SHARE] = { TRACE_BUSY, "a share from 0 to 1", "share fraction ratio", 100, 0,
			 1.000001 },
};

const char *unit_name(enum unit unit)
{
	return units[unit].name;
}

double unit_convert(enum unit unit, double value)
{
	return value * units[unit].scale + units[unit].offset;
}

enum unit unit_named(const char *words, enum quantity quantity)
{
	for (size_t i = ARRAY_SIZE(units) - 1; i > UNIT_UNKNOWN; i--) {
		if (units[i].quantity == quantity && words_have(words, units[i].words))
			return i;
	}
	return UNIT_UNKNOWN;
}

static enum unit unit_for(enum quantity quantity, double value)
{
	enum unit best = UNIT_UNKNOWN;

	for (enum unit i = UNIT_UNKNOWN + 1; i < UNITS; i++) {
		if (units[i].quantity == quantity && value < units[i].below &&
		    (!best || units[i].below < units[best].below))
			best = i;
	}
	return best;
}

void unit_vote(long votes[UNITS], enum quantity quantity, double value)
{
	/* A load that no machine has does not make the others percentages. */
	if (value > 0 && (quantity != TRACE_BUSY || value < 1000 || !votes[UNIT_SHARE]))
		votes[unit_for(quantity, value)]++;
}

enum unit unit_elected(const long votes[UNITS], enum quantity quantity)
{
	enum unit best = unit_for(quantity, 0);

	for (enum unit i = UNIT_UNKNOWN + 1; i < UNITS; i++) {
		if (units[i].quantity == quantity && votes[i] > votes[best])
			best = i;
	}
	/* A percentage is often under 1, but a share is never over it. */
	return quantity == TRACE_BUSY && votes[UNIT_PERCENT] ? UNIT_PERCENT : best;
}
