// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "host/daemon/config.h"
#include "host/ledger/store.h"
#include "lib/util.h"

static void check_level(struct daemon_config *config, struct ini *ini,
			const struct ini_entry *first, const struct level_config *level)
{
	const char *missing = level_check(level);

	if (missing)
		ini_entry_error(ini, first, "in [%s], %s", first->section, missing);
	for (size_t i = 0; !missing && i < config->nr_levels; i++) {
		if (!strcmp(config->levels[i].cgroup, level->cgroup))
			ini_entry_error(ini, first, "an earlier section levels the same cgroup");
	}
}

/* Takes the whole section of which @first is the first line. */
static void parse_level(struct daemon_config *config, struct ini *ini, struct ini_entry *first)
{
	struct level_config level = LEVEL_DEFAULTS;
	struct ini_entry *entry;
	int err = 0;

	ini_for_each(entry, ini) {
		const char *cause;

		if (strcmp(entry->section, first->section))
			continue;
		entry->used = true;
		cause = level_set(&level, entry->key, entry->value);
		if (cause)
			err = ini_entry_error(ini, entry, "%s", cause);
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

static void parse_daemon(struct daemon_config *config, struct ini *ini)
{
	config->save_interval_s = 300;
	config->metrics_interval_s = 15;
	config->ledger = parse_path(ini, "ledger", DEFAULT_LEDGER);
	config->metrics = parse_path(ini, "metrics", NULL);
	ini_number(ini, "daemon", "save_interval_s", 1, 86400, &config->save_interval_s);
	ini_number(ini, "daemon", "metrics_interval_s", 1, 86400, &config->metrics_interval_s);
	ini_bool(ini, "daemon", "metrics_summary", &config->metrics_summary);
	ini_bool(ini, "daemon", "select_governor", &config->select_governor);
	if (config->ledger && config->metrics && !strcmp(config->ledger, config->metrics))
		ini_error(ini, "daemon", "metrics", "that file is the ledger");
}

int daemon_config_parse(struct daemon_config *config, struct ini *ini)
{
	struct ini_entry *entry;

	*config = (struct daemon_config){};
	config_parse(&config->module, ini);
	parse_daemon(config, ini);
	ini_for_each(entry, ini) {
		if (!entry->used && ini_section_of(entry, "level"))
			parse_level(config, ini, entry);
	}
	if (!ini_finish(ini))
		return 0;
	daemon_config_free(config);
	return -1;
}

int daemon_config_load(struct daemon_config *config, const char *path)
{
	bool absent = !path && !machine_has(DEFAULT_CONFIG);
	char *usual = machine_path(DEFAULT_CONFIG);
	struct ini *ini = absent ? ini_open_memory(usual, "\n", 1) : ini_open(path ?: usual);
	int err;

	*config = (struct daemon_config){};
	err = ini ? daemon_config_parse(config, ini) : -1;
	config->absent = absent;
	ini_close(ini);
	free(usual);
	return err;
}

void daemon_config_free(struct daemon_config *config)
{
	config_free(&config->module);
	free(config->levels);
	free(config->ledger);
	free(config->metrics);
	*config = (struct daemon_config){};
}
