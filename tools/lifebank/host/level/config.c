// SPDX-License-Identifier: GPL-2.0
/* The settings of a levelling job, for the command line and the daemon alike. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/level/level.h"
#include "lib/util.h"

static const char *set_cgroup(struct level_config *config, const char *value)
{
	size_t prefix = strlen(CGROUP_DIR), used = 0;
	char path[sizeof(config->cgroup)] = "";

	if (strlen(value) >= sizeof(path) || strchr(value, '\n'))
		return "not a cgroup's path";
	if (!strncmp(value, CGROUP_DIR, prefix) && (!value[prefix] || value[prefix] == '/'))
		value += prefix;
	for (value += strspn(value, "/"); *value; value += strspn(value, "/")) {
		size_t length = strcspn(value, "/");

		if (length <= 2 && strspn(value, ".") == length)
			return "a cgroup's path cannot have . or .. in it";
		if (used)
			path[used++] = '/';
		memcpy(path + used, value, length);
		used += length;
		value += length;
	}
	if (!used)
		return "the root cgroup has no cpuset.cpus: name one below it";
	memcpy(config->cgroup, path, sizeof(path));
	return NULL;
}

static double number(const char *text)
{
	char *end;
	double value = strtod(text, &end);

	return end == text || *end ? NAN : value;
}

static const char *set_cores(struct level_config *config, const char *value)
{
	double cores = number(value);

	if (!(cores >= 1 && cores <= MAX_CPUS && cores == floor(cores)))
		return "not a whole number from 1 to 8192";
	config->cores = cores;
	return NULL;
}

static const char *set_method(struct level_config *config, const char *value)
{
	for (int method = 0; method < NR_LEVEL_METHODS; method++) {
		if (!strcmp(value, level_method_names[method])) {
			config->method = method;
			return NULL;
		}
	}
	return "neither richest nor round_robin";
}

static const char *set_period(struct level_config *config, const char *value)
{
	double period_s = number(value);

	if (!(period_s >= 0.1 && period_s <= 366 * SECONDS_PER_DAY))
		return "not a number of seconds from 0.1 to 31622400";
	config->period_s = period_s;
	return NULL;
}

static const char *set_cpus(struct level_config *config, const char *value)
{
	struct cpu_mask cpus = {};

	if (cpu_mask_parse(&cpus, value) || !cpu_mask_count(&cpus))
		return "not a list of CPUs, such as 0-3,8";
	config->cpus = cpus;
	return NULL;
}

static const char *set_numa(struct level_config *config, const char *value)
{
	if (strcmp(value, "keep") && strcmp(value, "any"))
		return "neither keep nor any";
	config->any_node = !strcmp(value, "any");
	return NULL;
}

const char *level_set(struct level_config *config, const char *key, const char *value)
{
	static const struct {
		const char *key;
		const char *(*set)(struct level_config *config, const char *value);
	} keys[] = {
		{ "cgroup", set_cgroup }, { "cores", set_cores }, { "method", set_method },
		{ "period_s", set_period }, { "cpus", set_cpus }, { "numa", set_numa },
	};

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		if (!strcmp(key, keys[i].key))
			return keys[i].set(config, value);
	}
	return "unknown key: there are cgroup, cores, method, period_s, cpus and numa";
}

const char *level_check(const struct level_config *config)
{
	if (!*config->cgroup)
		return "levelling needs a cgroup";
	return config->cores ? NULL : "levelling needs a number of cores";
}
