// SPDX-License-Identifier: GPL-2.0
/* List and read the sensors, as the kernel shows them. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/hwmon/hwmon.h"
#include "lib/util.h"

#define CHIPS	"/sys/class/hwmon/*"
#define ZONES	"/sys/class/thermal/thermal_zone*"
#define COOLERS	"/cdev*[0-9]"

#define for_each_path(path, found) \
	for (char **(path) = (found)->gl_pathv; (path) && *(path); (path)++)

static void glob_in(glob_t *found, const char *folder, const char *pattern)
{
	char *whole = xasprintf("%s%s", folder, pattern);

	machine_glob(found, whole);
	free(whole);
}

static struct hwmon_sensor *add_sensor(struct hwmon *hwmon, const char *folder, const char *label)
{
	hwmon->sensors = xgrow(hwmon->sensors, hwmon->count, sizeof(*hwmon->sensors));
	hwmon->sensors[hwmon->count] = (struct hwmon_sensor){
		.folder = xstrdup(folder),
		.label = xstrdup(label),
	};
	return &hwmon->sensors[hwmon->count++];
}

int hwmon_clock_of(int cpu)
{
	struct cpu_mask related;

	machine_read_mask(&related, CPU_DIR "/cpu%d/cpufreq/related_cpus", cpu);
	return cpu_mask_has(&related, cpu) ? cpu_mask_next(&related, 0) : cpu;
}

static u64 clocks_cooled(const char *zone)
{
	char type[MACHINE_WORD];
	u64 cooled = 0;
	glob_t links;

	glob_in(&links, zone, COOLERS);
	for_each_path(link, &links) {
		machine_read(type, sizeof(type), "%s/type", *link);
		if (lb_cooled_cpu(type) != LB_NO_CPU)
			cooled |= lb_clock_bit(hwmon_clock_of(lb_cooled_cpu(type)));
	}
	globfree(&links);
	return cooled;
}

void hwmon_open_zones(struct hwmon *hwmon)
{
	struct hwmon_sensor *zone, *other;
	char type[MACHINE_WORD];
	glob_t zones;

	*hwmon = (struct hwmon){};
	machine_glob(&zones, ZONES);
	for_each_path(folder, &zones) {
		if (machine_read(type, sizeof(type), "%s/type", *folder))
			continue;
		zone = add_sensor(hwmon, *folder, type);
		zone->probe = (struct lb_probe){
			.name = zone->label,
			.cooled = clocks_cooled(*folder),
		};
		for (other = hwmon->sensors; other < zone; other++) {
			if (!strcmp(other->label, type)) {
				other->has_twin = zone->has_twin = true;
				zone->probe.unit++;
			}
		}
	}
	globfree(&zones);
}

static char *device_of(const char *chip)
{
	return machine_link_name("%s/device", chip) ?: xstrdup("");
}

/* A chip's name cannot have a dash, so a zone's becomes an underscore. */
static bool mirrors_a_zone(const struct hwmon *hwmon, const char *driver)
{
	for (int i = 0; i < hwmon->count && !hwmon->sensors[i].driver; i++) {
		const char *type = hwmon->sensors[i].label, *name = driver;

		while (*type && *name == (*type == '-' ? '_' : *type)) {
			type++;
			name++;
		}
		if (!*type && !*name)
			return true;
	}
	return false;
}

static void add_chip(struct hwmon *hwmon, const char *chip, int unit)
{
	/* Old drivers keep their files on the device itself. */
	char *folder = xasprintf("%s%s", chip, machine_has("%s/name", chip) ? "" : "/device");
	char driver[MACHINE_WORD], label[256];
	struct hwmon_sensor *sensor;
	glob_t inputs;

	machine_read(driver, sizeof(driver), "%s/name", folder);
	glob_in(&inputs, folder, "/temp[0-9]*_input");
	for_each_path(input, &inputs) {
		int channel = (int)strtol(*input + strlen(folder) + strlen("/temp"), NULL, 10);

		machine_read(label, sizeof(label), "%s/temp%d_label", folder, channel);
		if (!*label)
			snprintf(label, sizeof(label), "temp%d", channel);
		sensor = add_sensor(hwmon, folder, label);
		sensor->driver = xstrdup(driver);
		sensor->device = device_of(chip);
		sensor->channel = channel;
		sensor->mirror = mirrors_a_zone(hwmon, driver);
		sensor->probe = (struct lb_probe){
			.chip = sensor->driver, .name = sensor->label, .unit = unit,
		};
	}
	globfree(&inputs);
	free(folder);
}

/* Addresses are in hexadecimal and of one length, so compare them as text. */
static int by_device(const void *left, const void *right)
{
	const char *left_chip = *(char *const *)left, *right_chip = *(char *const *)right;
	char *a = device_of(left_chip), *b = device_of(right_chip);
	int order = (int)strlen(a) - (int)strlen(b) ?: strcmp(a, b);

	free(a);
	free(b);
	return order ?: strverscmp(left_chip, right_chip);
}

/* Where Tctl has an offset, Tdie is there without it. */
static void find_package(struct hwmon *hwmon, struct hwmon_sensor *die)
{
	struct hwmon_sensor *other;

	for_each_sensor(other, hwmon) {
		if (!strcmp(other->folder, die->folder) &&
		    (!strcmp(other->label, "Tdie") || (!strcmp(other->label, "Tctl") && !die->package)))
			die->package = other;
	}
}

void hwmon_open(struct hwmon *hwmon)
{
	struct hwmon_sensor *sensor;
	glob_t chips;

	hwmon_open_zones(hwmon);
	machine_glob(&chips, CHIPS);
	if (chips.gl_pathc)
		qsort(chips.gl_pathv, chips.gl_pathc, sizeof(char *), by_device);
	for (size_t i = 0; i < chips.gl_pathc; i++)
		add_chip(hwmon, chips.gl_pathv[i], (int)i);
	for_each_sensor(sensor, hwmon) {
		if (!strncmp(sensor->label, "Tccd", strlen("Tccd")))
			find_package(hwmon, sensor);
	}
	if (chips.gl_pathc)
		hwmon_names_open(hwmon);
	globfree(&chips);
}

void hwmon_close(struct hwmon *hwmon)
{
	struct hwmon_sensor *sensor;

	hwmon_names_close(hwmon);
	for_each_sensor(sensor, hwmon) {
		free(sensor->driver);
		free(sensor->device);
		free(sensor->label);
		free(sensor->folder);
	}
	free(hwmon->sensors);
	free(hwmon->sites);
	*hwmon = (struct hwmon){};
}

/* Add to @layout, which it frees, each path that matches and the word in its @file, if any. */
static char *list_paths(char *layout, const char *pattern, const char *file)
{
	char word[MACHINE_WORD] = "";
	glob_t found;

	machine_glob(&found, pattern);
	for_each_path(path, &found) {
		char *before = layout, *device = file ? device_of(*path) : NULL;

		if (file)
			machine_read(word, sizeof(word), "%s/%s", *path, file);
		layout = xasprintf("%s%s %s %s\n", before, *path, word, device ?: "");
		free(before);
		free(device);
	}
	globfree(&found);
	return layout;
}

char *hwmon_layout(void)
{
	char *layout = list_paths(xstrdup(""), CHIPS, "name");

	layout = list_paths(layout, ZONES, "type");
	return list_paths(layout, ZONES COOLERS, NULL);
}

void hwmon_sample(struct hwmon *hwmon)
{
	struct hwmon_sensor *sensor;

	for_each_sensor(sensor, hwmon)
		sensor->sampled = false;
}

static double read_raw_mc(struct hwmon_sensor *sensor)
{
	if (!sensor->driver)
		return machine_number("%s/temp", sensor->folder);
	if (machine_number("%s/temp%d_fault", sensor->folder, sensor->channel) > 0) {
		/* There is a sensor here, so the rest of a set must not speak for it. */
		sensor->probe.answered = true;
		return NAN;
	}
	if (sensor->source)
		return hwmon_computed_mc(sensor);
	return machine_number("%s/temp%d_input", sensor->folder, sensor->channel);
}

static s32 read_mc(struct hwmon_sensor *sensor)
{
	double temp_mc = read_raw_mc(sensor);

	return fabs(temp_mc) < S32_MAX ? (s32)lrint(temp_mc) : LB_NO_TEMP;
}

static void refresh(struct hwmon_sensor *sensor)
{
	s32 own_mc, temp_mc;

	if (sensor->sampled)
		return;
	temp_mc = own_mc = read_mc(sensor);
	if (sensor->package && own_mc != LB_NO_TEMP)
		temp_mc = lb_die_temp_mc(own_mc, sensor->package->probe.temp_mc);
	lb_probe_take(&sensor->probe, temp_mc);
	sensor->overruled = temp_mc != own_mc;
	sensor->sampled = true;
}

s32 hwmon_read_mc(struct hwmon_sensor *sensor)
{
	if (sensor->package)
		refresh(sensor->package);
	refresh(sensor);
	return sensor->probe.temp_mc;
}

s32 hwmon_temp_mc(const struct hwmon_binding *binding)
{
	const struct lb_probe *speaker = NULL;

	for (int i = 0; i < binding->count; i++) {
		hwmon_read_mc(binding->sensors[i]);
		if (lb_probe_prevails(&binding->sensors[i]->probe, speaker))
			speaker = &binding->sensors[i]->probe;
	}
	return speaker ? speaker->temp_mc : LB_NO_TEMP;
}
