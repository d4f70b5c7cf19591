// SPDX-License-Identifier: GPL-2.0
/* Read a chip's description, from a file or from those built in. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include <lifebank/settings.h>

#include "lib/ini.h"
#include "lib/output.h"
#include "lib/util.h"
#include "study/sim/chip.h"

#define MIN_MHZ		(LB_QUAL_FREQ_MIN_KHZ / 1e3)
#define MAX_MHZ		(LB_QUAL_FREQ_MAX_KHZ / 1e3)
#define MIN_VOLTS	(LB_VOLTAGE_MIN_UV / 1e6)
#define MAX_VOLTS	(LB_VOLTAGE_MAX_UV / 1e6)
#define MIN_C		(LB_TEMP_MIN_MC / 1e3)
#define MAX_C		(LB_TEMP_MAX_MC / 1e3)

/* Starts the name of a further cluster's section. */
#define CLUSTER		"cluster "

static const struct {
	const char *name;
	const char *text;
} builtins[] = {
#include <chips.inc>
};

const char *chip_builtin_name(unsigned int index)
{
	return index < ARRAY_SIZE(builtins) ? builtins[index].name : NULL;
}

const char *chip_builtin_text(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(builtins); i++)
		if (!strcmp(builtins[i].name, name))
			return builtins[i].text;
	return NULL;
}

/**
 * struct source - where a cluster's keys are
 * @ini: the file
 * @own: a further cluster has all of its keys in this section; NULL for the first
 */
struct source {
	struct ini *ini;
	const char *own;
};

static const char *in(const struct source *from, const char *section)
{
	return from->own ?: section;
}

static double needed(const struct source *from, const char *section, const char *key, double min,
		     double max)
{
	double value = min;

	if (!ini_number(from->ini, in(from, section), key, min, max, &value))
		ini_require(from->ini, in(from, section), key);
	return value;
}

static double optional(const struct source *from, const char *section, const char *key,
		       double min, double max, double value)
{
	ini_number(from->ini, in(from, section), key, min, max, &value);
	return value;
}

/* Which of three @words the key has, from 1 on; 0 if none. */
static int word(const struct source *from, const char *section, const char *key,
		const char *const words[3])
{
	const char *text = ini_text(from->ini, in(from, section), key);

	if (!text)
		return 0;
	for (int i = 0; i < 3; i++)
		if (!strcasecmp(text, words[i]))
			return i + 1;
	ini_error(from->ini, in(from, section), key, "must be %s, %s or %s, not '%s'", words[0],
		  words[1], words[2], text);
	return 0;
}

static void read_step_table(struct chip *chip, const struct source *from)
{
	double mhz[CHIP_MAX_STEPS], volts[CHIP_MAX_STEPS];
	int count = ini_numbers(from->ini, in(from, "steps"), "mhz", MIN_MHZ, MAX_MHZ, mhz,
				CHIP_MAX_STEPS);
	int voltages = ini_numbers(from->ini, in(from, "steps"), "volts", MIN_VOLTS, MAX_VOLTS,
				   volts, CHIP_MAX_STEPS);

	chip->voltage_exponent = -1;
	if (count < 0 || voltages < 0)
		return;
	if (!count || count != voltages) {
		ini_error(from->ini, in(from, "steps"), "mhz", "has %d steps, and volts has %d",
			  count, voltages);
		return;
	}
	for (int i = 0; i < count; i++) {
		chip->steps[i] = (struct chip_step){ lrint(mhz[i] * 1e3), volts[i] };
		if (i && chip->steps[i].khz <= chip->steps[i - 1].khz) {
			ini_error(from->ini, in(from, "steps"), "mhz",
				  "must rise, but %g follows %g", mhz[i], mhz[i - 1]);
			return;
		}
	}
	chip->nr_steps = count;
}

static void read_step_range(struct chip *chip, const struct source *from)
{
	u32 min_khz = lrint(1e3 * needed(from, "steps", "min_mhz", MIN_MHZ, MAX_MHZ));
	u32 max_khz = lrint(1e3 * needed(from, "steps", "max_mhz", MIN_MHZ, MAX_MHZ));
	u32 step_khz = lrint(1e3 * needed(from, "steps", "step_mhz", 1, MAX_MHZ));
	double top_volts = needed(from, "steps", "top_voltage_v", MIN_VOLTS, MAX_VOLTS);

	chip->voltage_exponent = optional(from, "steps", "voltage_exponent", 0, 2, 0.42206);
	if (from->ini->failed)
		return;
	if (min_khz > max_khz) {
		ini_error(from->ini, in(from, "steps"), "min_mhz", "is above max_mhz");
		return;
	}
	if (max_khz - min_khz > (u64)step_khz * (CHIP_MAX_STEPS - 1)) {
		ini_error(from->ini, in(from, "steps"), "step_mhz", "makes more than %d steps",
			  CHIP_MAX_STEPS);
		return;
	}
	chip->steps[0].khz = min_khz;
	chip->steps[1] = (struct chip_step){ max_khz, top_volts };
	chip->nr_steps = 2;
	chip_set_step(chip, step_khz);
}

static void read_boost(struct chip *chip, const struct source *from)
{
	static const char *const kinds[] = { "turbo", "hidden-turbo", "overdrive" };
	u32 base_khz = lrint(1e3 * optional(from, "steps", "base_mhz", MIN_MHZ, MAX_MHZ, 0));
	int kind = word(from, "steps", "boost", kinds);

	chip->boost = kind ?: (int)chip->boost;
	if (from->ini->failed || (!kind && !base_khz))
		return;
	if (!base_khz || !chip->boost) {
		ini_require(from->ini, in(from, "steps"), base_khz ? "boost" : "base_mhz");
		return;
	}
	while (chip_base_step(chip) && chip->steps[chip_base_step(chip)].khz > base_khz)
		chip->boost_steps++;
	if (chip->steps[chip_base_step(chip)].khz != base_khz || !chip->boost_steps)
		ini_error(from->ini, in(from, "steps"), "base_mhz",
			  "must be a step, and not the top one");
	else if (chip->boost == CHIP_HIDDEN_TURBO && chip->boost_steps > 1)
		ini_error(from->ini, in(from, "steps"), "base_mhz",
			  "hidden turbo is one step above it, not %u", chip->boost_steps);
}

static void read_cores(struct chip *chip, const struct source *from, unsigned int before)
{
	long cores = 1, first = before, per_clock = 1;

	ini_integer(from->ini, in(from, "chip"), "cores", 1, CHIP_MAX_CORES, &cores);
	ini_integer(from->ini, in(from, "chip"), "cores_per_clock", 1, CHIP_MAX_CORES, &per_clock);
	ini_integer(from->ini, in(from, "chip"), "first_cpu", 0, CHIP_MAX_CORES - 1, &first);
	if (before + cores > CHIP_MAX_CORES)
		ini_error(from->ini, in(from, "chip"), "cores", "makes more than %d in all",
			  CHIP_MAX_CORES);
	else if (cores % per_clock)
		ini_error(from->ini, in(from, "chip"), "cores_per_clock",
			  "does not divide %ld cores", cores);
	chip->cores = cores;
	chip->first_cpu = first;
	chip->cores_per_clock = per_clock;
}

/* @chip comes with the package's constants, and with the defaults for the others. */
static void read_cluster(struct chip *chip, const struct source *from, unsigned int cores_before)
{
	read_cores(chip, from, cores_before);
	chip->boost_steps = 0;
	if (ini_find(from->ini, in(from, "steps"), "mhz"))
		read_step_table(chip, from);
	else
		read_step_range(chip, from);
	read_boost(chip, from);
	chip->switch_s = optional(from, "steps", "switch_us", 0, 1e6, 0) / 1e6;
	chip->dynamic_w = needed(from, "power", "dynamic_w", 0, 1e4);
	chip->leakage_w = optional(from, "power", "leakage_w", 0, 1e4, 0);
	chip->die_k_per_w = needed(from, "thermal", "die_k_per_w", 0, 1e4);
	chip->die_tau_s = optional(from, "thermal", "die_tau_s", 0, 1e5, chip->die_tau_s);
	chip->qual_khz = lrint(1e3 * optional(from, "qualification", "freq_mhz", MIN_MHZ, MAX_MHZ,
					      0));
}

static void read_common(struct chip *chip, const struct source *from)
{
	static const char *const sensors[] = { "core", "clock", "chip" };

	snprintf(chip->name, sizeof(chip->name), "%s", from->ini->name);
	snprintf(chip->description, sizeof(chip->description), "%s",
		 ini_text(from->ini, "chip", "description") ?: "");
	snprintf(chip->assumed, sizeof(chip->assumed), "%s",
		 ini_text(from->ini, "chip", "assumed") ?: "");
	chip->sensor = (word(from, "chip", "sensor", sensors) ?: 1) - 1;
	ini_bool(from->ini, "chip", "one_boost_switch", &chip->one_switch);
	chip->work_per_mhz = 1;
	chip->leakage_temp_c = optional(from, "power", "leakage_temp_c", MIN_C, MAX_C, 85);
	chip->leakage_per_k = optional(from, "power", "leakage_per_k", 0, 0.2, 0);
	chip->uncore_w = optional(from, "power", "uncore_w", 0, 1e4, 0);
	chip->ambient_c = needed(from, "thermal", "ambient_c", MIN_C, MAX_C);
	chip->sink_k_per_w = optional(from, "thermal", "sink_k_per_w", 0, 1e4, 0);
	chip->sink_tau_s = optional(from, "thermal", "sink_tau_s", 0, 1e5, 0);
	chip->qual_temp_c = optional(from, "qualification", "temp_c", 1, MAX_C, 0);
}

static void add_cluster(struct package *package, struct ini *ini, const struct ini_entry *entry)
{
	const struct source from = { ini, entry->section };
	unsigned int cores_before = package_cores(package);
	struct chip *chip;

	if (package->count == CHIP_MAX_CLUSTERS) {
		ini_error(ini, entry->section, entry->key, "a chip has at most %d clusters",
			  CHIP_MAX_CLUSTERS);
		return;
	}
	chip = &package->clusters[package->count++];
	*chip = package->clusters[0];
	snprintf(chip->cluster, sizeof(chip->cluster), "%s", entry->section + strlen(CLUSTER));
	chip->work_per_mhz = optional(&from, NULL, "work_per_mhz", 0.01, 100, 1);
	ini_require(ini, entry->section, "cores");
	read_cluster(chip, &from, cores_before);
}

static bool starts_cluster(const struct ini *ini, size_t index)
{
	const char *section = ini->entry[index].section;

	if (strncmp(section, CLUSTER, strlen(CLUSTER)))
		return false;
	while (index--)
		if (!strcmp(ini->entry[index].section, section))
			return false;
	return true;
}

static void check_cpus(const struct package *package, struct ini *ini)
{
	bool taken[2 * CHIP_MAX_CORES] = { false };

	for (const struct chip *chip = package->clusters;
	     chip < package->clusters + package->count; chip++)
		memset(taken + chip->first_cpu, true, chip->cores);
	for (unsigned int cpu = 0; cpu < package_cores(package) && !ini->failed; cpu++)
		if (!taken[cpu])
			ini_error(ini, "chip", "first_cpu", "no cluster has CPU %u", cpu);
}

static int parse(struct package *package, struct ini *ini)
{
	const struct source first = { ini, NULL };

	memset(package, 0, sizeof(*package));
	package->count = 1;
	read_common(package->clusters, &first);
	read_cluster(package->clusters, &first, 0);
	for (size_t i = 0; i < ini->count && !ini->failed; i++)
		if (starts_cluster(ini, i))
			add_cluster(package, ini, &ini->entry[i]);
	check_cpus(package, ini);
	return ini_finish(ini);
}

int chip_parse(struct chip *chip, struct ini *ini)
{
	struct package package;
	int failed = parse(&package, ini);

	*chip = package.clusters[0];
	return failed;
}

static int no_such_chip(const char *name)
{
	char names[512] = "";

	for (size_t i = 0; i < ARRAY_SIZE(builtins); i++)
		snprintf(names + strlen(names), sizeof(names) - strlen(names), "%s%s",
			 i ? ", " : "", builtins[i].name);
	return report("%s: no such file, and not a built-in chip (%s)", name, names);
}

int package_load(struct package *package, const char *name_or_path)
{
	const char *text = chip_builtin_text(name_or_path);
	struct ini *ini;
	int failed;

	if (!text && access(name_or_path, F_OK) && errno == ENOENT)
		return no_such_chip(name_or_path);
	ini = text ? ini_open_memory(name_or_path, text, strlen(text)) : ini_open(name_or_path);
	if (!ini)
		return -1;
	failed = parse(package, ini);
	ini_close(ini);
	return failed;
}

int chip_load(struct chip *chip, const char *name_or_path)
{
	struct package package;

	if (package_load(&package, name_or_path))
		return -1;
	*chip = package.clusters[0];
	return 0;
}
