// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include <lifebank/sensor_rules.h>

#include "lib/config.h"
#include "lib/setting.h"
#include "lib/util.h"

const char *const core_keys[CORE_KEYS] = {
	"sensor", "qual_freq_khz", "qual_voltage_uv", "temp_offset_mc",
};

static bool is_global(const struct ini_entry *entry)
{
	return !*entry->section || !strcmp(entry->section, "lifebank");
}

static void parse_setting(struct lb_settings *settings, struct ini *ini, struct ini_entry *entry,
			  const char *mechanism)
{
	char *name = xasprintf("%s%s%s", mechanism ?: "", mechanism ? "/" : "", entry->key);
	char *cause;

	/* The papers, and so people, write DTM and S_DRM. */
	for (char *at = entry->value; !strcmp(name, "policy") && *at; at++)
		*at = tolower((unsigned char)*at);
	cause = setting_parse(settings, name, entry->value);
	entry->used = true;
	if (!setting_exists(name))
		ini_entry_error(ini, entry, "there is no setting '%s'", name);
	else if (cause)
		ini_entry_error(ini, entry, "%s", cause);
	free(cause);
	free(name);
}

/* A conflict is laid to the line from which it has lasted. */
static void blame(const struct lb_settings *settings, const struct ini_entry *entry,
		  const struct ini_entry **culprit)
{
	*culprit = lb_settings_conflict(settings) ? *culprit ?: entry : NULL;
}

static void parse_settings(struct lb_settings *settings, struct ini *ini)
{
	const struct ini_entry *culprit = NULL;
	struct ini_entry *entry;

	ini_for_each(entry, ini) {
		const char *mechanism = ini_section_of(entry, "mechanism");

		if (entry->used || (!mechanism && !is_global(entry)))
			continue;
		parse_setting(settings, ini, entry, mechanism);
		blame(settings, entry, &culprit);
	}
	if (culprit && !ini->failed)
		ini_entry_error(ini, culprit, "%s", lb_settings_conflict(settings));
}

static char *parse_sensor(struct ini *ini, const struct ini_entry *entry)
{
	if (!fnmatch("@(auto|intel|amd|feed|hwmon)", entry->value, FNM_EXTMATCH) ||
	    !fnmatch("zone:?*", entry->value, 0) || !fnmatch(HWMON_PREFIX "?*/?*", entry->value, 0))
		return xstrdup(entry->value);
	ini_entry_error(ini, entry,
			"'%.60s' is not auto, intel, amd, zone:TYPE, hwmon, hwmon:CHIP/LABEL or feed",
			entry->value);
	return NULL;
}

static char *parse_zero_or(struct ini *ini, const struct ini_entry *entry, long min, long max)
{
	long value = 0;

	if (strcmp(entry->value, "0") &&
	    ini_integer(ini, entry->section, entry->key, min, max, &value) < 0)
		return NULL;
	return xasprintf("%ld", value);
}

static void parse_rule(struct config *config, struct ini *ini, struct ini_entry *entry,
		       const char *cpus)
{
	struct core_rule rule = {
		.everywhere = !*cpus || !strcmp(cpus, "all"),
		.line = entry->line,
	};

	while (rule.key < CORE_KEYS && strcmp(core_keys[rule.key], entry->key))
		rule.key++;
	if (rule.key == CORE_KEYS)
		return;
	entry->used = true;
	if (!rule.everywhere && cpu_mask_parse(&rule.cpus, cpus))
		ini_entry_error(ini, entry, "in [%s], '%s' is not a list of CPUs such as 0-3,8",
				entry->section, cpus);
	else if (rule.key == CORE_SENSOR)
		rule.value = parse_sensor(ini, entry);
	else if (rule.key == CORE_QUAL_FREQ)
		rule.value = parse_zero_or(ini, entry, LB_QUAL_FREQ_MIN_KHZ, LB_QUAL_FREQ_MAX_KHZ);
	else if (rule.key == CORE_QUAL_VOLTAGE)
		rule.value = parse_zero_or(ini, entry, LB_VOLTAGE_MIN_UV, LB_VOLTAGE_MAX_UV);
	else
		rule.value = parse_zero_or(ini, entry, -LB_OFFSET_MAX_MC, LB_OFFSET_MAX_MC);
	config->rules = xreallocarray(config->rules, config->nr_rules + 1, sizeof(rule));
	config->rules[config->nr_rules++] = rule;
}

struct ini_entry *config_entry(struct ini *ini, const char *key)
{
	return ini_find(ini, "lifebank", key) ?: ini_find(ini, "", key);
}

static void parse_rating(struct config *config, struct ini *ini)
{
	const struct ini_entry *entry = config_entry(ini, "rating");

	if (!entry || !strcmp(entry->value, "none"))
		return;
	config->rating = xstrdup(entry->value);
	config->rating_line = entry->line;
	config->rated = xcalloc(1, sizeof(*config->rated));
	/* A service has no working folder that a user would think of. */
	if (!*entry->value || (*entry->value != '/' && strchr(entry->value, '/')))
		ini_entry_error(ini, entry, "'%.60s' is not a rating's name, a full path or none",
				entry->value);
	else if (config_entry(ini, "model") && config->settings.model != LB_MODEL_DATASHEET)
		ini_entry_error(ini, entry, "a rating is a model: leave out the line 'model'");
	else if (rating_load(config->rated, entry->value))
		ini_entry_error(ini, entry, "that rating cannot be used");
	else
		rating_apply(config->rated, &config->settings);
}

void config_parse(struct config *config, struct ini *ini)
{
	struct ini_entry *entry;

	*config = (struct config){ .name = xstrdup(ini->name) };
	lb_settings_init(&config->settings);
	/* These two come first wherever they stand, since they load other settings. */
	entry = config_entry(ini, "model");
	if (entry)
		parse_setting(&config->settings, ini, entry, NULL);
	parse_rating(config, ini);
	parse_settings(&config->settings, ini);
	config->qual_temp_given = config_entry(ini, "qual_temp_mc");
	ini_for_each(entry, ini) {
		const char *cpus = ini_section_of(entry, "cpus");

		if (cpus)
			parse_rule(config, ini, entry, cpus);
	}
}

int config_read(struct config *config, const char *path)
{
	struct ini *ini = ini_open(path);
	struct ini_entry *entry;
	int err;

	*config = (struct config){};
	if (!ini)
		return -1;
	config_parse(config, ini);
	ini_for_each(entry, ini)
		entry->used |= !strcmp(entry->section, "daemon") || ini_section_of(entry, "level");
	err = ini_finish(ini);
	ini_close(ini);
	if (err)
		config_free(config);
	return err;
}

void config_free(struct config *config)
{
	for (size_t i = 0; i < config->nr_rules; i++)
		free(config->rules[i].value);
	free(config->rules);
	free(config->rated);
	free(config->rating);
	free(config->name);
	*config = (struct config){};
}

const struct core_rule *config_rule_for(const struct config *config, const struct cpu_mask *cpus,
					enum core_key key)
{
	const struct core_rule *general = NULL, *special = NULL;

	for (size_t i = 0; i < config->nr_rules; i++) {
		const struct core_rule *rule = &config->rules[i];

		if (rule->key == key && rule->everywhere)
			general = rule;
		else if (rule->key == key && cpu_mask_intersects(&rule->cpus, cpus))
			special = rule;
	}
	return special ?: general;
}

bool sensor_is_hwmon(const char *sensor)
{
	return !strncmp(sensor, "hwmon", strlen("hwmon"));
}
