// SPDX-License-Identifier: GPL-2.0
/* All use of libsensors: the names that `sensors` prints, and the compute lines of its files. */
#include <math.h>
#include <sensors/error.h>
#include <sensors/sensors.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "host/hwmon/hwmon.h"
#include "lib/util.h"

/* libsensors would print these itself, again at every look. */
static const char *reading;
static char *mistake;

static void keep_mistake(const char *what, const char *file, int line)
{
	if (!mistake && reading)
		mistake = xasprintf("%s:%d: %s", file ?: reading, line, what);
}

static void add_if_sound(FILE *all, const char *path)
{
	FILE *file = fopen(path, "re");
	int byte;

	if (!file)
		return;
	reading = path;
	if (!sensors_init(file)) {
		sensors_cleanup();
		rewind(file);
		while ((byte = getc(file)) != EOF)
			putc(byte, all);
		putc('\n', all);
	}
	reading = NULL;
	fclose(file);
}

/* The library gives up at one mistake in any of its files, so hand it those that have none. */
static int init_from_sound_files(void)
{
	const char *first = machine_has("/etc/sensors3.conf") ? "/etc/sensors3.conf" :
								 "/etc/sensors.conf";
	char *text = NULL, *path;
	size_t size = 0;
	FILE *all = open_memstream(&text, &size);
	glob_t more;
	int err;

	if (!all)
		return -1;
	putc('\n', all);
	machine_glob(&more, "/etc/sensors.d/*");
	for (size_t i = 0; i <= more.gl_pathc; i++) {
		struct stat status;

		path = machine_path("%s", i ? more.gl_pathv[i - 1] : first);
		if (!stat(path, &status) && S_ISREG(status.st_mode))
			add_if_sound(all, path);
		free(path);
	}
	globfree(&more);
	all = fclose(all) ? NULL : fmemopen(text, size, "r");
	err = all ? sensors_init(all) : -1;
	if (all)
		fclose(all);
	free(text);
	return err;
}

/* libsensors knows no other root than /, so its hwmon0 need not be ours. */
static bool is_folder_of(const struct hwmon_sensor *sensor, const struct stat *folder)
{
	char *path = machine_path("%s", sensor->folder);
	struct stat ours;
	bool same = !stat(path, &ours) && ours.st_dev == folder->st_dev &&
		    ours.st_ino == folder->st_ino;

	free(path);
	return same;
}

static void name_sensor(struct hwmon *hwmon, const sensors_chip_name *chip,
			const sensors_feature *feature)
{
	const sensors_subfeature *input;
	struct hwmon_sensor *sensor;
	char name[256] = "";
	struct stat folder;
	long channel;

	input = sensors_get_subfeature(chip, feature, SENSORS_SUBFEATURE_TEMP_INPUT);
	if (!input || stat(chip->path, &folder))
		return;
	channel = strtol(feature->name + strlen("temp"), NULL, 10);
	sensors_snprintf_chip_name(name, sizeof(name), chip);
	for_each_sensor(sensor, hwmon) {
		if (sensor->driver && !sensor->source && sensor->channel == channel &&
		    is_folder_of(sensor, &folder)) {
			sensor->chip = xstrdup(name);
			sensor->alias = sensors_get_label(chip, feature);
			sensor->source = chip;
			sensor->input = input->number;
		}
	}
}

void hwmon_names_open(struct hwmon *hwmon)
{
	const sensors_feature *feature;
	const sensors_chip_name *chip;
	int next_chip = 0;

	sensors_parse_error_wfn = keep_mistake;
	hwmon->named = !init_from_sound_files();
	hwmon->mistake = mistake;
	mistake = NULL;
	while (hwmon->named && (chip = sensors_get_detected_chips(NULL, &next_chip))) {
		int next_feature = 0;

		while ((feature = sensors_get_features(chip, &next_feature)))
			name_sensor(hwmon, chip, feature);
	}
}

void hwmon_names_close(struct hwmon *hwmon)
{
	struct hwmon_sensor *sensor;

	for_each_sensor(sensor, hwmon) {
		free(sensor->chip);
		free(sensor->alias);
	}
	free(hwmon->mistake);
	if (hwmon->named)
		sensors_cleanup();
}

double hwmon_computed_mc(const struct hwmon_sensor *sensor)
{
	double temp_c;

	return sensors_get_value(sensor->source, sensor->input, &temp_c) ? NAN : temp_c * 1000;
}
