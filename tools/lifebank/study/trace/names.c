// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "lib/util.h"
#include "study/trace/sensor.h"

#define CORE_WORDS	"core cpu kern"
#define TEMP_WORDS	"temp temps temperature temperatures temperatur temperatura tmp thermal"
#define SENSOR_WORDS	"tctl tdie tccd tj coretemp cputemp zenpower"
#define PACKAGE_WORDS	"package pkg socket"
#define CLUSTER_WORDS	"bigcore littlecore cluster mcpu bcpu"
#define CHIP_WORDS	CORE_WORDS " " PACKAGE_WORDS " " SENSOR_WORDS " " CLUSTER_WORDS \
			" cores cpus processor soc vcore vid arm cpufreq cpuutilization"
#define IDLE_WORDS	"idle idl"
#define WAIT_WORDS	"iowait wai wio wait"
#define PART_WORDS	"user usr system sys nice irq irqs softirq hiq siq steal stl guest other"
/* They say nothing of whose it is. */
#define PLAIN_WORDS	"# value values avg average mean max maximum peak total all current cur " \
			"actual measured reading raw input in of deg degree degrees grad milli " \
			"scaling speed real time rate node instance m pi rpi raspberry chip die " \
			"junction zone sensor sensors hwmon " PERCENT_WORDS
#define SPAN_WORDS	"one five fifteen shortterm midterm longterm"
#define PERCENT_WORDS	"percent pct perc percentage"

/* How a name ranks, by how clearly it is the processor's reading. */
enum {
	RANK_NAMELESS = 1, RANK_UNCLEAR = 10, RANK_PART = 15, RANK_PLAIN = 20, RANK_BARE_CPU = 30,
	RANK_IDLE = 35, RANK_CHIP = 60, RANK_CLUSTER = 70, RANK_PACKAGE = 100, RANK_TDIE = 120,
	RANK_OWN = 200,
};

static const char *const other_things[] = {
	"gpu igpu gfx gt graphics vga npu nvme ssd hdd disk drive composite battery bat pch",
	"chipset memory mem ram dram dimm swap board motherboard mainboard mb wifi iwlwifi fan",
	"ambient amb inlet outlet exhaust room outside outdoor air water coolant liquid case",
	"heatsink sink vrm vr mos psu pmic bus uncore ring fabric cache llc iod sa net network",
	"limit distance tjmax crit critical target threshold setpoint delta rise offset min",
	"idle iowait steal effective tsc humidity loadavg throttle throttling residency",
	"pll acpitz acpi sda sdb drivetemp amdgpu nouveau radeon edge dht bme bmp humid weather",
	"hyst alarm high low margin headroom ldavg procs wireless nic ddr skin pwm hotspot",
};

static const char *const quantity_words[TRACE_QUANTITIES] = {
	[TRACE_TEMP] = TEMP_WORDS " " SENSOR_WORDS,
	[TRACE_FREQ] = "freq frequency frequenz clock clocks clk takt cpufreq",
	[TRACE_VOLTAGE] = "voltage volt volts vcore vid vdd vcc spannung",
	[TRACE_BUSY] = "load util utilization utilisation usage busy auslastung demand cpuutilization",
};

/* Our own, which win over any other name. */
static const char *const own_words[TRACE_QUANTITIES] = {
	"temp c", "freq mhz", "voltage v", "load percent",
};

bool names_other_thing(const char *words)
{
	for (size_t i = 0; i < ARRAY_SIZE(other_things); i++) {
		if (words_have(words, other_things[i]))
			return true;
	}
	return false;
}

int number_after(const char *words, const char *choices)
{
	__scoped char *copy = xstrdup(words);
	bool after = false;

	for (char *rest = copy, *word; (word = strsep(&rest, " "));) {
		if (after && isdigit((unsigned char)*word) && strlen(word) <= 4)
			return strtol(word, NULL, 10);
		/* As in "Package id 0" and "core_temp_3". */
		after = words_have(word, choices) ||
			(after && words_have(word, "id temp freq load"));
	}
	return ANYWHERE;
}

static const char *last_word(const char *words)
{
	const char *blank = strrchr(words, ' ');

	return blank ? blank + 1 : words;
}

/* A unit at the end says most: "CPU usage [MHz]" is no load, and "Thermal [%]" no heat. */
static int quantity_named(const char *words)
{
	bool of_chip = words_have(words, CHIP_WORDS);
	int named = -1;

	if (strlen(words) < 2 || words_have(words, "w watt watts power rpm"))
		return -1;
	for (int quantity = TRACE_QUANTITIES - 1; quantity >= 0; quantity--) {
		if (words_have(words, quantity_words[quantity]))
			named = quantity;
	}
	for (int quantity = 0; quantity < TRACE_QUANTITIES; quantity++) {
		if (!unit_named(last_word(words), quantity) || words_have(words, "ratio"))
			continue;
		if (named >= 0)
			return named == quantity ? named : -1;
		return of_chip || quantity <= TRACE_FREQ || !strcmp(words, "v v") ? quantity : -1;
	}
	return named;
}

static bool is_plain(const char *words, enum quantity quantity)
{
	__scoped char *copy = xstrdup(words);
	bool plain = true;

	for (char *rest = copy, *word; (word = strsep(&rest, " "));)
		plain &= words_within(word, PLAIN_WORDS) || unit_named(word, quantity) ||
			 words_have(word, quantity_words[quantity]);
	return plain;
}

static void rank(struct sensor *sensor, const char *words)
{
	if (!strcmp(words, own_words[sensor->quantity])) {
		sensor->rank = RANK_OWN;
	} else if (words_have(words, "tdie")) {
		/* Tctl is Tdie plus an offset, on the chips that report both. */
		sensor->rank = RANK_TDIE;
	} else if (words_have(words, "tctl " PACKAGE_WORDS)) {
		sensor->rank = RANK_PACKAGE;
	} else if (words_have(words, CHIP_WORDS)) {
		sensor->rank = words_have(words, CLUSTER_WORDS) ? RANK_CLUSTER : RANK_CHIP;
	} else {
		sensor->doubt = is_plain(words, sensor->quantity) ? DOUBT_PLAIN : DOUBT_UNCLEAR;
		sensor->rank = sensor->doubt == DOUBT_PLAIN ? RANK_PLAIN : RANK_UNCLEAR;
	}
	sensor->rank += words_have(words, "total busy bzy") - words_have(words, "user system sys max");
}

/* The share of time in one of the kernel's modes, as in "%idle" and "Busy User". */
static struct sensor mode_named(const char *words)
{
	struct sensor sensor = chip_sensor(TRACE_BUSY, unit_named(words, TRACE_BUSY), RANK_PART);
	bool idle = words_have(words, IDLE_WORDS) ||
		    (words_have(words, "free") && words_have(words, "cpu"));

	if (!(idle || words_have(words, WAIT_WORDS " " PART_WORDS)) ||
	    (!idle && words_have(words, "free")) ||
	    !words_within(words, IDLE_WORDS " " WAIT_WORDS " " PART_WORDS " " PLAIN_WORDS
			  " cpu core busy usage load mode seconds free"))
		return (struct sensor){ 0 };
	sensor.role = idle ? ROLE_IDLE : words_have(words, WAIT_WORDS) ? ROLE_WAIT : ROLE_PART;
	/* These may be counters of time, which only the user can say. */
	if (words_have(words, "time seconds") && !sensor.unit)
		sensor.rank = 0;
	else if (sensor.role == ROLE_IDLE)
		sensor.rank = RANK_IDLE;
	if (!words_have(words, "cpu usage") && (sensor.role == ROLE_PART || !sensor.unit))
		sensor.doubt = DOUBT_PLAIN;
	return sensor;
}

/* The load average, as in "load 5", counts tasks. */
static bool names_load_average(const char *words)
{
	bool of_cpu = words_have(words, "cpu");

	if (!words_have(words, "load") ||
	    !words_within(words, SPAN_WORDS " # load cpu system sys node avg average m min minute value"))
		return false;
	return words_have(words, SPAN_WORDS) || (words_have(words, "avg average") && !of_cpu) ||
	       (number_after(words, "load avg average") != ANYWHERE && !of_cpu);
}

struct sensor sensor_named(const char *words)
{
	struct sensor sensor = mode_named(words);

	if (!sensor.role) {
		int quantity = names_other_thing(words) ? -1 : quantity_named(words);

		if (quantity < 0 || names_load_average(words))
			return (struct sensor){ 0 };
		sensor = chip_sensor(quantity, unit_named(words, quantity), 0);
		rank(&sensor, words);
	}
	sensor.package = number_after(words, PACKAGE_WORDS);
	sensor.die = number_after(words, "ccd tccd");
	sensor.core = number_after(words, "core kern");
	sensor.kind = "core";
	if (sensor.core == ANYWHERE && sensor.package == ANYWHERE) {
		sensor.core = number_after(words, "cpu");
		sensor.kind = "cpu";
	} else if (sensor.package == ANYWHERE) {
		sensor.package = number_after(words, "cpu");
	}
	return sensor;
}

struct sensor sensor_unnamed(const char *words, enum quantity need)
{
	struct sensor sensor = chip_sensor(need, unit_named(words, need), RANK_NAMELESS);

	sensor.doubt = DOUBT_NAMELESS;
	if (need != TRACE_BUSY)
		return *words ? (struct sensor){ 0 } : sensor;
	if (names_other_thing(words) || names_load_average(words) || quantity_named(words) >= 0 ||
	    (words_have(words, "time") && !sensor.unit) ||
	    words_have(words, "io cores capacity w power id count seconds model hz khz mhz ghz"))
		return (struct sensor){ 0 };
	if (words_have(words, "cpu processor")) {
		bool plain = words_within(words, PLAIN_WORDS " cpu processor") &&
			     !words_have(words, "#");

		sensor.rank = plain ? RANK_BARE_CPU : RANK_UNCLEAR;
		sensor.doubt = plain ? DOUBT_NONE : DOUBT_UNCLEAR;
	} else if (!sensor.unit && !words_within(words, "value values total mean avg average")) {
		return (struct sensor){ 0 };
	}
	sensor.rank += 2 * !!sensor.unit + words_have(words, "value total");
	return sensor;
}
