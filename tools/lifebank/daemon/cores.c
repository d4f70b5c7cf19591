// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/cores.h"
#include "hwmon/hwmon.h"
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
 * @fed: the cores whose temperature is ours to give
 * @hwmon: open while @layout is not NULL
 * @layout: hwmon's when @bindings were made
 * @bindings: for each core of @machine, the same
 * @review_at_s: when the next review is due
 */
struct cores {
	const struct config *config;
	struct machine machine;
	struct cpu_mask online, set[CORE_KEYS], refused[CORE_KEYS], fed;
	struct hwmon hwmon;
	char *layout;
	struct hwmon_binding *bindings;
	double review_at_s;
};

static bool is_hwmon(const char *sensor)
{
	return !strncmp(sensor, "hwmon", strlen("hwmon"));
}

/* NULL to leave the module's own: it has no word for the default voltage. */
static const char *wanted(const struct cores *cores, const struct machine_core *core,
			  enum core_key key)
{
	static const char *const defaults[CORE_KEYS] = { "auto", "0", NULL };
	const struct core_rule *rule = config_rule(cores->config, core, key);

	return rule ? rule->value : defaults[key];
}

static void unbind(struct cores *cores)
{
	if (!cores->layout)
		return;
	for (int i = 0; i < cores->machine.nr_cores; i++)
		free(cores->bindings[i].sensors);
	free(cores->bindings);
	free(cores->layout);
	cores->layout = NULL;
	hwmon_close(&cores->hwmon);
}

static void log_cpus(char *cpus, const char *text)
{
	if (cpus)
		report("%s %s: %s", cpu_noun(cpus), cpus, text);
	free(cpus);
}

static void bind_sensors(struct cores *cores)
{
	const struct machine *machine = &cores->machine;
	struct cpu_mask bound = {}, lacking = {};

	cores->layout = hwmon_layout();
	cores->bindings = xcalloc(machine->nr_cores, sizeof(*cores->bindings));
	hwmon_open(&cores->hwmon);
	for (int i = 0; i < machine->nr_cores; i++) {
		const struct machine_core *core = &machine->cores[i];
		const char *name = strchr(wanted(cores, core, CORE_SENSOR), ':');

		if (!core->online || !cpu_mask_has(&cores->fed, core->cpu))
			continue;
		cores->bindings[i] = name ? hwmon_bind_name(&cores->hwmon, name + 1) :
					    hwmon_bind_core(&cores->hwmon, machine, core);
		cpu_mask_add(cores->bindings[i].count ? &bound : &lacking, &core->cpus);
	}
	log_cpus(cpus_where(machine, cpu_mask_has(&bound, core->cpu)), "fed from hwmon");
	log_cpus(cpus_where(machine, cpu_mask_has(&lacking, core->cpu)),
		 "no sensor in hwmon yet; see 'lifebank doctor'");
}

static void feed_core(const struct machine_core *core, double temp_c)
{
	char text[16] = "none";

	if (!isnan(temp_c))
		snprintf(text, sizeof(text), "%ld", lrint(temp_c * 1000));
	machine_write(text, CORE_DIR "/feed_temp_mc", core->cpu);
}

static void feed(struct cores *cores)
{
	char *layout;

	if (!cpu_mask_count(&cores->fed))
		return;
	/* libsensors reads by hwmon's number, which can pass to another chip. */
	layout = hwmon_layout();
	if (!cores->layout || strcmp(cores->layout, layout)) {
		unbind(cores);
		bind_sensors(cores);
	}
	free(layout);

	hwmon_sample(&cores->hwmon);
	for (int i = 0; i < cores->machine.nr_cores; i++) {
		if (cores->bindings[i].count)
			feed_core(&cores->machine.cores[i], hwmon_temp_c(&cores->bindings[i]));
	}
}

/* Whether the sensor is in hwmon by choice, or because the module finds none of its own. */
static bool needs_feed(const struct cores *cores, const struct machine_core *core)
{
	const char *choice = wanted(cores, core, CORE_SENSOR);
	char found[MACHINE_WORD];

	if (strcmp(choice, "auto"))
		return is_hwmon(choice);
	machine_read(found, sizeof(found), CORE_DIR "/sensor", core->cpu);
	return !strcmp(found, "none");
}

static void set_key(struct cores *cores, const struct machine_core *core, enum core_key key)
{
	const struct core_rule *rule = config_rule(cores->config, core, key);
	const char *value = wanted(cores, core, key);
	int err;

	if (!value || cpu_mask_has(&cores->set[key], core->cpu))
		return;
	err = machine_write(is_hwmon(value) ? "feed" : value, CORE_DIR "/%s", core->cpu,
			    core_keys[key]);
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
		if (!cpu_mask_has(&cores->fed, core->cpu) && needs_feed(cores, core)) {
			cpu_mask_add(&cores->fed, &core->cpus);
			unbind(cores);
		}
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
		log_cpus(cpus_where(machine, cpu_mask_has(&entered[i], core->cpu)),
			 *states[i] ? states[i] : "back to normal");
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
	unbind(cores);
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
	feed(cores);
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
	/* A core that is to be fed is blind until its next sample, which is no news. */
	cores->review_at_s = now_s() + 1 + 2 * config->settings.interval_ms / 1e3;
	cores_tick(cores);
	return cores;
}

void cores_stop(struct cores *cores)
{
	for (int i = 0; cores->layout && i < cores->machine.nr_cores; i++) {
		if (cores->bindings[i].count)
			feed_core(&cores->machine.cores[i], NAN);
	}
	unbind(cores);
	machine_free(&cores->machine);
	free(cores);
}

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

	if (!name || !is_hwmon(sensor))
		return !name || has_zone(name + 1);
	hwmon_open(&hwmon);
	binding = hwmon_bind_name(&hwmon, name + 1);
	free(binding.sensors);
	hwmon_close(&hwmon);
	return binding.count;
}

int cores_check(const struct config *config)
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
