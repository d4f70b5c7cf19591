/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every difference between kernels. The sources use the newest names, and this
 * file supplies them to older kernels. What a kernel has comes from probes.h.
 */
#ifndef _LIFEBANK_COMPAT_H
#define _LIFEBANK_COMPAT_H

#include <linux/cpu.h>
#include <linux/cpufreq.h>
#include <linux/device.h>
#include <linux/sched/isolation.h>
#include <linux/sysfs.h>
#include <linux/thermal.h>
#include <linux/timer.h>
#include <linux/topology.h>

#include "probed.h"

#ifndef LB_HAVE_COMPILER
#error "no probe of this kernel's headers compiles: see COMPILER.probe.log"
#endif

#ifndef LB_HAVE_HK_TYPE
#define HK_TYPE_TIMER			HK_FLAG_TIMER
#define HK_TYPE_DOMAIN			HK_FLAG_DOMAIN
#endif

#ifndef topology_cluster_id
#define topology_cluster_id(cpu)	((void)(cpu), -1)
#endif

#ifdef LB_HAVE_DEL_TIMER_SYNC
#define timer_delete_sync		del_timer_sync
#endif

#ifndef LB_HAVE_BUS_GET_DEV_ROOT
#define bus_get_dev_root(bus)		get_device((bus)->dev_root)
#endif

#ifdef LB_HAVE_PLAIN_CLASS_CALLBACK
#define LB_CLASS_CALLBACK(name)		name(struct device *dev)
#else
#define LB_CLASS_CALLBACK(name)		name(struct device *dev, struct class_interface *unused)
#endif

#ifndef LB_HAVE_ZONE_TYPE
#define thermal_zone_device_type(tz)	((const char *)(tz)->type)
#endif

#ifndef LB_HAVE_ZONE_DEVICE
#define thermal_zone_device(tz)		(&(tz)->device)
#endif

#ifndef LB_HAVE_TRIPLESS_ZONE
#define thermal_tripless_zone_device_register(type, data, ops, params) \
	thermal_zone_device_register(type, 0, 0, data, ops, params, 0, 0)
#endif

/* Whether each policy has a boost switch of its own. It needs the machine's on as well. */
#ifdef LB_HAVE_POLICY_BOOST
#define LB_POLICY_BOOST true
#else
#define LB_POLICY_BOOST false
#endif

static inline bool lb_policy_boost_enabled(const struct cpufreq_policy *policy)
{
#ifdef LB_HAVE_POLICY_BOOST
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

/*
 * From 6.2, a zone that we hold a reference to is safe to read after its removal,
 * and its lock may be held while that is announced. The accessor came later.
 */
#if defined(LB_HAVE_ZONE_TYPE) || defined(LB_EARLY_ZONE_LOCK)
#define LB_ZONES_OUTLIVE_REMOVAL true
#else
#define LB_ZONES_OUTLIVE_REMOVAL false
#endif
#define LB_ZONES_USABLE IS_ENABLED(CONFIG_THERMAL)

#ifdef LB_HAVE_CONST_BIN_ATTRIBUTE
#define LB_BIN_CONST const
#else
#define LB_BIN_CONST
#endif

#ifndef timer_container_of
#define timer_container_of from_timer
#endif

#ifdef CONFIG_X86
#include <asm/msr.h>

#ifdef LB_HAVE_AMD_NODE_HEADER
#include <asm/amd/node.h>
#else
#include <asm/amd_nb.h>
#endif

#ifndef LB_HAVE_RDMSRQ
#define rdmsrq_safe rdmsrl_safe
#define rdmsrq_safe_on_cpu rdmsrl_safe_on_cpu
#endif

#ifndef LB_HAVE_AMD_BOOST_RATIO
static inline int amd_get_boost_ratio_numerator(unsigned int cpu, u64 *highest_perf)
{
#ifdef LB_HAVE_AMD_HIGHEST_PERF
	*highest_perf = min_t(u64, *highest_perf, amd_get_highest_perf());
	return 0;
#else
	return -ENODEV;
#endif
}
#endif

#ifndef topology_amd_node_id
#define topology_amd_node_id topology_die_id
#endif
#endif /* CONFIG_X86 */

#endif
