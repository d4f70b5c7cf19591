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

#include "compat.h"
#include "mock.h"

#define MAX_ZONES 64

#define TRIP_MC 1000000

#if LINUX_BEFORE(6, 4)
#define thermal_zone_device_priv(tz) ((tz)->devdata)
#endif

static unsigned int zones = 1;
module_param(zones, uint, 0444);
MODULE_PARM_DESC(zones, "How many thermal zones");

static char *types[MAX_ZONES];
module_param_array(types, charp, NULL, 0444);
MODULE_PARM_DESC(types, "Their types, where not mock");

static int cools[MAX_ZONES] = { [0 ... MAX_ZONES - 1] = -1 };
module_param_array(cools, int, NULL, 0444);
MODULE_PARM_DESC(cools, "For each, the CPU of a cpufreq cooling device bound to it, or -1");

static struct mock_zone {
	struct thermal_zone_device *tz;
	struct thermal_cooling_device *cdev;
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

static struct thermal_zone_params params = { .no_hwmon = true };

static bool is_cooler_of(struct thermal_zone_device *tz, struct thermal_cooling_device *cdev)
{
	return cdev->devdata == thermal_zone_device_priv(tz);
}

#if LINUX_BEFORE(6, 12)
static int bind(struct thermal_zone_device *tz, struct thermal_cooling_device *cdev)
{
	if (!is_cooler_of(tz, cdev))
		return 0;
	return thermal_zone_bind_cooling_device(tz, 0, cdev, THERMAL_NO_LIMIT, THERMAL_NO_LIMIT, 0);
}

static int unbind(struct thermal_zone_device *tz, struct thermal_cooling_device *cdev)
{
	return is_cooler_of(tz, cdev) ? thermal_zone_unbind_cooling_device(tz, 0, cdev) : 0;
}

static int trip_type(struct thermal_zone_device *tz, int trip, enum thermal_trip_type *type)
{
	*type = THERMAL_TRIP_PASSIVE;
	return 0;
}

static int trip_temp(struct thermal_zone_device *tz, int trip, int *temp_mc)
{
	*temp_mc = TRIP_MC;
	return 0;
}

static struct thermal_zone_device *register_zone(const char *type, int trips, void *zone)
{
	static struct thermal_zone_device_ops ops = {
		.get_temp = mock_get_temp, .bind = bind, .unbind = unbind,
		.get_trip_type = trip_type, .get_trip_temp = trip_temp,
	};

	return thermal_zone_device_register(type, trips, 0, zone, &ops, &params, 0, 0);
}
#else
static bool should_bind(struct thermal_zone_device *tz, const struct thermal_trip *trip,
			struct thermal_cooling_device *cdev, struct cooling_spec *spec)
{
	return is_cooler_of(tz, cdev);
}

static struct thermal_zone_device *register_zone(const char *type, int trips, void *zone)
{
	static const struct thermal_zone_device_ops ops = {
		.get_temp = mock_get_temp, .should_bind = should_bind,
	};
	static const struct thermal_trip trip = {
		.temperature = TRIP_MC, .type = THERMAL_TRIP_PASSIVE,
	};

	return thermal_zone_device_register_with_trips(type, trips ? &trip : NULL, trips, zone,
						       &ops, &params, 0, 0);
}
#endif

static int get_state(struct thermal_cooling_device *cdev, unsigned long *state)
{
	*state = 1;
	return 0;
}

static int set_state(struct thermal_cooling_device *cdev, unsigned long state)
{
	return 0;
}

static int add_cooler(struct mock_zone *zone, int cpu)
{
	static const struct thermal_cooling_device_ops ops = {
		.get_max_state = get_state, .get_cur_state = get_state, .set_cur_state = set_state,
	};
	struct thermal_cooling_device *cdev;
	char type[24];

	snprintf(type, sizeof(type), "cpufreq-cpu%d", cpu);
	cdev = thermal_cooling_device_register(type, zone, &ops);
	if (!IS_ERR(cdev))
		zone->cdev = cdev;
	return PTR_ERR_OR_ZERO(cdev);
}

static int add_zone(struct mock_zone *zone)
{
	int i = zone - mock_zones;
	struct thermal_zone_device *tz = register_zone(types[i] ?: "mock", cools[i] >= 0, zone);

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
		if (!error && cools[i] >= 0)
			error = add_cooler(zone, cools[i]);
	}
	return error;
}

void mock_zones_exit(void)
{
	int i;

	for (i = 0; i < MAX_ZONES; i++) {
		thermal_cooling_device_unregister(mock_zones[i].cdev);
		set_present(&mock_zones[i], 0);
	}
}
