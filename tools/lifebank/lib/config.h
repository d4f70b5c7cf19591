/* SPDX-License-Identifier: GPL-2.0 */
/* What a configuration asks of the module: [lifebank], [mechanism] and [cpus]. */
#ifndef LIFEBANK_CONFIG_H
#define LIFEBANK_CONFIG_H

#include <lifebank/settings.h>

#include "lib/cpu_mask.h"
#include "lib/rating.h"

#define HWMON_PREFIX	"hwmon:"

enum core_key { CORE_SENSOR, CORE_QUAL_FREQ, CORE_QUAL_VOLTAGE, CORE_TEMP_OFFSET, CORE_KEYS };

/* The keys of a [cpus] section, which are also files in a core's folder. */
extern const char *const core_keys[CORE_KEYS];

/**
 * struct core_rule - one line of a [cpus] section
 * @cpus: it applies to each core that has one of these
 * @everywhere: or to every core, unless a rule with a list does
 * @key: what it sets
 * @value: checked, and as the module takes it, but for sensors in hwmon
 * @line: where it stands
 */
struct core_rule {
	struct cpu_mask cpus;
	bool everywhere;
	enum core_key key;
	char *value;
	long line;
};

/**
 * struct config - those sections, free of mistakes
 * @name: the file's
 * @settings: the module's, with defaults for those that it does not name
 * @qual_temp_given: it names qual_temp_mc
 * @rating: a rating's name or full path, or NULL for none
 * @rating_line: where that stands
 * @rated: what it holds, which @settings points into
 * @rules: in the order of the file
 * @nr_rules: how many
 */
struct config {
	char *name;
	struct lb_settings settings;
	bool qual_temp_given;
	char *rating;
	long rating_line;
	struct rating *rated;
	struct core_rule *rules;
	size_t nr_rules;
};

/*
 * Read a file, passing over the daemon's own sections. Returns 0, or -1 with
 * nothing to free once each mistake has been reported.
 */
int config_read(struct config *config, const char *path);

/* The same for a caller with more sections to read. ini_finish() tells of mistakes. */
void config_parse(struct config *config, struct ini *ini);
void config_free(struct config *config);

/* The line of [lifebank], or from above the first section, that sets @key; or NULL. */
struct ini_entry *config_entry(struct ini *ini, const char *key);

/* The line that sets @key for a core with @cpus, or NULL. Of two that fit, the later wins. */
const struct core_rule *config_rule_for(const struct config *config, const struct cpu_mask *cpus,
					enum core_key key);

/* Whether the value of a sensor line is hwmon or hwmon:CHIP/LABEL. */
bool sensor_is_hwmon(const char *sensor);

#endif
