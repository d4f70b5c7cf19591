/* SPDX-License-Identifier: GPL-2.0 */
/* What a thermal zone's type says about the thing that it measures. Pure, so tested on the host. */
#ifndef _LIFEBANK_ZONE_NAMES_H
#define _LIFEBANK_ZONE_NAMES_H

#ifdef __KERNEL__
#include <linux/string.h>
#else
#include <string.h>
#endif

#include <lifebank/types.h>

/* The nth zone of this type is the nth package's. */
#define LB_PACKAGE_ZONE "x86_pkg_temp"

static inline bool lb_type_mentions(const char *type, const char *const *words)
{
	while (*words && !strstr(type, *words))
		words++;
	return *words;
}

/* Something other than the processor, so no use even if it is the only zone. */
static inline bool lb_type_is_foreign(const char *type)
{
	static const char *const words[] = {
		"gpu", "GPU", "wifi", "wlan", "bat", "charger", "pmic", "nvme", "pch_", "ddr", NULL
	};

	return lb_type_mentions(type, words);
}

static inline bool lb_type_is_of_cpus(const char *type)
{
	static const char *const words[] = {
		"cpu", "CPU", "core", "cluster", "big", "little", LB_PACKAGE_ZONE, NULL
	};

	return lb_type_mentions(type, words) && !lb_type_is_foreign(type);
}

/* N for "cpuN", "cpuN-thermal", "cpuN_top" and the like, else -1. */
static inline int lb_type_cpu(const char *type)
{
	const char *digits = type + 3, *end = digits;
	int cpu = 0;

	if (strncmp(type, "cpu", 3))
		return -1;
	for (; *end >= '0' && *end <= '9' && end - digits < 5; end++)
		cpu = 10 * cpu + *end - '0';
	return end > digits && (!*end || *end == '-' || *end == '_') ? cpu : -1;
}

#endif
