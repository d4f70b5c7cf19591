/* SPDX-License-Identifier: GPL-2.0 */
/* The machine's thermal zones, under lb_lock. */
#ifndef _LIFEBANK_ZONE_LIST_H
#define _LIFEBANK_ZONE_LIST_H

#include <linux/cpumask.h>
#include <linux/list.h>
#include <linux/thermal.h>

#include <lifebank/sensor_rules.h>

/**
 * struct lb_zone - a thermal zone, known by its type and its place among those of that type
 * @node: in lb_zones
 * @tz: safe to read, if only to fail; NULL from soon after its removal until it is back
 * @type: its type
 * @probe: what the rules know of it; the unit is the lowest that was free when it came
 * @read_ns: the sample that its last reading was for
 * @serves: a cpumask with the first CPU of each core that reads it. While that has
 *	any, the zone stays listed even if it is gone.
 */
struct lb_zone {
	struct list_head node;
	struct thermal_zone_device *tz;
	char type[THERMAL_NAME_LENGTH];
	struct lb_probe probe;
	u64 read_ns;
	unsigned long serves[];
};

extern struct list_head lb_zones;

#define lb_for_each_zone(zone) list_for_each_entry(zone, &lb_zones, node)

/* Set when a zone or a cooling device comes or goes, for the list's user to clear. */
extern bool lb_zones_changed;

int lb_zone_list_init(void);
void lb_zone_list_exit(void);

/* Bring the reading in the zone's probe up to date: once a sample, however many cores ask. */
void lb_zone_refresh(struct lb_zone *zone, u64 now_ns);

/* Take in at once what has come or gone. Otherwise that happens soon. */
void lb_zones_update(void);

/* Add to each zone's probe the clocks that it is now bound to slow. */
void lb_zones_find_cooling(void);

/* The lowest CPU of @cpu's cpufreq policy, or @cpu if it has none. */
int lb_clock_of(int cpu);

#endif
