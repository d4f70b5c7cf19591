/* SPDX-License-Identifier: GPL-2.0 */
/* Sources of temperature. A new one is a file with a struct lb_sensor, and a row in sensor.c. */
#ifndef _LIFEBANK_SENSOR_H
#define _LIFEBANK_SENSOR_H

#include <lifebank/sensor_rules.h>

struct lb_core;

/**
 * struct lb_sensor - a source of temperature; only @name and @read are required
 * @name: as the sysfs file "sensor" has it
 * @init: prepares it, without lb_lock; -ENODEV if this machine lacks it
 * @exit: undoes @init
 * @choose: for a source that the user picks as "NAME:DETAIL"; returns 0, or
 *	-EINVAL with nothing changed
 * @serves: whether it can serve a core that the user has left on auto
 * @read: the core's temperature, or LB_NO_TEMP; may sleep, but must not wake it.
 *	Sets the core's group if the sensor is shared.
 * @show: prints more than @name
 */
struct lb_sensor {
	const char *name;
	int (*init)(void);
	void (*exit)(void);
	int (*choose)(struct lb_core *core, const char *detail);
	bool (*serves)(struct lb_core *core, u64 now_ns);
	s32 (*read)(struct lb_core *core, u64 now_ns);
	ssize_t (*show)(const struct lb_core *core, char *buf);
};

extern const struct lb_sensor lb_intel_sensor, lb_amd_sensor, lb_zone_sensor, lb_feed_sensor;

/**
 * struct lb_zone_binding - a core's thermal zones; they keep the set, in their masks
 * @fit: why they were chosen; LB_FIT_NONE while there are none
 * @zone: the one that spoke for them last
 * @site: where the core is
 * @generation: of the survey that they were chosen from, or 0
 */
struct lb_zone_binding {
	enum lb_fit fit;
	struct lb_zone *zone;
	struct lb_site site;
	unsigned long generation;
};

/**
 * struct lb_sensing - a core's choice of sensor
 * @sensor: NULL while it has none
 * @chosen: @sensor is the user's choice, not ours
 * @group: after a read, equal for cores that took it from one physical sensor;
 *	0 for a sensor of the core's own, or if that is not known
 * @offset_mc: the user's correction, added to every reading
 * @zone: for the zone sensor
 * @fed_temp_mc: for the feed: the last value
 * @fed_ns: when that came, or 0
 * @fed_group: the feeder's word on which cores share a sensor
 */
struct lb_sensing {
	const struct lb_sensor *sensor;
	bool chosen;
	unsigned long group;
	s32 offset_mc;
	struct lb_zone_binding zone;
	s32 fed_temp_mc;
	u64 fed_ns;
	u32 fed_group;
};

static inline bool lb_same_sensor(const struct lb_sensing *a, const struct lb_sensing *b)
{
	return a->group && a->group == b->group && a->sensor == b->sensor;
}

/* sensor.c */
bool lb_serves_all(struct lb_core *core, u64 now_ns);
int lb_sensors_init(void);
void lb_sensors_exit(void);
void lb_source_read(struct lb_core *core, u64 now_ns, struct lb_point *point);
ssize_t lb_source_show(const struct lb_core *core, char *buf);
int lb_source_store(struct lb_core *core, const char *buf);
int lb_offset_store(struct lb_core *core, const char *buf);

/* feed.c */
int lb_feed_store(struct lb_core *core, const char *buf);
int lb_feed_group_store(struct lb_core *core, const char *buf);

#ifdef CONFIG_X86
/* poll.c: what a CPU can read only on itself. Start and stop run on that CPU. */
void lb_poll_start(unsigned int cpu);
void lb_poll_stop(unsigned int cpu);
void lb_poll_forget(unsigned int cpu);
bool lb_poll_has_counters(void);
u32 lb_poll_take_khz(unsigned int cpu);

/* intel.c */
bool lb_intel_poll(unsigned int cpu);
u32 lb_intel_voltage_uv(const struct lb_core *core);
#else
static inline void lb_poll_start(unsigned int cpu) { }
static inline void lb_poll_stop(unsigned int cpu) { }
static inline void lb_poll_forget(unsigned int cpu) { }
static inline bool lb_poll_has_counters(void) { return false; }
static inline u32 lb_poll_take_khz(unsigned int cpu) { return 0; }
static inline u32 lb_intel_voltage_uv(const struct lb_core *core) { return 0; }
#endif

#endif
