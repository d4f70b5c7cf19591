// SPDX-License-Identifier: GPL-2.0
/* All use of libsensors. */
#include <math.h>
#include <sensors/error.h>
#include <sensors/sensors.h>
#include <stdlib.h>
#include <string.h>

#include <lifebank/settings.h>

#include "host/hwmon/hwmon.h"
#include "lib/output.h"
#include "lib/util.h"

static char *device_of(const char *path)
{
	return machine_link_name("%s/device", path) ?: xstrdup("");
}

static void add_sensor(struct hwmon *hwmon, const sensors_chip_name *chip,
		       const sensors_feature *feature)
{
	const sensors_subfeature *input;
	char name[256] = "";

	input = sensors_get_subfeature(chip, feature, SENSORS_SUBFEATURE_TEMP_INPUT);
	if (!input)
		return;
	sensors_snprintf_chip_name(name, sizeof(name), chip);
	hwmon->sensors = xreallocarray(hwmon->sensors, hwmon->count + 1, sizeof(*hwmon->sensors));
	hwmon->sensors[hwmon->count++] = (struct hwmon_sensor){
		.driver = xstrdup(chip->prefix),
		.chip = xstrdup(name),
		.device = device_of(chip->path),
		.label = sensors_get_label(chip, feature) ?: xstrdup(feature->name),
		.source = chip,
		.input = input->number,
	};
}

static int by_device(const void *left, const void *right)
{
	const struct hwmon_sensor *a = left, *b = right;

	/* Addresses are in hexadecimal and of one length, so compare them as text. */
	return (int)strlen(a->device) - (int)strlen(b->device) ?: strcmp(a->device, b->device) ?:
	       (a->source > b->source) - (a->source < b->source) ?: a->input - b->input;
}

int hwmon_open(struct hwmon *hwmon)
{
	const sensors_feature *feature;
	const sensors_chip_name *chip;
	int next_chip = 0, err;

	*hwmon = (struct hwmon){};
	if (!machine_has("/sys/class/hwmon"))
		return 0;
	err = sensors_init(NULL);
	if (err)
		return report("cannot list hwmon's sensors: %s", sensors_strerror(err));
	while ((chip = sensors_get_detected_chips(NULL, &next_chip))) {
		int next_feature = 0;

		/* libsensors knows no other root than /. */
		if (!machine_has("%s", chip->path))
			continue;
		while ((feature = sensors_get_features(chip, &next_feature)))
			add_sensor(hwmon, chip, feature);
	}
	if (hwmon->count)
		qsort(hwmon->sensors, hwmon->count, sizeof(*hwmon->sensors), by_device);
	return 0;
}

void hwmon_close(struct hwmon *hwmon)
{
	for (int i = 0; i < hwmon->count; i++) {
		free(hwmon->sensors[i].driver);
		free(hwmon->sensors[i].chip);
		free(hwmon->sensors[i].device);
		free(hwmon->sensors[i].label);
	}
	free(hwmon->sensors);
	*hwmon = (struct hwmon){};
	sensors_cleanup();
}

char *hwmon_layout(void)
{
	char *layout = xstrdup(""), driver[MACHINE_WORD];
	glob_t chips;

	machine_glob(&chips, "/sys/class/hwmon/*");
	for (size_t i = 0; i < chips.gl_pathc; i++) {
		char *before = layout, *device = device_of(chips.gl_pathv[i]);

		machine_read(driver, sizeof(driver), "%s/name", chips.gl_pathv[i]);
		layout = xasprintf("%s%s %s %s\n", before, chips.gl_pathv[i], driver, device);
		free(before);
		free(device);
	}
	globfree(&chips);
	return layout;
}

void hwmon_sample(struct hwmon *hwmon)
{
	for (int i = 0; i < hwmon->count; i++)
		hwmon->sensors[i].sampled = false;
}

static double sensor_temp_c(struct hwmon_sensor *sensor)
{
	if (!sensor->sampled &&
	    (sensors_get_value(sensor->source, sensor->input, &sensor->temp_c) ||
	     sensor->temp_c < LB_TEMP_MIN_MC / 1e3 || sensor->temp_c > LB_TEMP_MAX_MC / 1e3))
		sensor->temp_c = NAN;
	sensor->sampled = true;
	return sensor->temp_c;
}

double hwmon_temp_c(const struct hwmon_binding *binding)
{
	double hottest_c = NAN;

	for (int i = 0; i < binding->count; i++) {
		double temp_c = sensor_temp_c(binding->sensors[i]);

		if (isnan(temp_c))
			return NAN;
		hottest_c = fmax(hottest_c, temp_c);
	}
	return hottest_c;
}
