// SPDX-License-Identifier: GPL-2.0
/* A core's sensors: by the rules that the module has too, or by the name that the user gives. */
#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/hwmon/hwmon.h"
#include "lib/config.h"
#include "lib/util.h"

#define MOST_CANDIDATES 5

/* coretemp has its chips in the order of the logical ids, which follow the APIC's from 6.9. */
static enum lb_scope coretemp_scope(void)
{
	char release[MACHINE_WORD], *rest;
	long major, minor;

	machine_read(release, sizeof(release), "/proc/sys/kernel/osrelease");
	major = strtol(release, &rest, 10);
	minor = strtol(rest + !!*rest, NULL, 10);
	return major > 6 || (major == 6 && minor >= 9) ? LB_DIES_BY_ID : LB_DIES_BY_CPU;
}

static int cpu_number(int cpu, const char *file)
{
	double number = machine_number(CPU_DIR "/cpu%d/%s", cpu, file);

	return number > 0 && number <= S32_MAX ? (int)number : 0;
}

static struct lb_site site_of(const struct machine_core *core, const struct cpu_mask *online)
{
	struct cpu_mask up = core->cpus;
	int cpu;

	cpu_mask_keep(&up, online);
	cpu = cpu_mask_count(&up) ? cpu_mask_next(&up, 0) : core->cpu;
	return (struct lb_site){
		.cpu		= core->cpu,
		.core_id	= core->core_id,
		.package_id	= core->package_id,
		.die_id		= cpu_number(cpu, "topology/die_id"),
		.cluster_id	= cpu_number(cpu, "topology/cluster_id"),
		.clock		= hwmon_clock_of(cpu),
		.top_khz	= cpu_number(cpu, "cpufreq/cpuinfo_max_freq"),
	};
}

void hwmon_survey(struct hwmon *hwmon, const struct machine *machine)
{
	struct lb_survey *survey = &hwmon->survey;
	struct cpu_mask present, online;
	struct hwmon_sensor *sensor;

	machine_read_mask(&present, CPU_DIR "/present");
	machine_read_mask(&online, CPU_DIR "/online");
	*survey = (struct lb_survey){
		.nr_cpus = cpu_mask_count(&present),
		.partial = !cpu_mask_equal(&present, &online),
		.coretemp_scope = coretemp_scope(),
	};
	hwmon->sites = xcalloc(machine->nr_cores, sizeof(*hwmon->sites));
	for (int i = 0; i < machine->nr_cores; i++) {
		if (!machine->cores[i].online)
			continue;
		hwmon->sites[i] = site_of(&machine->cores[i], &online);
		hwmon->sites[i].next = survey->sites;
		survey->sites = &hwmon->sites[i];
	}
	for_each_sensor(sensor, hwmon) {
		if (sensor->mirror)
			continue;
		sensor->probe.next = survey->probes;
		survey->probes = &sensor->probe;
	}
	lb_survey_study(survey);
}

static void add(struct hwmon_binding *binding, struct hwmon_sensor *sensor)
{
	binding->sensors = xreallocarray(binding->sensors, binding->count + 1, sizeof(void *));
	binding->sensors[binding->count++] = sensor;
}

/* A zone of unknown meaning serves only if no other such answers. */
static void keep_the_only_usable(struct hwmon_binding *binding)
{
	int usable = 0;

	for (int i = 0; i < binding->count; i++) {
		if (hwmon_read_mc(binding->sensors[i]) != LB_NO_TEMP)
			binding->sensors[usable++] = binding->sensors[i];
	}
	binding->count = usable == 1;
	binding->fit = usable == 1 ? LB_FIT_UNKNOWN : LB_FIT_NONE;
}

struct hwmon_binding hwmon_bind_core(struct hwmon *hwmon, int core, enum lb_fit most)
{
	struct hwmon_binding binding = {};
	struct hwmon_sensor *sensor;

	for_each_sensor(sensor, hwmon) {
		enum lb_fit fit = lb_probe_fit(&hwmon->survey, &sensor->probe, &hwmon->sites[core]);

		if (!fit || fit > most || fit < binding.fit)
			continue;
		if (fit > binding.fit)
			binding.count = 0;
		binding.fit = fit;
		add(&binding, sensor);
	}
	if (binding.fit == LB_FIT_UNKNOWN)
		keep_the_only_usable(&binding);
	return binding;
}

bool sensor_is_zone(const char *name)
{
	return !strncmp(name, ZONE_PREFIX, strlen(ZONE_PREFIX));
}

static void bind_zone(struct hwmon_binding *binding, const struct hwmon *hwmon, const char *name)
{
	struct hwmon_sensor *zone;

	for_each_sensor(zone, hwmon) {
		char *whole = xasprintf("%s#%d", zone->label, zone->probe.unit);

		if (!zone->driver &&
		    (!strcmp(name, whole) || (!strcmp(name, zone->label) && !zone->has_twin)))
			add(binding, zone);
		free(whole);
	}
}

/* A label may have brackets of its own. */
static bool matches(const char *pattern, const char *text)
{
	return text && (!strcmp(pattern, text) || !fnmatch(pattern, text, 0));
}

static void bind_chips(struct hwmon_binding *binding, const struct hwmon *hwmon, const char *name)
{
	char *text = xstrdup(name), *label = text;
	char *device = strsep(&label, "/"), *chip = strsep(&device, "@");
	struct hwmon_sensor *sensor;

	/* By the labels that `sensors` prints, and only failing that by the kernel's. */
	for (int pass = 0; label && pass < 2 && !binding->count; pass++) {
		for_each_sensor(sensor, hwmon) {
			if ((matches(chip, sensor->chip) || matches(chip, sensor->driver)) &&
			    (!device || matches(device, sensor->device)) &&
			    matches(label, pass ? sensor->label : sensor->alias))
				add(binding, sensor);
		}
	}
	free(text);
}

struct hwmon_binding hwmon_bind_name(const struct hwmon *hwmon, const char *name)
{
	struct hwmon_binding binding = { .fit = LB_FIT_NAMED };

	if (sensor_is_zone(name))
		bind_zone(&binding, hwmon, name + strlen(ZONE_PREFIX));
	else if (!strncmp(name, HWMON_PREFIX, strlen(HWMON_PREFIX)))
		bind_chips(&binding, hwmon, name + strlen(HWMON_PREFIX));
	else
		bind_chips(&binding, hwmon, name);
	return binding;
}

bool hwmon_has(const char *name)
{
	struct hwmon_binding binding;
	struct hwmon hwmon;

	if (sensor_is_zone(name))
		hwmon_open_zones(&hwmon);
	else
		hwmon_open(&hwmon);
	binding = hwmon_bind_name(&hwmon, name);
	free(binding.sensors);
	hwmon_close(&hwmon);
	return binding.count;
}

char *hwmon_name(const struct hwmon_sensor *sensor)
{
	if (sensor->driver)
		return xasprintf(HWMON_PREFIX "%s%s%s/%s", sensor->driver, *sensor->device ? "@" : "",
				 sensor->device, sensor->alias ?: sensor->label);
	if (sensor->has_twin)
		return xasprintf(ZONE_PREFIX "%s#%d", sensor->label, sensor->probe.unit);
	return xasprintf(ZONE_PREFIX "%s", sensor->label);
}

char *hwmon_describe(const struct hwmon_binding *binding)
{
	static const char *const reasons[] = {
		[LB_FIT_UNKNOWN] = "the only usable zone, which may not be on the processor",
		[LB_FIT_SOC]	 = "on the same chip",
		[LB_FIT_CPUS]	 = "for the CPUs in general",
		[LB_FIT_CONTROL] = "for the whole package",
		[LB_FIT_PACKAGE] = "for the whole package",
		[LB_FIT_DIES]	 = "for the package's dies",
		[LB_FIT_CLUSTER] = "for the cluster",
		[LB_FIT_CORE]	 = "for the core",
		[LB_FIT_NAMED]	 = "as chosen",
	};
	char *name, *text;

	if (!binding->count)
		return xstrdup("no sensor");
	if (binding->fit == LB_FIT_CORE && binding->sensors[0]->driver)
		return xasprintf(HWMON_PREFIX "%s, each core's own sensor",
				 binding->sensors[0]->driver);
	name = hwmon_name(binding->sensors[0]);
	if (binding->count == 1)
		text = xasprintf("%s, %s", name, reasons[binding->fit]);
	else
		text = xasprintf("the hottest of %s and %d more, %s", name, binding->count - 1,
				 reasons[binding->fit]);
	free(name);
	return text;
}

struct hwmon_binding hwmon_candidates(struct hwmon *hwmon)
{
	struct hwmon_binding found = {};
	struct hwmon_sensor *sensor;

	/* One core's sensor, or one die's, is no answer for the others. */
	for (unsigned int promise = LB_FIT_PACKAGE; promise > LB_FIT_NONE; promise--) {
		for_each_sensor(sensor, hwmon) {
			if (found.count < MOST_CANDIDATES && !sensor->mirror &&
			    lb_probe_promise(&sensor->probe) == promise &&
			    hwmon_read_mc(sensor) != LB_NO_TEMP)
				add(&found, sensor);
		}
	}
	return found;
}
