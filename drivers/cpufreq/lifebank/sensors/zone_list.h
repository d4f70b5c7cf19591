/* SPDX-License-Identifier: GPL-2.0 */
/* The machine's thermal zones, under lb_lock. */
#ifndef _LIFEBANK_ZONE_LIST_H
#define _LIFEBANK_ZONE_LIST_H

#include <linux/list.h>
#include <linux/thermal.h>

/**
 * struct lb_zone - a thermal zone
 * @node: in lb_zones
 * @tz: valid while we are listed, since its removal waits for lb_lock
 * @type: its type
 * @index: the lowest number that no other zone of the type had when it appeared
 * @temp_mc: its last reading
 * @read_ns: the sample which that was for
 */
struct lb_zone {
	struct list_head node;
	struct thermal_zone_device *tz;
	const char *type;
	unsigned int index;
	s32 temp_mc;
	u64 read_ns;
};

extern struct list_head lb_zones;

/* Changes whenever the list does, and is never 0. */
extern unsigned long lb_zones_generation;

int lb_zone_list_init(void);
void lb_zone_list_exit(void);
struct lb_zone *lb_zone_find(const char *type, unsigned int index);

/* A believable temperature or LB_NO_TEMP, read once for each sample however many cores ask. */
s32 lb_zone_temp_mc(struct lb_zone *zone, u64 now_ns);

#endif
