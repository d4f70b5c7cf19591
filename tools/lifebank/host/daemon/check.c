// SPDX-License-Identifier: GPL-2.0
/* What a configuration names and this machine lacks. */
#include <stdlib.h>
#include <string.h>

#include "host/daemon/config.h"
#include "host/hwmon/hwmon.h"
#include "lib/output.h"

static bool has_zone(const char *name)
{
	size_t length = strcspn(name, "#");
	long index = name[length] ? strtol(name + length + 1, NULL, 10) : 0;
	char type[MACHINE_WORD];
	glob_t zones;

	machine_glob(&zones, "/sys/class/thermal/thermal_zone*/type");
	for (size_t i = 0; i < zones.gl_pathc; i++) {
		machine_read(type, sizeof(type), "%s", zones.gl_pathv[i]);
		index -= strlen(type) == length && !strncmp(type, name, length);
	}
	globfree(&zones);
	return index < 0;
}

static bool has_sensor(const char *sensor)
{
	const char *name = strchr(sensor, ':');
	struct hwmon_binding binding;
	struct hwmon hwmon;

	if (!name || !sensor_is_hwmon(sensor))
		return !name || has_zone(name + 1);
	hwmon_open(&hwmon);
	binding = hwmon_bind_name(&hwmon, name + 1);
	free(binding.sensors);
	hwmon_close(&hwmon);
	return binding.count;
}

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
		else if (rule->key == CORE_SENSOR && !has_sensor(rule->value))
			err = report("%s:%ld: sensor: this machine has no '%s'", config->name,
				     rule->line, rule->value);
	}
	return err;
}
