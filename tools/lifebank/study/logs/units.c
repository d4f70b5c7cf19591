// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "lib/number.h"
#include "lib/util.h"
#include "study/trace/table/words.h"
#include "study/logs/units.h"

/*
 * A column without a unit gets the first unit of its quantity whose @below is
 * above its values: their mean, or for a load the greatest.
 */
static const struct {
	enum quantity quantity;
	const char *name, *words;
	double scale, offset, below;
} units[] = {
	[UNIT_CELSIUS] = { LOG_TEMP, "degrees Celsius", "c degc celsius", 1, 0, 200 },
	[UNIT_FAHRENHEIT] = { LOG_TEMP, "degrees Fahrenheit", "f degf fahrenheit", 5.0 / 9,
			      -160.0 / 9, 0 },
	[UNIT_KELVIN] = { LOG_TEMP, "kelvin", "k kelvin", 1, -KELVIN_AT_0_C, 5000 },
	[UNIT_MILLICELSIUS] = { LOG_TEMP, "millidegrees Celsius",
				"mc mdegc millic millicelsius millidegrees", 1e-3, 0, INFINITY },
	[UNIT_HZ] = { LOG_FREQ, "Hz", "hz hertz", 1e-6, 0, INFINITY },
	[UNIT_KHZ] = { LOG_FREQ, "kHz", "khz", 1e-3, 0, 2e7 },
	[UNIT_MHZ] = { LOG_FREQ, "MHz", "mhz", 1, 0, 2e4 },
	[UNIT_GHZ] = { LOG_FREQ, "GHz", "ghz", 1e3, 0, 20 },
	[UNIT_VOLT] = { LOG_VOLTAGE, "volts", "v volt volts", 1, 0, 50 },
	[UNIT_MILLIVOLT] = { LOG_VOLTAGE, "millivolts", "mv millivolts", 1e-3, 0, 5e4 },
	[UNIT_MICROVOLT] = { LOG_VOLTAGE, "microvolts", "uv microvolts", 1e-6, 0, INFINITY },
	[UNIT_PERCENT] = { LOG_BUSY, "percent", "percent pct perc percentage", 1, 0, INFINITY },
	[UNIT_SHARE] = { LOG_BUSY, "a share from 0 to 1", "share fraction ratio", 100, 0,
			 1.000001 },
};

struct sample {
	double sum, count, most;
};

double old_unit_convert(enum unit unit, double value)
{
	return value * units[unit].scale + units[unit].offset;
}

enum unit old_unit_named(const char *words, enum quantity quantity)
{
	for (size_t i = ARRAY_SIZE(units) - 1; i > UNIT_UNKNOWN; i--) {
		if (units[i].quantity == quantity && words_have(words, units[i].words))
			return i;
	}
	return UNIT_UNKNOWN;
}

static enum unit unit_for(enum quantity quantity, const struct sample *sample)
{
	double typical = quantity == LOG_BUSY ? sample->most : sample->sum / (sample->count ?: 1);
	enum unit best = UNIT_UNKNOWN;

	for (size_t i = UNIT_UNKNOWN + 1; i < ARRAY_SIZE(units); i++) {
		if (units[i].quantity == quantity && fmin(typical, 1e300) < units[i].below &&
		    (!best || units[i].below < units[best].below))
			best = i;
	}
	return best;
}

static bool is_open(const struct sensor *sensor)
{
	return sensor->rank && !sensor->unit;
}

/* The columns of a quantity are judged together: an idle core's load stays under 1%. */
int units_infer(struct log *log, struct sensor *sensors)
{
	struct sample samples[LOG_QUANTITIES] = { 0 };
	struct table *table = log->table;
	int got = 0;

	for (int i = 0; i < table->columns; i++)
		got |= is_open(&sensors[i]);
	if (got && table_rewind(table))
		return -1;
	while (got > 0 && (got = table_next(table)) > 0) {
		for (int i = 0; i < table->columns; i++) {
			struct sample *sample = &samples[sensors[i].quantity];
			struct number number;
			double value = 0;

			if (!is_open(&sensors[i]) || !number_scan(table_cell(table, i), &number))
				continue;
			if (table_number(table, i, &value) < 0)
				return -1;
			sample->sum += fmax(value, 0);
			sample->count += value > 0;
			sample->most = fmax(sample->most, value);
		}
	}
	for (int i = 0; i < table->columns; i++) {
		enum quantity quantity = sensors[i].quantity;

		if (!is_open(&sensors[i]))
			continue;
		sensors[i].unit = unit_for(quantity, &samples[quantity]);
		note(&log->text->notes, "the %s names no unit, and was read as %s",
		     quantity_names[quantity], units[sensors[i].unit].name);
	}
	return got;
}
