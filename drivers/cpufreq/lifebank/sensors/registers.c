// SPDX-License-Identifier: GPL-2.0
/* The real x86 hardware behind registers.h. */
#include "compat.h"
#include "registers.h"

#include <asm/cpufeature.h>
#include <asm/tsc.h>

struct lb_processor lb_processor(void)
{
	u8 vendor = boot_cpu_data.x86_vendor;
	bool amd = vendor == X86_VENDOR_AMD || vendor == X86_VENDOR_HYGON;

	return (struct lb_processor){
		.intel			= vendor == X86_VENDOR_INTEL,
		.amd			= amd && !boot_cpu_has(X86_FEATURE_HYPERVISOR),
		.family			= boot_cpu_data.x86,
		.model			= boot_cpu_data.x86_model,
		.name			= boot_cpu_data.x86_model_id,
		.has_core_temp		= boot_cpu_has(X86_FEATURE_DTHERM),
		.has_package_temp	= boot_cpu_has(X86_FEATURE_PTS),
		.has_counters		= boot_cpu_has(X86_FEATURE_APERFMPERF),
		.base_khz		= cpu_khz,
	};
}

int lb_read_msr(u32 address, u64 *value)
{
	return rdmsrq_safe(address, value);
}

unsigned int lb_intel_die(unsigned int cpu)
{
	return topology_logical_die_id(cpu);
}

int lb_read_smn(unsigned int node, u32 address, u32 *value)
{
#ifdef CONFIG_AMD_NB
	return amd_smn_read(node, address, value);
#else
	return -ENODEV;
#endif
}

unsigned int lb_amd_node(unsigned int cpu)
{
	return topology_amd_node_id(cpu);
}
