/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every difference between kernels. The sources use the newest names, and this
 * file supplies them to older kernels. Distributions backport, so a feature is
 * probed for wherever the preprocessor can see it.
 */
#ifndef _LIFEBANK_COMPAT_H
#define _LIFEBANK_COMPAT_H

#include <acpi/cppc_acpi.h>
#include <linux/cpu.h>
#include <linux/cpufreq.h>
#include <linux/device.h>
#include <linux/sysfs.h>
#include <linux/thermal.h>
#include <linux/timer.h>
#include <linux/topology.h>
#include <linux/version.h>

#define LB_BEFORE(major, minor) \
	(LINUX_VERSION_MAJOR * 1000 + LINUX_VERSION_PATCHLEVEL < (major) * 1000 + (minor))

#if LB_BEFORE(6, 1)
#error "lifebank needs Linux 6.1 or later"
#endif

#if LB_BEFORE(6, 2)
#define timer_delete_sync		del_timer_sync
#endif

#if LB_BEFORE(6, 3)
#define bus_get_dev_root(bus)		get_device((bus)->dev_root)
#endif

#if LB_BEFORE(6, 4)
#define thermal_zone_device_type(tz)	((const char *)(tz)->type)
#define LB_CLASS_CALLBACK(name)		name(struct device *dev, struct class_interface *unused)
#else
#define LB_CLASS_CALLBACK(name)		name(struct device *dev)
#endif

#if LB_BEFORE(6, 5)
#define thermal_zone_device(tz)		(&(tz)->device)
#endif

#if LB_BEFORE(6, 6)
#define thermal_tripless_zone_device_register(type, data, ops, params) \
	thermal_zone_device_register(type, 0, 0, data, ops, params, 0, 0)
#endif

/* Whether each policy has a boost switch of its own. It needs the machine's on as well. */
#define LB_POLICY_BOOST (!LB_BEFORE(6, 6))

static inline bool lb_policy_boost_enabled(const struct cpufreq_policy *policy)
{
#if LB_POLICY_BOOST
	if (!READ_ONCE(policy->boost_enabled))
		return false;
#endif
	return cpufreq_boost_enabled();
}

/* The request behind scaling_max_freq: once a pointer, now a part of the policy. */
static inline struct freq_qos_request *lb_user_max_request(struct cpufreq_policy *policy)
{
	return __builtin_choose_expr(__same_type(policy->max_freq_req, struct freq_qos_request *),
				     policy->max_freq_req, &policy->max_freq_req);
}

/* 6.2 to 6.7 hold a zone's lock while they announce its removal, which would deadlock with ours. */
#define LB_ZONES_USABLE (IS_ENABLED(CONFIG_THERMAL) && (LB_BEFORE(6, 2) || !LB_BEFORE(6, 8)))

#if LB_BEFORE(6, 16)
#define LB_BIN_CONST
#else
#define LB_BIN_CONST const
#endif

#ifndef timer_container_of
#define timer_container_of from_timer
#endif

#ifdef CONFIG_X86
#include <asm/msr.h>

#if LB_BEFORE(6, 16)
#include <asm/amd_nb.h>
#define rdmsrq_safe rdmsrl_safe
#define rdmsrq_safe_on_cpu rdmsrl_safe_on_cpu
#else
#include <asm/amd/node.h>
#endif

#if LB_BEFORE(6, 12)
static inline int amd_get_boost_ratio_numerator(unsigned int cpu, u64 *highest_perf)
{
	*highest_perf = min_t(u64, *highest_perf, amd_get_highest_perf());
	return 0;
}
#endif

#ifndef topology_amd_node_id
#define topology_amd_node_id topology_die_id
#endif
#endif /* CONFIG_X86 */

#endif
