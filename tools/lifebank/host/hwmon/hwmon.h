/* SPDX-License-Identifier: GPL-2.0 */
/* The temperatures that libsensors finds, and which of them is a core's. */
#ifndef LIFEBANK_HWMON_H
#define LIFEBANK_HWMON_H

#include "host/machine.h"

/**
 * struct hwmon_sensor - one temperature; nothing in it depends on hwmon's numbering
 * @driver: the chip's kind, as "coretemp"
 * @chip: as `sensors` prints it, "coretemp-isa-0000"; two chips can share one
 * @device: the name of the chip's device, which tells those apart; may be empty
 * @label: "Core 8"
 * @source: libsensors' chip, the same for all of a chip's sensors
 * @input: libsensors' number for the reading
 * @temp_c: since hwmon_sample(): NAN if it failed or is not believable
 * @sampled: @temp_c is current
 */
struct hwmon_sensor {
	char *driver, *chip, *device, *label;
	const void *source;
	int input;
	double temp_c;
	bool sampled;
};

/* Sorted by device. libsensors allows one of these at a time. */
struct hwmon {
	struct hwmon_sensor *sensors;
	int count;
};

/* The sensors of which the hottest stands for a core. Free @sensors. */
struct hwmon_binding {
	struct hwmon_sensor **sensors;
	int count;
};

/* Returns 0, or -1 once it has reported. Either way, call hwmon_close(). */
int hwmon_open(struct hwmon *hwmon);
void hwmon_close(struct hwmon *hwmon);

/* Text, to free, that changes whenever a chip comes, goes or gets another number. */
char *hwmon_layout(void);

/* Start a round of readings, in which each sensor is read at most once. */
void hwmon_sample(struct hwmon *hwmon);

/* The hottest, or NAN if there is none or any of them fails. */
double hwmon_temp_c(const struct hwmon_binding *binding);

/* Find the sensors of an online core among the chips known to measure processors. */
struct hwmon_binding hwmon_bind_core(const struct hwmon *hwmon, const struct machine *machine,
				     const struct machine_core *core);

/* Find those that match CHIP[@DEVICE]/LABEL, where CHIP is a chip or a driver, with wildcards. */
struct hwmon_binding hwmon_bind_name(const struct hwmon *hwmon, const char *name);

/* A sensor's name in that form. Free it. */
char *hwmon_name(const struct hwmon_sensor *sensor);

#endif
