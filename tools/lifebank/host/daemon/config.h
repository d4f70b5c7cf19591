/* SPDX-License-Identifier: GPL-2.0 */
/* /etc/lifebank.conf, as Documentation/running.rst describes it. */
#ifndef LIFEBANK_DAEMON_CONFIG_H
#define LIFEBANK_DAEMON_CONFIG_H

#include <lifebank/settings.h>

#include "host/level/level.h"
#include "host/machine.h"
#include "lib/ini.h"

#define DEFAULT_CONFIG	"/etc/lifebank.conf"
#define HWMON_PREFIX	"hwmon:"

enum core_key { CORE_SENSOR, CORE_QUAL_FREQ, CORE_QUAL_VOLTAGE, CORE_KEYS };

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
 * struct config - a whole file, free of mistakes
 * @name: the file's
 * @settings: the module's, with defaults for those that it does not name
 * @ledger: a path, or NULL for none
 * @metrics: the same
 * @save_interval_s: between saves of the ledger
 * @metrics_interval_s: between writes of the metrics
 * @select_governor: select it for every cpufreq policy at the start
 * @rules: in the order of the file
 * @nr_rules: how many
 * @levels: one for each [level] section
 * @nr_levels: how many
 */
struct config {
	char *name;
	struct lb_settings settings;
	char *ledger, *metrics;
	double save_interval_s, metrics_interval_s;
	bool select_governor;
	struct core_rule *rules;
	size_t nr_rules;
	struct level_config *levels;
	size_t nr_levels;
};

/*
 * These return 0, or -1 with nothing to free once each mistake has been reported.
 * With a NULL @path, DEFAULT_CONFIG is read if it exists.
 */
int config_load(struct config *config, const char *path);
int config_parse(struct config *config, struct ini *ini);
void config_free(struct config *config);

/* Report each CPU and sensor that @config names and this machine lacks. Returns 0 or -1. */
int config_check(const struct config *config);

/* The line that sets @key for @core, or NULL. Of two that fit, the later wins. */
const struct core_rule *config_rule(const struct config *config, const struct machine_core *core,
				    enum core_key key);

/* Whether the value of a sensor line is hwmon or hwmon:CHIP/LABEL. */
bool sensor_is_hwmon(const char *sensor);

#endif
