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

/* Each part may use those above it. */
static const struct {
	int (*init)(void);
	void (*exit)(void);
} lb_parts[] = {
	{ lb_state_init, lb_state_exit },
	{ lb_sensors_init, lb_sensors_exit },
	{ lb_cores_init, lb_cores_exit },
	{ lb_domains_init, lb_domains_exit },
	{ lb_sampler_init, lb_sampler_exit },
	{ lb_sysfs_cores_init, lb_sysfs_cores_exit },
	{ lb_sysfs_settings_init, lb_sysfs_settings_exit },
	{ lb_switches_init, lb_switches_exit },
	{ lb_governor_init, lb_governor_exit },
};

static void lb_unwind(int count)
{
	while (count--)
		lb_parts[count].exit();
}

static int __init lb_init(void)
{
	int i, error;

	for (i = 0; i < ARRAY_SIZE(lb_parts); i++) {
		error = lb_parts[i].init();
		if (error) {
			lb_unwind(i);
			return error;
		}
	}
	return 0;
}

static void __exit lb_exit(void)
{
	lb_unwind(ARRAY_SIZE(lb_parts));
}

module_init(lb_init);
module_exit(lb_exit);

MODULE_DESCRIPTION("cpufreq governor that banks and spends processor lifetime");
MODULE_LICENSE("GPL");
