// SPDX-License-Identifier: GPL-2.0
/*
 * Keep a list of the thermal zones, and of the cooling devices that say whose they are.
 *
 * thermal_zone_get_zone_by_name() will not do: it cannot list zones, refuses a
 * type that two share, and returns a pointer that nothing keeps alive. A class
 * interface does all three, and hears of a removal before the zone is freed.
 */
#include "lifebank.h"
#include "zone_list.h"

#include <linux/slab.h>
#include <linux/workqueue.h>

/* A zone has a link for each trip point of each cooling device. */
#define LB_MOST_LINKS 64

/**
 * struct lb_device - a zone, or a cooling device that slows a CPU, as the class announced it
 * @node: in lb_devices, in the order of arrival
 * @dev: we hold a reference
 * @folder: its folder in sysfs; the same
 * @cpu: for a cooling device, the CPU or LB_ANY_CPU; for a zone, LB_NO_CPU
 * @zone: for a zone, its entry in lb_zones once it has one
 * @gone: its removal has been announced
 */
struct lb_device {
	struct list_head node;
	struct device *dev;
	struct kernfs_node *folder;
	int cpu;
	struct lb_zone *zone;
	bool gone;
};

/*
 * Some kernels announce a removal with the zone's lock held, for which a reader
 * with lb_lock may be waiting. So announcements take only this lock, which nests
 * inside all others, and a work item carries them over to lb_zones.
 */
static DEFINE_MUTEX(lb_devices_lock);
static LIST_HEAD(lb_devices);

LIST_HEAD(lb_zones);
bool lb_zones_changed = true;

/* Where a zone keeps its struct device; the type is private to the thermal core. */
static ptrdiff_t lb_device_offset;

/* The driver core drops a callback's error. */
static bool lb_device_missed;

void lb_zone_refresh(struct lb_zone *zone, u64 now_ns)
{
	int temp_mc;

	if (zone->read_ns == now_ns)
		return;
	zone->read_ns = now_ns;
	if (!zone->tz || thermal_zone_get_temp(zone->tz, &temp_mc))
		temp_mc = LB_NO_TEMP;
	lb_probe_take(&zone->probe, temp_mc);
}

int lb_clock_of(int cpu)
{
	struct lb_domain *domain;

	if (cpu >= nr_cpu_ids || !cpu_possible(cpu))
		return cpu;
	domain = lb_cpu(cpu)->domain;
	return domain ? cpumask_first(domain->policy->related_cpus) : cpu;
}

static u64 lb_clock_linked(struct kernfs_node *link)
{
	struct lb_device *cooler;

	list_for_each_entry(cooler, &lb_devices, node)
		if (cooler->cpu != LB_NO_CPU && kernfs_type(link) == KERNFS_LINK &&
		    link->symlink.target_kn == cooler->folder)
			return lb_clock_bit(lb_clock_of(cooler->cpu));
	return 0;
}

/*
 * The thermal core has had a call that tells of a binding only in some versions.
 * The links in sysfs are in all of them, and are what the command goes by too.
 * A binding is not forgotten, since it goes whenever a cluster is offline.
 */
void lb_zones_find_cooling(void)
{
	struct lb_device *device;
	struct kernfs_node *link;
	char name[16];
	int i;

	mutex_lock(&lb_devices_lock);
	list_for_each_entry(device, &lb_devices, node) {
		for (i = 0; device->zone && i < LB_MOST_LINKS; i++) {
			snprintf(name, sizeof(name), "cdev%d", i);
			link = sysfs_get_dirent(device->folder, name);
			if (link)
				device->zone->probe.cooled |= lb_clock_linked(link);
			sysfs_put(link);
		}
	}
	mutex_unlock(&lb_devices_lock);
}

static struct lb_zone *lb_zone_find(const char *type, int unit)
{
	struct lb_zone *zone;

	lb_for_each_zone(zone)
		if (zone->probe.unit == unit && !strcmp(zone->type, type))
			return zone;
	return NULL;
}

static void lb_miss(struct device *dev)
{
	pr_warn("no memory to follow %s\n", dev_name(dev));
	lb_device_missed = true;
}

static void lb_add_zone(struct lb_device *device)
{
	struct thermal_zone_device *tz = (void *)device->dev - lb_device_offset;
	const char *type = thermal_zone_device_type(tz);
	struct lb_zone *zone;
	int unit = 0;

	while ((zone = lb_zone_find(type, unit)) && zone->tz)
		unit++;
	if (!zone) {
		zone = kzalloc(sizeof(*zone) + cpumask_size(), GFP_KERNEL);
		if (!zone) {
			lb_miss(device->dev);
			return;
		}
		strscpy(zone->type, type, sizeof(zone->type));
		zone->probe = (struct lb_probe){ .name = zone->type, .unit = unit };
		list_add_tail(&zone->node, &lb_zones);
	}
	zone->tz = tz;
	device->zone = zone;
}

static void lb_drop_device(struct lb_device *device)
{
	struct lb_zone *zone = device->zone;

	if (zone && cpumask_empty(to_cpumask(zone->serves))) {
		list_del(&zone->node);
		kfree(zone);
	} else if (zone) {
		zone->tz = NULL;
	}
	list_del(&device->node);
	sysfs_put(device->folder);
	put_device(device->dev);
	kfree(device);
}

void lb_zones_update(void)
{
	struct lb_device *device, *next;

	mutex_lock(&lb_devices_lock);
	list_for_each_entry_safe(device, next, &lb_devices, node)
		if (device->gone)
			lb_drop_device(device);
	list_for_each_entry(device, &lb_devices, node)
		if (device->cpu == LB_NO_CPU && !device->zone)
			lb_add_zone(device);
	mutex_unlock(&lb_devices_lock);
	lb_zones_changed = true;
}

static void lb_catch_up(struct work_struct *work)
{
	mutex_lock(&lb_lock);
	lb_zones_update();
	lb_sample_soon();
	mutex_unlock(&lb_lock);
}

static DECLARE_WORK(lb_zone_work, lb_catch_up);

static int LB_CLASS_CALLBACK(lb_add_device)
{
	struct lb_device *device;
	int cpu = LB_NO_CPU;

	if (str_has_prefix(dev_name(dev), "cooling_device"))
		cpu = lb_cooled_cpu(container_of(dev, struct thermal_cooling_device, device)->type);
	if (cpu == LB_NO_CPU && !str_has_prefix(dev_name(dev), "thermal_zone"))
		return 0;
	device = kzalloc(sizeof(*device), GFP_KERNEL);
	if (!device) {
		lb_miss(dev);
		return -ENOMEM;
	}
	device->dev = get_device(dev);
	device->folder = sysfs_get(dev->kobj.sd);
	device->cpu = cpu;

	mutex_lock(&lb_devices_lock);
	list_add_tail(&device->node, &lb_devices);
	mutex_unlock(&lb_devices_lock);
	schedule_work(&lb_zone_work);
	return 0;
}

static void LB_CLASS_CALLBACK(lb_remove_device)
{
	struct lb_device *device;

	mutex_lock(&lb_devices_lock);
	list_for_each_entry(device, &lb_devices, node)
		device->gone |= device->dev == dev;
	mutex_unlock(&lb_devices_lock);

	/* Where a reference does not keep a zone fit to read, let go before it is freed. */
	if (LB_ZONES_OUTLIVE_REMOVAL)
		schedule_work(&lb_zone_work);
	else
		lb_catch_up(NULL);
}

static struct class_interface lb_zone_interface = {
	.add_dev	= lb_add_device,
	.remove_dev	= lb_remove_device,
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
	if (error)
		return error;
	flush_work(&lb_zone_work);
	if (!lb_device_missed)
		return 0;
	lb_zone_list_exit();
	return -ENOMEM;
}

void lb_zone_list_exit(void)
{
	struct lb_zone *zone, *next;

	class_interface_unregister(&lb_zone_interface);
	cancel_work_sync(&lb_zone_work);
	lb_catch_up(NULL);
	list_for_each_entry_safe(zone, next, &lb_zones, node)
		kfree(zone);
}
