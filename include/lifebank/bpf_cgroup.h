/* SPDX-License-Identifier: GPL-2.0 */
/* The maps that `lifebank bpf attach --cgroups` pins. */
#ifndef _LIFEBANK_BPF_CGROUP_H
#define _LIFEBANK_BPF_CGROUP_H

#ifndef __VMLINUX_H__
#include <linux/types.h>
#endif

/* A hash from a cgroup v2 id, a __u64, to struct lifebank_charge. */
#define LIFEBANK_CGROUPS_PIN	"/sys/fs/bpf/lifebank/cgroups"
/* An array of one struct lifebank_totals. */
#define LIFEBANK_TOTALS_PIN	"/sys/fs/bpf/lifebank/cgroup_totals"

/**
 * struct lifebank_charge - what a cgroup's own tasks have cost
 * @wear_ns: the age that they added, summed over the cores
 * @cpu_ns: the time that they ran
 *
 * A cgroup that is removed leaves its charge to its parent.
 */
struct lifebank_charge {
	__u64 wear_ns;
	__u64 cpu_ns;
};

/**
 * struct lifebank_totals - the wear that no cgroup was charged with
 * @since_ns: when counting began, on CLOCK_MONOTONIC; 0 before the first sample
 * @idle_wear_ns: the age that cores added while they were idle
 * @unattributed: interrupts on idle cores, and cgroups that found no room
 */
struct lifebank_totals {
	__u64 since_ns;
	__u64 idle_wear_ns;
	struct lifebank_charge unattributed;
};

#endif
