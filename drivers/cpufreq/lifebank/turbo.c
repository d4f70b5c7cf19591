// SPDX-License-Identifier: GPL-2.0
/*
 * Ask a processor for its turbo range. Most drivers show only the end that the
 * boost switch has chosen, and the qualification frequency must not depend on that.
 */
#include "boost.h"
#include "compat.h"

#ifdef CONFIG_ACPI_CPPC_LIB
#include <acpi/cppc_acpi.h>

/* By the sums of acpi-cpufreq, so that the two agree to the last digit. */
static struct lb_turbo lb_cppc_turbo(const struct cppc_perf_caps *caps, u64 highest_perf)
{
	u32 base_khz = caps->nominal_freq * 1000;
	u64 ratio = div_u64(highest_perf << SCHED_CAPACITY_SHIFT, caps->nominal_perf);

	return (struct lb_turbo){ base_khz, base_khz * ratio >> SCHED_CAPACITY_SHIFT };
}

#ifdef CONFIG_X86
#define LB_BUS_KHZ 100000

static u32 lb_intel_khz(u32 level, u32 level_khz)
{
	return DIV_ROUND_CLOSEST(level * level_khz, LB_BUS_KHZ) * LB_BUS_KHZ;
}

/* A level is one step of the bus, but less on a hybrid's big cores. Only CPPC says how much. */
static struct lb_turbo lb_intel_turbo(unsigned int cpu, const struct cppc_perf_caps *caps)
{
	u32 level_khz = caps ? caps->nominal_freq * 1000 / caps->nominal_perf : LB_BUS_KHZ;
	u64 levels, platform, ratios;

	/* This faults unless hardware P-states are enabled. */
	if (!rdmsrq_safe_on_cpu(cpu, MSR_HWP_CAPABILITIES, &levels) && levels)
		return (struct lb_turbo){ lb_intel_khz(HWP_GUARANTEED_PERF(levels), level_khz),
					  lb_intel_khz(HWP_HIGHEST_PERF(levels), level_khz) };

	if (rdmsrq_safe_on_cpu(cpu, MSR_PLATFORM_INFO, &platform) ||
	    rdmsrq_safe_on_cpu(cpu, MSR_TURBO_RATIO_LIMIT, &ratios))
		return (struct lb_turbo){ };
	return (struct lb_turbo){ (u8)(platform >> 8) * LB_BUS_KHZ, (u8)ratios * LB_BUS_KHZ, true };
}
#endif

/* This interrupts @cpu, so it is for when a policy appears. */
struct lb_turbo lb_turbo_ask(unsigned int cpu)
{
	struct cppc_perf_caps caps = { };
	bool has_cppc = !cppc_get_perf_caps(cpu, &caps) && caps.nominal_freq && caps.nominal_perf;
	u64 highest_perf = caps.highest_perf;

#ifdef CONFIG_X86
	if (boot_cpu_data.x86_vendor == X86_VENDOR_INTEL)
		return lb_intel_turbo(cpu, has_cppc ? &caps : NULL);

	/* Where AMD ranks its cores, the highest level is a rank and not a speed. */
	if (has_cppc && boot_cpu_data.x86_vendor == X86_VENDOR_AMD &&
	    amd_get_boost_ratio_numerator(cpu, &highest_perf))
		has_cppc = false;
#endif
	return has_cppc ? lb_cppc_turbo(&caps, highest_perf) : (struct lb_turbo){ };
}

#else

struct lb_turbo lb_turbo_ask(unsigned int cpu)
{
	return (struct lb_turbo){ };
}

#endif /* CONFIG_ACPI_CPPC_LIB */
