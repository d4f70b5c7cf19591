// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "lib/util.h"
#include "study/trace/table/words.h"
#include "study/logs/names.h"

#define CORE_WORDS	"core cpu kern"
#define TEMP_WORDS	"temp temps temperature temperatures temperatur temperatura tmp thermal"
#define SENSOR_WORDS	"tctl tdie tccd tj coretemp cputemp"
#define PACKAGE_WORDS	"package pkg socket"

static const char *const other_things[] = {
	"gpu igpu gfx gt graphics vga npu nvme ssd hdd disk drive composite battery bat pch",
	"chipset memory mem ram dram dimm swap board motherboard mainboard mb wifi iwlwifi fan",
	"ambient amb inlet outlet exhaust room outside outdoor air water coolant liquid case",
	"heatsink sink vrm vr mos psu pmic bus uncore ring fabric cache llc iod sa net network",
	"limit distance tjmax crit critical target threshold setpoint delta rise offset min",
	"idle iowait steal effective tsc humidity loadavg throttle throttling residency",
};

static const char *const quantity_words[LOG_QUANTITIES] = {
	[LOG_TEMP] = TEMP_WORDS " " SENSOR_WORDS,
	[LOG_FREQ] = "freq frequency frequenz clock clocks clk takt cpufreq",
	[LOG_VOLTAGE] = "voltage volt volts vcore vid vdd vcc spannung",
	[LOG_BUSY] = "load util utilization utilisation usage busy auslastung",
};

/* Our own, which win over any other name. */
static const char *const own_words[LOG_QUANTITIES] = {
	"temp c", "freq mhz", "voltage v", "load percent",
};

bool old_names_other_thing(const char *words)
{
	for (size_t i = 0; i < ARRAY_SIZE(other_things); i++) {
		if (words_have(words, other_things[i]))
			return true;
	}
	return false;
}

int old_number_after(const char *words, const char *choices)
{
	char *copy = xstrdup(words), *rest;
	int number = ANYWHERE;
	bool after = false;

	for (char *word = strtok_r(copy, " ", &rest); word && number == ANYWHERE;
	     word = strtok_r(NULL, " ", &rest)) {
		if (after && isdigit((unsigned char)*word) && strlen(word) <= 4)
			number = strtol(word, NULL, 10);
		/* As in "Package id 0" and "core_temp_3". */
		after = words_have(word, choices) ||
			(after && words_have(word, "id temp freq load"));
	}
	free(copy);
	return number;
}

static const char *last_word(const char *words)
{
	const char *blank = strrchr(words, ' ');

	return blank ? blank + 1 : words;
}

/* A unit at the end says most: "CPU usage [MHz]" is no load, and "Thermal [%]" no heat. */
static int quantity_named(const char *words)
{
	bool of_chip = words_have(words, CORE_WORDS " " PACKAGE_WORDS " cores processor soc");
	int named = -1;

	if (strlen(words) < 2 || words_have(words, "w watt watts power rpm"))
		return -1;
	for (int quantity = LOG_QUANTITIES - 1; quantity >= 0; quantity--) {
		if (words_have(words, quantity_words[quantity]))
			named = quantity;
	}
	for (int quantity = 0; quantity < LOG_QUANTITIES; quantity++) {
		if (!old_unit_named(last_word(words), quantity) || words_have(words, "ratio"))
			continue;
		if (named >= 0)
			return named == quantity ? named : -1;
		return of_chip || quantity <= LOG_FREQ || !strcmp(words, "v v") ? quantity : -1;
	}
	return named;
}

static int rank_of(const char *words, enum quantity quantity)
{
	if (!strcmp(words, own_words[quantity]))
		return 20;
	/* Tctl is Tdie plus an offset, on the chips that report both. */
	if (words_have(words, "tdie"))
		return 12;
	if (words_have(words, "tctl " PACKAGE_WORDS))
		return 10;
	return 2 + 4 * words_have(words, CORE_WORDS " cores processor soc vcore vid tj cputemp") +
	       words_have(words, "total busy bzy") - words_have(words, "user system sys max");
}

struct sensor old_sensor_named(const char *words)
{
	int quantity = old_names_other_thing(words) ? -1 : quantity_named(words);
	struct sensor sensor;

	if (quantity < 0)
		return (struct sensor){ 0 };
	sensor = chip_sensor(quantity, old_unit_named(words, quantity), rank_of(words, quantity));
	sensor.package = old_number_after(words, PACKAGE_WORDS);
	sensor.die = old_number_after(words, "ccd tccd");
	sensor.core = old_number_after(words, "core kern");
	sensor.kind = "core";
	if (sensor.core == ANYWHERE && sensor.package == ANYWHERE) {
		sensor.core = old_number_after(words, "cpu");
		sensor.kind = "cpu";
	} else if (sensor.package == ANYWHERE) {
		sensor.package = old_number_after(words, "cpu");
	}
	/* The load average, "load 5", counts tasks. */
	if (quantity == LOG_BUSY && !sensor.unit && sensor.core == ANYWHERE &&
	    (old_number_after(words, "load avg average") != ANYWHERE ||
	     !strcmp(words, "load average") || !strcmp(words, "load avg")))
		sensor.rank = 0;
	return sensor;
}
