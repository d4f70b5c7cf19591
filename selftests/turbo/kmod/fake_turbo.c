// SPDX-License-Identifier: GPL-2.0
/* The real turbo.c, asking registers and CPPC tables that are module parameters. */
#include <linux/module.h>

#include "compat.h"

#ifdef CONFIG_X86
#include <acpi/cppc_acpi.h>

static struct cpuinfo_x86 fake_cpu;
static struct cppc_perf_caps fake_caps;
static u64 hwp_capabilities, platform_info, turbo_ratios;
static u32 amd_numerator;

module_param_named(vendor, fake_cpu.x86_vendor, byte, 0444);
module_param_named(nominal_mhz, fake_caps.nominal_freq, uint, 0444);
module_param_named(nominal_perf, fake_caps.nominal_perf, uint, 0444);
module_param_named(highest_perf, fake_caps.highest_perf, uint, 0444);
module_param(hwp_capabilities, ullong, 0444);
module_param(platform_info, ullong, 0444);
module_param(turbo_ratios, ullong, 0444);
module_param(amd_numerator, uint, 0444);

/* A register that the test did not set faults. */
static int fake_msr(unsigned int cpu, u32 address, u64 *value)
{
	*value = address == 0x771 ? hwp_capabilities : address == 0xce ? platform_info :
		 address == 0x1ad ? turbo_ratios : 0;
	return *value ? 0 : -EIO;
}

static int fake_cppc(int cpu, struct cppc_perf_caps *caps)
{
	*caps = fake_caps;
	return caps->nominal_perf ? 0 : -ENODEV;
}

static int fake_numerator(unsigned int cpu, u64 *numerator)
{
	*numerator = amd_numerator;
	return 0;
}

#undef rdmsrq_safe_on_cpu
#define rdmsrq_safe_on_cpu		fake_msr
#define cppc_get_perf_caps		fake_cppc
#define amd_get_boost_ratio_numerator	fake_numerator
#define boot_cpu_data			fake_cpu
#endif

#include "turbo.c"
