/* SPDX-License-Identifier: GPL-2.0 */
/* /etc/lifebank.conf, as Documentation/running.rst describes it. */
#ifndef LIFEBANK_DAEMON_CONFIG_H
#define LIFEBANK_DAEMON_CONFIG_H

#include "host/level/level.h"
#include "host/machine.h"
#include "lib/config.h"

#define DEFAULT_CONFIG	"/etc/lifebank.conf"

/**
 * struct daemon_config - a whole file, free of mistakes
 * @module: what it asks of the module
 * @absent: there is no file, and these are the defaults
 * @ledger: a path, or NULL for none
 * @metrics: the same
 * @save_interval_s: between saves of the ledger
 * @metrics_interval_s: between writes of the metrics
 * @metrics_summary: write only those of the whole machine
 * @select_governor: select it for every cpufreq policy
 * @levels: one for each [level] section
 * @nr_levels: how many
 */
struct daemon_config {
	struct config module;
	bool absent;
	char *ledger, *metrics;
	double save_interval_s, metrics_interval_s;
	bool metrics_summary, select_governor;
	struct level_config *levels;
	size_t nr_levels;
};

/*
 * These return 0, or -1 with nothing to free once each mistake has been reported.
 * With a NULL @path, DEFAULT_CONFIG is read if it exists.
 */
int daemon_config_load(struct daemon_config *config, const char *path);
int daemon_config_parse(struct daemon_config *config, struct ini *ini);
void daemon_config_free(struct daemon_config *config);

/* Warn of what is allowed but hardly meant, such as a slip of units. Returns how many. */
int config_warn(const struct config *config);

/*
 * Whether a file at @path could be written, as process @pid sees the folders or,
 * with 0, as we do. With @make, missing folders would be made. Returns 0, also if
 * this user cannot tell, or a negative errno.
 */
int folder_check(const char *path, bool make, pid_t pid);

/* `lifebank daemon --check`. Returns 0 or -1. */
int daemon_config_check(const struct daemon_config *config);

/* Report each CPU and sensor that @config names and this machine lacks. Returns 0 or -1. */
int config_check(const struct config *config);

static inline const struct core_rule *config_rule(const struct config *config,
						  const struct machine_core *core,
						  enum core_key key)
{
	return config_rule_for(config, &core->cpus, key);
}

#endif
