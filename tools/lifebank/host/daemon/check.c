// SPDX-License-Identifier: GPL-2.0
/* What is wrong with a configuration that parses: on this machine, or as a likely slip. */
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/daemon/config.h"
#include "host/hwmon/hwmon.h"
#include "lib/margin.h"
#include "lib/output.h"
#include "lib/wear_options.h"

int config_check(const struct config *config)
{
	struct cpu_mask present;
	int err = 0;

	machine_read_mask(&present, CPU_DIR "/present");
	for (size_t i = 0; i < config->nr_rules; i++) {
		const struct core_rule *rule = &config->rules[i];

		if (!rule->everywhere && !cpu_mask_intersects(&rule->cpus, &present))
			err = report("%s:%ld: %s: this machine has none of these CPUs", config->name,
				     rule->line, core_keys[rule->key]);
		else if (rule->key == CORE_SENSOR && strchr(rule->value, ':') &&
			 !hwmon_has(rule->value))
			err = report("%s:%ld: sensor: this machine has no '%s'", config->name,
				     rule->line, rule->value);
	}
	return err;
}

/* A setting that is above 0 and under @least was probably meant in a unit @factor times larger. */
static const struct slip {
	const char *key;
	size_t offset;
	s32 least;
	double factor;
	const char *unit, *meant;
} slips[] = {
#define SLIP(key, ...) { #key, offsetof(struct lb_settings, key), __VA_ARGS__ }
	SLIP(qual_temp_mc, 1000, 1000, "thousandths of a degree", "C"),
	SLIP(max_temp_mc, 1000, 1000, "thousandths of a degree", "C"),
	SLIP(design_life_days, 51, 365.25, "days", "years"),
	SLIP(target_life_days, 51, 365.25, "days", "years"),
};

static void warn_of(const struct config *config, const struct slip *slip, long value)
{
	report("%s: warning: %s = %ld is %.3g %s, since the unit is %s; for %ld %s, write %ld",
	       config->name, slip->key, value, value / slip->factor, slip->meant, slip->unit, value,
	       slip->meant, (long)(value * slip->factor));
}

static bool warn_of_target(const struct config *config)
{
	struct lb_config *model = config->rating ? wear_config(&config->settings) : NULL;
	bool beyond = model && target_beyond_rating(model);

	if (beyond)
		report("%s: warning: target_life_days is more than any life that the rating states, so no cap can meet it; shorten it, or set extrapolate = 1",
		       config->name);
	free(model);
	return beyond;
}

int config_warn(const struct config *config)
{
	static const struct slip offset = {
		"temp_offset_mc", 0, 100, 1000, "thousandths of a degree", "C"
	};
	int count = warn_of_target(config);

	for (const struct slip *slip = slips; slip < slips + ARRAY_SIZE(slips); slip++) {
		s32 value = *(const s32 *)((const void *)&config->settings + slip->offset);

		if (value > 0 && value < slip->least) {
			warn_of(config, slip, value);
			count++;
		}
	}
	for (size_t i = 0; i < config->nr_rules; i++) {
		const struct core_rule *rule = &config->rules[i];
		long value = rule->key == CORE_TEMP_OFFSET ? strtol(rule->value, NULL, 10) : 0;

		if (value && labs(value) < offset.least) {
			warn_of(config, &offset, value);
			count++;
		}
	}
	return count;
}

int folder_check(const char *path, bool make, pid_t pid)
{
	char *root = pid ? machine_path("/proc/%d/root", pid) : xstrdup("");
	char *whole = xasprintf("%s%s", root, path), *folder = whole;
	int err = 0;

	while (!pid || !access(root, F_OK)) {
		folder = dirname(folder);
		err = access(folder, W_OK) ? -errno : 0;
		if (err != -ENOENT || !make)
			break;
	}
	free(whole);
	free(root);
	/* The daemon is root. */
	return err == -EACCES ? 0 : err;
}

int daemon_config_check(const struct daemon_config *config)
{
	int failed = config_check(&config->module), warnings = config_warn(&config->module);
	int err = config->ledger ? folder_check(config->ledger, true, 0) : 0;
	char *name;

	if (err)
		failed = report("the ledger %s cannot be saved: %s", config->ledger, strerror(-err));
	err = config->metrics ? folder_check(config->metrics, false, 0) : 0;
	if (err) {
		report("%s: warning: %s cannot be written: %s", config->module.name, config->metrics,
		       strerror(-err));
		warnings++;
	}
	if (failed)
		return -1;
	name = printable(config->module.name);
	if (config->absent)
		printf("There is no %s, so every setting has its default.\n", name);
	else if (warnings)
		printf("%s can be applied, but has %d warning%s.\n", name, warnings,
		       warnings == 1 ? "" : "s");
	else
		printf("%s has no mistake.\n", name);
	free(name);
	return 0;
}
