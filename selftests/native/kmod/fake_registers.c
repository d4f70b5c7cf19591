// SPDX-License-Identifier: GPL-2.0
/* Stands in for sensors/registers.c: a processor of four CPUs, made of module parameters. */
#include <linux/module.h>
#include <linux/smp.h>
#include <linux/timekeeping.h>

#include "lifebank.h"
#include "sensors/registers.h"

#define CPUS		4
#define NODES		2
#define DIES		16
#define BASE_KHZ	2000000

static char *vendor = "intel";
static char *name = "";
static unsigned int family, model;
module_param(vendor, charp, 0444);
module_param(name, charp, 0444);
module_param(family, uint, 0444);
module_param(model, uint, 0444);

/* A register that is 0 fails to read. Without a frequency there are no counters. */
static unsigned long target, package_status[CPUS], perf_status, status[CPUS];
static unsigned int khz[CPUS], polls[CPUS];
module_param(target, ulong, 0644);
module_param_array(package_status, ulong, NULL, 0644);
module_param(perf_status, ulong, 0644);
module_param_array(status, ulong, NULL, 0644);
module_param_array(khz, uint, NULL, 0644);
module_param_array(polls, uint, NULL, 0444);

/* Each CPU's Intel die, which picks its package_status. */
static unsigned int die_of[CPUS];
module_param_array(die_of, uint, NULL, 0444);

/* CPUs 0 and 1 are on node 0, which alone has die sensors. */
static unsigned int tctl[NODES], tccd_address, tccd[DIES];
module_param_array(tctl, uint, NULL, 0644);
module_param(tccd_address, uint, 0444);
module_param_array(tccd, uint, NULL, 0644);

/* An idle CPU wakes now and then, for the kernel's own reasons. One named here is never polled. */
static int put_to_sleep(const char *text, const struct kernel_param *param)
{
	unsigned int cpu;

	if (kstrtouint(text, 10, &cpu) || cpu >= CPUS)
		return -EINVAL;
	lb_poll_stop(cpu);
	return 0;
}
module_param_call(asleep, put_to_sleep, NULL, NULL, 0200);

struct lb_processor lb_processor(void)
{
	bool intel = !strcmp(vendor, "intel");

	return (struct lb_processor){
		.intel = intel, .amd = !intel, .family = family, .model = model, .name = name,
		.has_core_temp = intel, .has_package_temp = intel,
		.has_counters = khz[0], .base_khz = BASE_KHZ,
	};
}

/* APERF is read first, so it moves both counters on. */
static u64 counter(unsigned int cpu, bool delivered)
{
	static u64 aperf[CPUS], mperf[CPUS], last_us[CPUS];
	u64 now_us = ktime_to_us(ktime_get());

	if (!delivered)
		return mperf[cpu];
	aperf[cpu] += (now_us - last_us[cpu]) * (khz[cpu] / 1000);
	mperf[cpu] += (now_us - last_us[cpu]) * (BASE_KHZ / 1000);
	last_us[cpu] = now_us;
	return aperf[cpu];
}

unsigned int lb_intel_die(unsigned int cpu)
{
	return die_of[cpu % CPUS] % CPUS;
}

/* The addresses are spelled out, so that the module's choice of register is tested too. */
int lb_read_msr(u32 address, u64 *value)
{
	unsigned int cpu = raw_smp_processor_id() % CPUS;

	switch (address) {
	case 0xe7:
	case 0xe8:
		*value = counter(cpu, address == 0xe8);
		return 0;
	case 0x198:
		*value = perf_status;
		break;
	case 0x19c:
		polls[cpu]++;
		*value = status[cpu];
		break;
	case 0x1a2:
		*value = target;
		break;
	case 0x1b1:
		*value = package_status[lb_intel_die(cpu)];
		break;
	default:
		*value = 0;
	}
	return *value ? 0 : -EIO;
}

int lb_read_smn(unsigned int node, u32 address, u32 *value)
{
	u32 die = (address - tccd_address) / 4;

	might_sleep();
	if (address == 0x59800)
		*value = tctl[node];
	else
		*value = !node && die < DIES ? tccd[die] : U32_MAX;
	return *value ? 0 : -ENODEV;
}

unsigned int lb_amd_node(unsigned int cpu)
{
	return cpu / 2 % NODES;
}
