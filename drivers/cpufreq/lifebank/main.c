// SPDX-License-Identifier: GPL-2.0
/*
 * lifebank: count each core's wear, and spend the life that cool hours save.
 *
 *	sensors -> sample -> wear -> bank -> policy -> cap -> cpufreq
 *
 * Selecting the governor loads this module with policy->rwsem held, so nothing
 * on the way in may wait for that lock.
 */
#include "lifebank.h"

#include <linux/module.h>

DEFINE_MUTEX(lb_lock);	/* see lifebank.h */
struct lb_config lb_config;
LIST_HEAD(lb_cores);
struct lb_cpu __percpu *lb_cpus;

static int lb_state_init(void)
{
	struct lb_settings settings;
	unsigned int id;

	lb_cpus = alloc_percpu(struct lb_cpu);
	if (!lb_cpus)
		return -ENOMEM;
	for_each_possible_cpu(id)
		lb_cpu(id)->id = id;

	lb_settings_init(&settings);
	lb_config_build(&lb_config, &settings);
	return 0;
}

static void lb_state_exit(void)
{
	free_percpu(lb_cpus);
}

/*
 * Each part may use those above it. A module offers the governor last, when
 * nothing can fail any more. Built in, it may be the default one, and must be
 * there for the earliest driver; it then follows demand until the rest starts.
 */
static const struct {
	int (*init)(void);
	void (*exit)(void);
} lb_parts[] = {
	{ lb_state_init, lb_state_exit },
#ifndef MODULE
	{ lb_governor_init, lb_governor_exit },
#endif
	{ lb_sensors_init, lb_sensors_exit },
	{ lb_cores_init, lb_cores_exit },
	{ lb_domains_init, lb_domains_exit },
	{ lb_sampler_init, lb_sampler_exit },
	{ lb_sysfs_cores_init, lb_sysfs_cores_exit },
	{ lb_sysfs_settings_init, lb_sysfs_settings_exit },
	{ lb_switches_init, lb_switches_exit },
#ifdef MODULE
	{ lb_governor_init, lb_governor_exit },
#endif
};

#define LB_EARLY_PARTS 2

static int lb_started;

static void lb_stop_down_to(int count)
{
	while (lb_started > count)
		lb_parts[--lb_started].exit();
}

static int __init lb_start_up_to(int count)
{
	int before = lb_started, error = 0;

	while (lb_started < count && !error) {
		error = lb_parts[lb_started].init();
		lb_started += !error;
	}
	if (error)
		lb_stop_down_to(before);
	return error;
}

#ifndef MODULE
static int __init lb_early_init(void)
{
	return lb_start_up_to(LB_EARLY_PARTS);
}
core_initcall(lb_early_init);
#endif

static int __init lb_init(void)
{
	return lb_start_up_to(ARRAY_SIZE(lb_parts));
}
module_init(lb_init);

static void __exit lb_exit(void)
{
	lb_stop_down_to(0);
}
module_exit(lb_exit);

MODULE_DESCRIPTION("cpufreq governor that banks and spends processor lifetime");
MODULE_LICENSE("GPL");
