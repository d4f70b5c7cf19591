/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Questions to the target's headers, since distributions backport too much for a
 * version to answer them. Kbuild compiles this file once for each LB_PROBE_NAME,
 * and defines LB_HAVE_NAME for compat.h where that succeeds. Each has the release
 * of mainline Linux in which its answer turned to yes.
 */
#include <linux/kernel.h>

extern void *any;

#define LB_PROBE(use) extern char lb_probe[sizeof(use)]

#ifdef LB_PROBE_COMPILER		/* always; or no answer can be trusted */
#include <linux/cpufreq.h>
LB_PROBE(((struct cpufreq_policy *)any)->cur);
#endif

#ifdef LB_PROBE_AMD_HIGHEST_PERF	/* 5.13, until 6.12 */
#include <asm/processor.h>
LB_PROBE(amd_get_highest_perf());
#endif

#ifdef LB_PROBE_HK_TYPE			/* 5.18 */
#include <linux/sched/isolation.h>
LB_PROBE(HK_TYPE_TIMER);
#endif

#ifdef LB_PROBE_DEL_TIMER_SYNC		/* always, until 6.15 */
#include <linux/timer.h>
LB_PROBE(del_timer_sync(any));
#endif

#ifdef LB_PROBE_BUS_GET_DEV_ROOT	/* 6.3 */
#include <linux/device.h>
LB_PROBE(bus_get_dev_root(any));
#endif

#ifdef LB_PROBE_PLAIN_CLASS_CALLBACK	/* 6.4 */
#include <linux/device.h>
LB_PROBE(((struct class_interface *)any)->add_dev(NULL));
#endif

#ifdef LB_PROBE_ZONE_TYPE		/* 6.4 */
#include <linux/thermal.h>
LB_PROBE(thermal_zone_device_type(any));
#endif

#ifdef LB_PROBE_ZONE_DEVICE		/* 6.5 */
#include <linux/thermal.h>
LB_PROBE(thermal_zone_device(any));
#endif

#ifdef LB_PROBE_TRIPLESS_ZONE		/* 6.6 */
#include <linux/thermal.h>
LB_PROBE(thermal_tripless_zone_device_register(any, NULL, NULL, NULL));
#endif

#ifdef LB_PROBE_POLICY_BOOST		/* 6.6 */
#include <linux/cpufreq.h>
LB_PROBE(((struct cpufreq_policy *)any)->boost_enabled);
#endif

#ifdef LB_PROBE_AMD_BOOST_RATIO		/* 6.12 */
#include <acpi/cppc_acpi.h>
LB_PROBE(amd_get_boost_ratio_numerator(0, any));
#endif

#ifdef LB_PROBE_CONST_BIN_ATTRIBUTE	/* 6.16 */
#include <linux/sysfs.h>
static_assert(__same_type(((struct bin_attribute *)any)->read,
			  ssize_t (*)(struct file *, struct kobject *, const struct bin_attribute *,
				      char *, loff_t, size_t)));
#endif

#ifdef LB_PROBE_RDMSRQ			/* 6.16 */
#include <asm/msr.h>
LB_PROBE(rdmsrq_safe_on_cpu(0, 0, any));
#endif

#ifdef LB_PROBE_AMD_NODE_HEADER		/* 6.16 */
#include <asm/amd/node.h>
LB_PROBE(amd_smn_read(0, 0, any));
#endif
