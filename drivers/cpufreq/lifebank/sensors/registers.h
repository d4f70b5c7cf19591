/* SPDX-License-Identifier: GPL-2.0 */
/* All that we ask of x86 hardware. A test build replaces registers.c, and nothing else. */
#ifndef _LIFEBANK_REGISTERS_H
#define _LIFEBANK_REGISTERS_H

#include <linux/types.h>

/**
 * struct lb_processor - what the boot CPU says of itself
 * @intel: its vendor is Intel
 * @amd: its vendor is AMD or Hygon, and it is no virtual machine's
 * @family: as CPUID gives it
 * @model: the same
 * @name: its brand string
 * @has_core_temp: each core has a digital thermal sensor
 * @has_package_temp: so has each package
 * @has_counters: APERF and MPERF exist
 * @base_khz: the frequency at which MPERF counts
 */
struct lb_processor {
	bool intel;
	bool amd;
	unsigned int family;
	unsigned int model;
	const char *name;
	bool has_core_temp;
	bool has_package_temp;
	bool has_counters;
	unsigned int base_khz;
};

struct lb_processor lb_processor(void);

/* Read a register of the calling CPU. Returns 0 or an error, and never faults. */
int lb_read_msr(u32 address, u64 *value);

/* Numbers from 0 the dies, each of which has a "package" register of its own. */
unsigned int lb_intel_die(unsigned int cpu);

/* Read a register of an AMD node's management network. Sleeps. */
int lb_read_smn(unsigned int node, u32 address, u32 *value);
unsigned int lb_amd_node(unsigned int cpu);

#endif
