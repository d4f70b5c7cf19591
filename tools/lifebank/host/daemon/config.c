// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "host/daemon/config.h"
#include "host/ledger/store.h"
#include "lib/setting.h"
#include "lib/util.h"

const char *const core_keys[CORE_KEYS] = { "sensor", "qual_freq_khz", "qual_voltage_uv" };

#define for_each_entry(entry, ini) \
	for ((entry) = (ini)->entry; (entry) && (entry) < (ini)->entry + (ini)->count; (entry)++)

#define entry_error(ini, entry, ...) ini_error(ini, (entry)->section, (entry)->key, __VA_ARGS__)

/* What follows @kind in the name of the entry's section: "em" of [mechanism em]. Else NULL. */
static const char *section_of(const struct ini_entry *entry, const char *kind)
{
	const char *rest = entry->section + strlen(kind);

	if (strncmp(entry->section, kind, strlen(kind)) || (*rest && !strchr(" \t", *rest)))
		return NULL;
	return rest + strspn(rest, " \t");
}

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
		entry_error(ini, entry, "there is no setting '%s'", name);
	else if (cause)
		entry_error(ini, entry, "%s", cause);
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

	lb_settings_init(settings);
	/* The model comes first wherever it stands, since it loads every mechanism's constants. */
	for_each_entry(entry, ini) {
		if (is_global(entry) && !strcmp(entry->key, "model"))
			parse_setting(settings, ini, entry, NULL);
	}
	for_each_entry(entry, ini) {
		const char *mechanism = section_of(entry, "mechanism");

		if (entry->used || (!mechanism && !is_global(entry)))
			continue;
		parse_setting(settings, ini, entry, mechanism);
		blame(settings, entry, &culprit);
	}
	if (culprit && !ini->failed)
		entry_error(ini, culprit, "%s", lb_settings_conflict(settings));
}

static char *parse_sensor(struct ini *ini, const struct ini_entry *entry)
{
	if (!fnmatch("@(auto|intel|amd|feed|hwmon)", entry->value, FNM_EXTMATCH) ||
	    !fnmatch("zone:?*", entry->value, 0) || !fnmatch(HWMON_PREFIX "?*/?*", entry->value, 0))
		return xstrdup(entry->value);
	entry_error(ini, entry,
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
		entry_error(ini, entry, "in [%s], '%s' is not a list of CPUs such as 0-3,8",
			    entry->section, cpus);
	else if (rule.key == CORE_SENSOR)
		rule.value = parse_sensor(ini, entry);
	else if (rule.key == CORE_QUAL_FREQ)
		rule.value = parse_zero_or(ini, entry, LB_QUAL_FREQ_MIN_KHZ, LB_QUAL_FREQ_MAX_KHZ);
	else
		rule.value = parse_zero_or(ini, entry, LB_VOLTAGE_MIN_UV, LB_VOLTAGE_MAX_UV);
	config->rules = xreallocarray(config->rules, config->nr_rules + 1, sizeof(rule));
	config->rules[config->nr_rules++] = rule;
}

static void check_level(struct config *config, struct ini *ini, const struct ini_entry *first,
			const struct level_config *level)
{
	const char *missing = level_check(level);

	if (missing)
		entry_error(ini, first, "in [%s], %s", first->section, missing);
	for (size_t i = 0; !missing && i < config->nr_levels; i++) {
		if (!strcmp(config->levels[i].cgroup, level->cgroup))
			entry_error(ini, first, "an earlier section levels the same cgroup");
	}
}

/* Takes the whole section of which @first is the first line. */
static void parse_level(struct config *config, struct ini *ini, const struct ini_entry *first)
{
	struct level_config level = LEVEL_DEFAULTS;
	struct ini_entry *entry;
	int err = 0;

	for_each_entry(entry, ini) {
		const char *cause;

		if (strcmp(entry->section, first->section))
			continue;
		entry->used = true;
		cause = level_set(&level, entry->key, entry->value);
		if (cause)
			err = entry_error(ini, entry, "%s", cause);
	}
	if (!err)
		check_level(config, ini, first, &level);
	config->levels = xreallocarray(config->levels, config->nr_levels + 1, sizeof(level));
	config->levels[config->nr_levels++] = level;
}

/* A default lies under the machine's root, so a copy of a machine never takes this one's. */
static char *parse_path(struct ini *ini, const char *key, const char *otherwise)
{
	const char *path = ini_text(ini, "daemon", key);

	if (!path)
		return otherwise ? machine_path("%s", otherwise) : NULL;
	if (!strcmp(path, "none"))
		return NULL;
	if (*path != '/' || path[strlen(path) - 1] == '/')
		ini_error(ini, "daemon", key, "'%.60s' is neither a file's full path nor none", path);
	return xstrdup(path);
}

static void parse_daemon(struct config *config, struct ini *ini)
{
	config->save_interval_s = 300;
	config->metrics_interval_s = 15;
	config->ledger = parse_path(ini, "ledger", DEFAULT_LEDGER);
	config->metrics = parse_path(ini, "metrics", NULL);
	ini_number(ini, "daemon", "save_interval_s", 1, 86400, &config->save_interval_s);
	ini_number(ini, "daemon", "metrics_interval_s", 1, 86400, &config->metrics_interval_s);
	ini_bool(ini, "daemon", "select_governor", &config->select_governor);
	if (config->ledger && config->metrics && !strcmp(config->ledger, config->metrics))
		ini_error(ini, "daemon", "metrics", "that file is the ledger");
}

int config_parse(struct config *config, struct ini *ini)
{
	struct ini_entry *entry;

	*config = (struct config){ .name = xstrdup(ini->name) };
	parse_settings(&config->settings, ini);
	parse_daemon(config, ini);
	for_each_entry(entry, ini) {
		const char *cpus = section_of(entry, "cpus");

		if (cpus)
			parse_rule(config, ini, entry, cpus);
		else if (!entry->used && section_of(entry, "level"))
			parse_level(config, ini, entry);
	}
	if (!ini_finish(ini))
		return 0;
	config_free(config);
	return -1;
}

int config_load(struct config *config, const char *path)
{
	char *usual = machine_path(DEFAULT_CONFIG);
	struct ini *ini;
	int err;

	*config = (struct config){};
	if (path || machine_has(DEFAULT_CONFIG))
		ini = ini_open(path ?: usual);
	else
		ini = ini_open_memory(usual, "\n", 1);
	err = ini ? config_parse(config, ini) : -1;
	ini_close(ini);
	free(usual);
	return err;
}

void config_free(struct config *config)
{
	for (size_t i = 0; i < config->nr_rules; i++)
		free(config->rules[i].value);
	free(config->rules);
	free(config->levels);
	free(config->name);
	free(config->ledger);
	free(config->metrics);
	*config = (struct config){};
}

const struct core_rule *config_rule(const struct config *config, const struct machine_core *core,
				    enum core_key key)
{
	const struct core_rule *general = NULL, *special = NULL;

	for (size_t i = 0; i < config->nr_rules; i++) {
		const struct core_rule *rule = &config->rules[i];

		if (rule->key == key && rule->everywhere)
			general = rule;
		else if (rule->key == key && cpu_mask_intersects(&rule->cpus, &core->cpus))
			special = rule;
	}
	return special ?: general;
}

bool sensor_is_hwmon(const char *sensor)
{
	return !strncmp(sensor, "hwmon", strlen("hwmon"));
}
