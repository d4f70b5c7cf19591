// SPDX-License-Identifier: GPL-2.0
/*
 * The registers of a server's processor that QEMU lacks: P-state control, the
 * turbo switch's effect, and APERF and MPERF. This claims the features, and stands
 * in for the MSR instructions as a hypervisor would. Only modules that are loaded
 * later see that, since the kernel's own calls were patched at boot. So the
 * scheduler has no frequency invariance, and this module can never be unloaded.
 */
#include <linux/cpuhotplug.h>
#include <linux/io.h>
#include <linux/module.h>
#include <linux/timekeeping.h>

#include <asm/msr.h>
#include <asm/processor.h>
#include <asm/tsc.h>

#include "compat.h"
#include "wires.h"

#if defined(CONFIG_PARAVIRT_XXL) && LINUX_BEFORE(6, 16)

/* Besides the test's load, the counters see a CPU awake for one part in this many. */
#define IDLE_PARTS 1024

struct registers {
	u32 pstate_mhz;
	bool no_turbo;
	u64 read_ns, awake_ns, awake_cycles;
};

static DEFINE_PER_CPU(struct registers, registers);
static struct board_wires *wires;
static struct pv_cpu_ops real;

static void set_clock(struct registers *own)
{
	struct board_cpu *cpu = &wires->cpu[raw_smp_processor_id()];
	u32 khz = own->pstate_mhz * 1000;

	cpu->khz = khz == wires->base_khz && !own->no_turbo ? cpu->top_khz : khz;
}

static void write_msr(unsigned int msr, unsigned int low, unsigned int high)
{
	struct registers *own = raw_cpu_ptr(&registers);

	if (msr == MSR_IA32_PERF_CTL) {
		own->pstate_mhz = low;
		set_clock(own);
		return;
	}
	if (msr == MSR_IA32_MISC_ENABLE) {
		own->no_turbo = ((u64)high << 32) & MSR_IA32_MISC_ENABLE_TURBO_DISABLE;
		set_clock(own);
	}
	real.write_msr(msr, low, high);
}

static u64 read_msr(unsigned int msr)
{
	return msr == MSR_IA32_PERF_CTL ? raw_cpu_read(registers.pstate_mhz) : real.read_msr(msr);
}

static u64 read_counter(unsigned int msr)
{
	struct registers *own = raw_cpu_ptr(&registers);
	unsigned int cpu = raw_smp_processor_id();
	u64 now_ns = ktime_get_mono_fast_ns(), awake_ns = (now_ns - own->read_ns) / IDLE_PARTS;

	own->read_ns = now_ns;
	own->awake_ns += awake_ns;
	own->awake_cycles += awake_ns * board_core_khz(wires, cpu) / NSEC_PER_MSEC;
	if (msr == MSR_IA32_APERF)
		return wires->cpu[cpu].cycles + own->awake_cycles;
	return mul_u64_u32_div(wires->cpu[cpu].busy_ns + own->awake_ns, wires->base_khz,
			       NSEC_PER_MSEC);
}

static u64 read_msr_safe(unsigned int msr, int *error)
{
	if (msr != MSR_IA32_APERF && msr != MSR_IA32_MPERF)
		return real.read_msr_safe(msr, error);
	*error = 0;
	return read_counter(msr);
}

/* A CPU that comes online is identified afresh, and the boot CPU loses what that one lacks. */
static int claim_features(unsigned int cpu)
{
	static const int features[] = { X86_FEATURE_EST, X86_FEATURE_IDA, X86_FEATURE_APERFMPERF };
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(features); i++) {
		set_cpu_cap(&cpu_data(cpu), features[i]);
		set_cpu_cap(&boot_cpu_data, features[i]);
	}
	return 0;
}

static int __init msrs_init(void)
{
	unsigned int cpu;
	int state;

	wires = memremap(BOARD_ADDRESS, sizeof(*wires), MEMREMAP_WB);
	if (!wires)
		return -ENOMEM;
	state = cpuhp_setup_state(CPUHP_AP_ONLINE_DYN, "lifebank_msrs", claim_features, NULL);
	if (state < 0)
		return state;
	for_each_possible_cpu(cpu)
		per_cpu(registers, cpu).pstate_mhz = wires->base_khz / 1000;
	cpu_khz = wires->base_khz;
	real = pv_ops.cpu;
	pv_ops.cpu.write_msr = write_msr;
	pv_ops.cpu.read_msr = read_msr;
	pv_ops.cpu.read_msr_safe = read_msr_safe;
	return 0;
}

#else

static int __init msrs_init(void)
{
	return -ENODEV;
}

#endif
module_init(msrs_init);

MODULE_DESCRIPTION("P-state, turbo and frequency registers for lifebank's test board");
MODULE_LICENSE("GPL");
