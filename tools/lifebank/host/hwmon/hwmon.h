/* SPDX-License-Identifier: GPL-2.0 */
/* The temperatures that user space can read, in hwmon and thermal zones, and which are a core's. */
#ifndef LIFEBANK_HWMON_H
#define LIFEBANK_HWMON_H

#include <lifebank/sensor_rules.h>

#include "host/machine.h"

#define ZONE_PREFIX "zone:"

/**
 * struct hwmon_sensor - one temperature
 * @probe: what the rules know of it
 * @driver: the chip's kind, as "coretemp"; NULL for a zone
 * @device: the name of the chip's device, which tells twins apart; may be empty
 * @label: the kernel's, "Core 8", or a zone's type
 * @folder: where its files are, until the layout changes
 * @channel: the N of tempN_input
 * @has_twin: another zone has its type
 * @mirror: it is hwmon's view of a zone that is listed too
 * @package: for an AMD die, the sensor to check it by
 * @chip: as `sensors` prints it, "coretemp-isa-0000", or NULL
 * @alias: the label that `sensors` prints, or NULL
 * @source: libsensors' chip, or NULL
 * @input: libsensors' number for the reading
 * @sampled: the reading in @probe is of this round
 * @overruled: that reading is @package's, since its own was not credible
 */
struct hwmon_sensor {
	struct lb_probe probe;
	char *driver, *device, *label, *folder;
	int channel;
	bool has_twin, mirror;
	struct hwmon_sensor *package;
	char *chip, *alias;
	const void *source;
	int input;
	bool sampled, overruled;
};

/**
 * struct hwmon - libsensors allows one of these at a time
 * @sensors: the zones, and then the chips in the order of their devices
 * @count: how many
 * @named: libsensors is in use
 * @mistake: the first that it found in its configuration, or NULL
 * @survey: after hwmon_survey()
 * @sites: one for each core of that machine
 */
struct hwmon {
	struct hwmon_sensor *sensors;
	int count;
	bool named;
	char *mistake;
	struct lb_survey survey;
	struct lb_site *sites;
};

/* The sensors of which the hottest stands for a core, and why. Free @sensors. */
struct hwmon_binding {
	struct hwmon_sensor **sensors;
	int count;
	enum lb_fit fit;
};

#define for_each_sensor(sensor, hwmon) \
	for ((sensor) = (hwmon)->sensors; (sensor) && \
	     (sensor) < (hwmon)->sensors + (hwmon)->count; (sensor)++)

/* hwmon.c */
void hwmon_open(struct hwmon *hwmon);
void hwmon_open_zones(struct hwmon *hwmon);
void hwmon_close(struct hwmon *hwmon);

/* The lowest CPU of @cpu's cpufreq policy, or @cpu if it has none. */
int hwmon_clock_of(int cpu);

/* Text, to free, that changes whenever a sensor comes, goes, or gets another number or place. */
char *hwmon_layout(void);

/* Start a round of readings, in which each sensor is read at most once. */
void hwmon_sample(struct hwmon *hwmon);

/* These give LB_NO_TEMP where there is nothing to believe. */
s32 hwmon_read_mc(struct hwmon_sensor *sensor);
s32 hwmon_temp_mc(const struct hwmon_binding *binding);

/* libsensors.c: the user's names and corrections, which no automatic choice depends on. */
void hwmon_names_open(struct hwmon *hwmon);
void hwmon_names_close(struct hwmon *hwmon);
double hwmon_computed_mc(const struct hwmon_sensor *sensor);

/* bind.c */
void hwmon_survey(struct hwmon *hwmon, const struct machine *machine);

/* The best sensors, with a fit of at most @most, for that online core of the surveyed machine. */
struct hwmon_binding hwmon_bind_core(struct hwmon *hwmon, int core, enum lb_fit most);

/* Those that match zone:TYPE[#N], or [hwmon:]CHIP[@DEVICE]/LABEL with wildcards. */
struct hwmon_binding hwmon_bind_name(const struct hwmon *hwmon, const char *name);

/* Whether this machine has any of those. For a zone, another struct hwmon may be open. */
bool hwmon_has(const char *name);

bool sensor_is_zone(const char *name);

/* A sensor's name as the configuration takes it. Free it. */
char *hwmon_name(const struct hwmon_sensor *sensor);

/* What a binding reads, and why: "zone:cpu-thermal, named for CPUs". Free it. */
char *hwmon_describe(const struct hwmon_binding *binding);

/* A few that read now and may be a processor's, the likeliest first. */
struct hwmon_binding hwmon_candidates(struct hwmon *hwmon);

#endif
