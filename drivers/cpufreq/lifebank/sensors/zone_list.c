// SPDX-License-Identifier: GPL-2.0
/*
 * Keep a list of the thermal zones.
 *
 * thermal_zone_get_zone_by_name() will not do: it cannot list zones, refuses a
 * type that two share, and returns a pointer that nothing keeps alive. A class
 * interface does all three, and hears of a removal before the zone is freed.
 */
#include "lifebank.h"
#include "compat.h"
#include "zone_list.h"

#include <linux/slab.h>

LIST_HEAD(lb_zones);
unsigned long lb_zones_generation = 1;

/* Where a zone keeps its struct device; the type is private to the thermal core. */
static ptrdiff_t lb_device_offset;

/* The driver core drops a callback's error. */
static bool lb_zone_missed;

struct lb_zone *lb_zone_find(const char *type, unsigned int index)
{
	struct lb_zone *zone;

	list_for_each_entry(zone, &lb_zones, node)
		if (zone->index == index && !strcmp(zone->type, type))
			return zone;
	return NULL;
}

/*
 * Some sensors glitch to about -19 C, which tools that print it unsigned show as
 * 4294948 C. It is in range, but nothing cools so fast. A second reading is believed.
 */
static bool lb_plunged(s32 last_mc, s32 temp_mc)
{
	return temp_mc < 0 && last_mc > temp_mc + 40000;
}

s32 lb_zone_temp_mc(struct lb_zone *zone, u64 now_ns)
{
	int temp_mc;

	if (zone->read_ns != now_ns) {
		zone->read_ns = now_ns;
		if (thermal_zone_get_temp(zone->tz, &temp_mc) || !lb_temp_believable(temp_mc) ||
		    lb_plunged(zone->temp_mc, temp_mc))
			temp_mc = LB_NO_TEMP;
		zone->temp_mc = temp_mc;
	}
	return zone->temp_mc;
}

static void lb_zones_changed(void)
{
	lb_zones_generation++;
	lb_sample_soon();
}

static int LB_CLASS_CALLBACK(lb_add_zone)
{
	struct lb_zone *zone;

	/* Cooling devices are of the same class. */
	if (!str_has_prefix(dev_name(dev), "thermal_zone"))
		return 0;
	zone = kzalloc(sizeof(*zone), GFP_KERNEL);
	if (!zone) {
		pr_warn("no memory to follow %s\n", dev_name(dev));
		lb_zone_missed = true;
		return -ENOMEM;
	}
	zone->tz = (void *)dev - lb_device_offset;
	zone->temp_mc = LB_NO_TEMP;
	zone->type = thermal_zone_device_type(zone->tz);

	mutex_lock(&lb_lock);
	while (lb_zone_find(zone->type, zone->index))
		zone->index++;
	list_add_tail(&zone->node, &lb_zones);
	lb_zones_changed();
	mutex_unlock(&lb_lock);
	return 0;
}

static void LB_CLASS_CALLBACK(lb_remove_zone)
{
	struct lb_zone *zone, *next;

	mutex_lock(&lb_lock);
	list_for_each_entry_safe(zone, next, &lb_zones, node) {
		if (thermal_zone_device(zone->tz) == dev) {
			list_del(&zone->node);
			kfree(zone);
			lb_zones_changed();
		}
	}
	mutex_unlock(&lb_lock);
}

static struct class_interface lb_zone_interface = {
	.add_dev	= lb_add_zone,
	.remove_dev	= lb_remove_zone,
};

static int lb_no_temp(struct thermal_zone_device *tz, int *temp_mc)
{
	return -EAGAIN;
}

/* The class is not exported, so learn it from a zone of our own, which is never enabled. */
int lb_zone_list_init(void)
{
	static struct thermal_zone_device_ops ops = { .get_temp = lb_no_temp };
	static struct thermal_zone_params params = { .no_hwmon = true };
	struct thermal_zone_device *tz;
	struct device *dev;
	int error;

	if (!LB_ZONES_USABLE)
		return -ENODEV;
	tz = thermal_tripless_zone_device_register("lifebank", NULL, &ops, &params);
	if (IS_ERR(tz))
		return PTR_ERR(tz);
	dev = thermal_zone_device(tz);
	lb_device_offset = (void *)dev - (void *)tz;
	lb_zone_interface.class = dev->class;
	thermal_zone_device_unregister(tz);

	error = class_interface_register(&lb_zone_interface);
	if (error || !lb_zone_missed)
		return error;
	lb_zone_list_exit();
	return -ENOMEM;
}

void lb_zone_list_exit(void)
{
	class_interface_unregister(&lb_zone_interface);
}
