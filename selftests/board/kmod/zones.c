// SPDX-License-Identifier: GPL-2.0
/*
 * Mock thermal zones. In debugfs, for each:
 *
 *   zoneN/temp_mc    what it reads
 *   zoneN/glitch_mc  what the next read alone gives, unless 0
 *   zoneN/error      reads fail with this errno, unless 0
 *   zoneN/present    0 removes the zone, and 1 brings it back
 */
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/thermal.h>

#include "mock.h"

#define MAX_ZONES 64

/* Linux 6.1 */
#ifndef THERMAL_TRIP_FLAG_RW_TEMP
#define thermal_zone_device_priv(tz) ((tz)->devdata)
#define thermal_tripless_zone_device_register(type, data, ops, params) \
	thermal_zone_device_register(type, 0, 0, data, ops, params, 0, 0)
#endif

static unsigned int zones = 1;
module_param(zones, uint, 0444);
MODULE_PARM_DESC(zones, "How many thermal zones");

static char *types[MAX_ZONES];
module_param_array(types, charp, NULL, 0444);
MODULE_PARM_DESC(types, "Their types, where not mock");

static struct mock_zone {
	struct thermal_zone_device *tz;
	atomic_t temp_mc;
	atomic_t glitch_mc;
	atomic_t error;
} mock_zones[MAX_ZONES];

/* Covers every zone's tz. */
static DEFINE_MUTEX(presence_lock);

static int mock_get_temp(struct thermal_zone_device *tz, int *temp_mc)
{
	struct mock_zone *zone = thermal_zone_device_priv(tz);
	int error = atomic_read(&zone->error);

	if (!error)
		*temp_mc = atomic_xchg(&zone->glitch_mc, 0) ?: atomic_read(&zone->temp_mc);
	return -error;
}

static int add_zone(struct mock_zone *zone)
{
	static struct thermal_zone_device_ops ops = { .get_temp = mock_get_temp };
	static struct thermal_zone_params params = { .no_hwmon = true };
	struct thermal_zone_device *tz;

	tz = thermal_tripless_zone_device_register(types[zone - mock_zones] ?: "mock", zone,
						   &ops, &params);
	if (IS_ERR(tz))
		return PTR_ERR(tz);
	zone->tz = tz;
	return thermal_zone_device_enable(tz);
}

static int set_present(void *data, u64 present)
{
	struct mock_zone *zone = data;
	int error = 0;

	mutex_lock(&presence_lock);
	if (present && !zone->tz) {
		error = add_zone(zone);
	} else if (!present && zone->tz) {
		thermal_zone_device_unregister(zone->tz);
		zone->tz = NULL;
	}
	mutex_unlock(&presence_lock);
	return error;
}
DEFINE_DEBUGFS_ATTRIBUTE(present_fops, NULL, set_present, "%llu\n");

int mock_zones_init(struct dentry *root)
{
	int i, error = zones > MAX_ZONES ? -EINVAL : 0;

	for (i = 0; i < zones && !error; i++) {
		struct mock_zone *zone = &mock_zones[i];
		struct dentry *dir;
		char name[16];

		atomic_set(&zone->temp_mc, 45000);
		snprintf(name, sizeof(name), "zone%d", i);
		dir = debugfs_create_dir(name, root);
		debugfs_create_atomic_t("temp_mc", 0644, dir, &zone->temp_mc);
		debugfs_create_atomic_t("glitch_mc", 0644, dir, &zone->glitch_mc);
		debugfs_create_atomic_t("error", 0644, dir, &zone->error);
		debugfs_create_file_unsafe("present", 0200, dir, zone, &present_fops);
		error = set_present(zone, 1);
	}
	return error;
}

void mock_zones_exit(void)
{
	int i;

	for (i = 0; i < MAX_ZONES; i++)
		set_present(&mock_zones[i], 0);
}
