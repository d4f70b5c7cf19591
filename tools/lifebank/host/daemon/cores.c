// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/daemon/cores.h"
#include "host/daemon/feed.h"
#include "lib/output.h"
#include "lib/util.h"

/* For states and for sensors that were missing: rare enough to keep the log short. */
#define REVIEW_INTERVAL_S 5

/**
 * struct cores - masks hold every CPU of a core
 * @config: what to apply
 * @machine: the topology; each core's state is the one last logged
 * @online: the CPUs that @machine was read with
 * @set: for each key, the cores that have taken it
 * @refused: for each key, those whose refusal has been logged
 * @feed: of the cores of @machine whose temperature is ours to give
 * @review_at_s: when the next review is due
 */
struct cores {
	const struct config *config;
	struct machine machine;
	struct cpu_mask online, set[CORE_KEYS], refused[CORE_KEYS];
	struct feed feed;
	double review_at_s;
};

/* NULL to leave the module's own: it has no word for the default voltage. */
static const char *wanted(const struct cores *cores, const struct machine_core *core,
			  enum core_key key)
{
	static const char *const defaults[CORE_KEYS] = { "auto", "0", NULL, "0" };
	const struct core_rule *rule = config_rule(cores->config, core, key);

	return rule ? rule->value : defaults[key];
}

/* Whether the sensor is in hwmon by choice, or may be, since the module has no native source. */
static bool needs_feed(const struct cores *cores, const struct machine_core *core)
{
	const char *choice = wanted(cores, core, CORE_SENSOR);
	char found[MACHINE_WORD];

	if (strcmp(choice, "auto"))
		return sensor_is_hwmon(choice);
	machine_read(found, sizeof(found), CORE_DIR "/sensor", core->cpu);
	return !strcmp(found, "none") || sensor_is_zone(found);
}

static void set_key(struct cores *cores, const struct machine_core *core, enum core_key key)
{
	const struct core_rule *rule = config_rule(cores->config, core, key);
	const char *value = wanted(cores, core, key);
	int err;

	if (!value || cpu_mask_has(&cores->set[key], core->cpu))
		return;
	err = machine_write(sensor_is_hwmon(value) ? "feed" : value, CORE_DIR "/%s", core->cpu,
			    core_keys[key]);
	/* On some kernels the module cannot read zones, but we can. */
	if (err && sensor_is_zone(value) && hwmon_has(value)) {
		feed_offer(&cores->feed, core);
		err = machine_write("feed", CORE_DIR "/sensor", core->cpu);
	}
	if (err && rule && !cpu_mask_has(&cores->refused[key], core->cpu))
		report("%s:%ld: %s: CPU %d cannot take '%s' yet: %s", cores->config->name,
		       rule->line, core_keys[key], core->cpu, value,
		       err == -EINVAL && key == CORE_SENSOR ? "no such sensor" : strerror(-err));
	cpu_mask_add(err ? &cores->refused[key] : &cores->set[key], &core->cpus);
}

static void configure(struct cores *cores)
{
	const struct machine_core *core;

	for_each_core(core, &cores->machine) {
		if (!core->online)
			continue;
		for (int key = 0; key < CORE_KEYS; key++)
			set_key(cores, core, key);
		if (!cpu_mask_has(&cores->feed.offered, core->cpu) && needs_feed(cores, core))
			feed_offer(&cores->feed, core);
	}
}

/* Capped, spending and banking follow each other all day, and count as one state, "". */
static void log_states(struct machine *machine)
{
	static const char *const states[] = {
		"offline", "blind", "cap_ignored", "overspending", "in_debt", "",
	};
	struct cpu_mask entered[ARRAY_SIZE(states)] = {};
	struct machine_core *each;

	for_each_core(each, machine) {
		char state[MACHINE_WORD];
		size_t i = 0;

		if (machine_read(state, sizeof(state), CORE_DIR "/state", each->cpu))
			continue;
		while (*states[i] && strcmp(states[i], state))
			i++;
		if (strcmp(each->state, states[i]))
			cpu_mask_add(&entered[i], &each->cpus);
		snprintf(each->state, sizeof(each->state), "%s", states[i]);
	}
	for (size_t i = 0; i < ARRAY_SIZE(states); i++)
		report_cpus(&entered[i], *states[i] ? states[i] : "back to normal");
}

static bool follow_hotplug(struct cores *cores)
{
	struct machine before = cores->machine;
	struct machine_core *core, *old;
	struct cpu_mask online;

	machine_read_mask(&online, CPU_DIR "/online");
	if (cpu_mask_equal(&online, &cores->online))
		return false;
	cores->online = online;
	watch_forget(&cores->feed.watch);
	machine_topology(&cores->machine);
	for_each_core(core, &cores->machine) {
		for (old = before.cores; old && old < before.cores + before.nr_cores; old++) {
			if (old->cpu == core->cpu)
				memcpy(core->state, old->state, sizeof(core->state));
		}
	}
	machine_free(&before);
	return true;
}

bool cores_tick(struct cores *cores)
{
	bool changed = follow_hotplug(cores), review = now_s() >= cores->review_at_s;

	if (changed || review)
		configure(cores);
	feed_tick(&cores->feed);
	if (review) {
		log_states(&cores->machine);
		cores->review_at_s = now_s() + REVIEW_INTERVAL_S;
	}
	return changed;
}

struct cores *cores_start(const struct config *config)
{
	struct cores *cores = xcalloc(1, sizeof(*cores));

	cores->config = config;
	cores->feed.watch.config = config;
	cores->feed.watch.machine = &cores->machine;
	/* A core that is to be fed is blind until its next sample, which is no news. */
	cores->review_at_s = now_s() + 1 + 2 * config->settings.interval_ms / 1e3;
	cores_tick(cores);
	return cores;
}

void cores_stop(struct cores *cores)
{
	feed_stop(&cores->feed);
	machine_free(&cores->machine);
	free(cores);
}
