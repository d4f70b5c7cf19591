/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the tracepoint lifebank_sample(unsigned int cpu, const struct
 * lifebank_core *core) carries, and the map "cores" holds for each CPU.
 * Fields are only ever added, in place of @reserved.
 */
#ifndef _LIFEBANK_BPF_H
#define _LIFEBANK_BPF_H

#ifndef __VMLINUX_H__
#include <linux/types.h>
#endif

/* An array from a CPU number, a __u32, to struct lifebank_core. */
#define LIFEBANK_CORES_PIN "/sys/fs/bpf/lifebank/cores"

/* As the sysfs file "state" names them. */
enum lifebank_state {
	LIFEBANK_OFFLINE,
	LIFEBANK_BLIND,
	LIFEBANK_CAP_IGNORED,
	LIFEBANK_OVERSPENDING,
	LIFEBANK_IN_DEBT,
	LIFEBANK_CAPPED,
	LIFEBANK_SPENDING,
	LIFEBANK_BANKING,
};

/* In place of the temperature of a blind or offline core. */
#define LIFEBANK_NO_TEMP (-0x7fffffff - 1)

/**
 * struct lifebank_core - a physical core's account; SMT siblings show the same
 * @balance_ns: life in hand
 * @age_ns: life used
 * @blind_ns: time without a believable temperature
 * @rate_ppm: the rate of wear in the last sample
 * @time_ns: CLOCK_MONOTONIC at that sample; 0 for a CPU without an account
 * @temp_mc: its temperature
 * @freq_khz: its frequency
 * @busy_ppm: its share of time not idle
 * @cap_khz: the highest frequency allowed
 * @state: an enum lifebank_state
 * @first_cpu: the lowest-numbered CPU of the core
 * @worn_ns: the age added since the module loaded; restoring a ledger leaves it
 * @idle_rate_ppm: what @rate_ppm would have been with the core idle
 * @reserved: zeros
 */
struct lifebank_core {
	__s64 balance_ns;
	__u64 age_ns;
	__u64 blind_ns;
	__u64 rate_ppm;
	__u64 time_ns;
	__s32 temp_mc;
	__u32 freq_khz;
	__u32 busy_ppm;
	__u32 cap_khz;
	__u32 state;
	__u32 first_cpu;
	__u64 worn_ns;
	__u64 idle_rate_ppm;
	__u64 reserved[6];
};

#endif
