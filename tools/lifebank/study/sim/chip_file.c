// SPDX-License-Identifier: GPL-2.0
/* Read a chip's description, from a file or from those built in. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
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

static double needed(struct ini *ini, const char *section, const char *key, double min, double max)
{
	double value = min;

	if (!ini_number(ini, section, key, min, max, &value))
		ini_require(ini, section, key);
	return value;
}

static double optional(struct ini *ini, const char *section, const char *key, double min,
		       double max, double value)
{
	ini_number(ini, section, key, min, max, &value);
	return value;
}

static void read_step_table(struct chip *chip, struct ini *ini)
{
	double mhz[CHIP_MAX_STEPS], volts[CHIP_MAX_STEPS];
	int count = ini_numbers(ini, "steps", "mhz", MIN_MHZ, MAX_MHZ, mhz, CHIP_MAX_STEPS);
	int voltages = ini_numbers(ini, "steps", "volts", MIN_VOLTS, MAX_VOLTS, volts,
				   CHIP_MAX_STEPS);

	chip->voltage_exponent = -1;
	if (count < 0 || voltages < 0)
		return;
	if (!count || count != voltages) {
		ini_error(ini, "steps", "mhz", "has %d steps, and volts has %d", count, voltages);
		return;
	}
	for (int i = 0; i < count; i++) {
		chip->steps[i] = (struct chip_step){ lrint(mhz[i] * 1e3), volts[i] };
		if (i && chip->steps[i].khz <= chip->steps[i - 1].khz) {
			ini_error(ini, "steps", "mhz", "must rise, but %g follows %g", mhz[i],
				  mhz[i - 1]);
			return;
		}
	}
	chip->nr_steps = count;
}

static void read_step_range(struct chip *chip, struct ini *ini)
{
	u32 min_khz = lrint(1e3 * needed(ini, "steps", "min_mhz", MIN_MHZ, MAX_MHZ));
	u32 max_khz = lrint(1e3 * needed(ini, "steps", "max_mhz", MIN_MHZ, MAX_MHZ));
	u32 step_khz = lrint(1e3 * needed(ini, "steps", "step_mhz", 1, MAX_MHZ));
	double top_volts = needed(ini, "steps", "top_voltage_v", MIN_VOLTS, MAX_VOLTS);

	chip->voltage_exponent = optional(ini, "steps", "voltage_exponent", 0, 2, 0.42206);
	if (ini->failed)
		return;
	if (min_khz > max_khz) {
		ini_error(ini, "steps", "min_mhz", "is above max_mhz");
		return;
	}
	if (max_khz - min_khz > (u64)step_khz * (CHIP_MAX_STEPS - 1)) {
		ini_error(ini, "steps", "step_mhz", "makes more than %d steps", CHIP_MAX_STEPS);
		return;
	}
	chip->steps[0].khz = min_khz;
	chip->steps[1] = (struct chip_step){ max_khz, top_volts };
	chip->nr_steps = 2;
	chip_set_step(chip, step_khz);
}

static void read_physics(struct chip *chip, struct ini *ini)
{
	chip->dynamic_w = needed(ini, "power", "dynamic_w", 0, 1e4);
	chip->leakage_w = optional(ini, "power", "leakage_w", 0, 1e4, 0);
	chip->leakage_temp_c = optional(ini, "power", "leakage_temp_c", MIN_C, MAX_C, 85);
	chip->leakage_per_k = optional(ini, "power", "leakage_per_k", 0, 0.2, 0);
	chip->ambient_c = needed(ini, "thermal", "ambient_c", MIN_C, MAX_C);
	chip->die_k_per_w = needed(ini, "thermal", "die_k_per_w", 0, 1e4);
	chip->die_tau_s = optional(ini, "thermal", "die_tau_s", 0, 1e5, 0);
	chip->sink_k_per_w = optional(ini, "thermal", "sink_k_per_w", 0, 1e4, 0);
	chip->sink_tau_s = optional(ini, "thermal", "sink_tau_s", 0, 1e5, 0);
}

int chip_parse(struct chip *chip, struct ini *ini)
{
	memset(chip, 0, sizeof(*chip));
	snprintf(chip->name, sizeof(chip->name), "%s", ini->name);
	snprintf(chip->description, sizeof(chip->description), "%s",
		 ini_text(ini, "chip", "description") ?: "");

	if (ini_find(ini, "steps", "mhz"))
		read_step_table(chip, ini);
	else
		read_step_range(chip, ini);
	chip->switch_s = optional(ini, "steps", "switch_us", 0, 1e6, 0) / 1e6;
	read_physics(chip, ini);
	chip->qual_temp_c = optional(ini, "qualification", "temp_c", 1, MAX_C, 0);
	chip->qual_khz = lrint(1e3 * optional(ini, "qualification", "freq_mhz", MIN_MHZ, MAX_MHZ, 0));
	return ini_finish(ini);
}

static int no_such_chip(const char *name)
{
	char names[512] = "";

	for (size_t i = 0; i < ARRAY_SIZE(builtins); i++)
		snprintf(names + strlen(names), sizeof(names) - strlen(names), "%s%s",
			 i ? ", " : "", builtins[i].name);
	return report("%s: no such file, and not a built-in chip (%s)", name, names);
}

int chip_load(struct chip *chip, const char *name_or_path)
{
	const char *text = chip_builtin_text(name_or_path);
	struct ini *ini;
	int failed;

	if (!text && access(name_or_path, F_OK) && errno == ENOENT)
		return no_such_chip(name_or_path);
	ini = text ? ini_open_memory(name_or_path, text, strlen(text)) : ini_open(name_or_path);
	if (!ini)
		return -1;
	failed = chip_parse(chip, ini);
	ini_close(ini);
	return failed;
}
