// SPDX-License-Identifier: GPL-2.0
/* How busy a core has been, and at what frequency, without disturbing it. */
#include "lifebank.h"

#include <linux/math64.h>

#define LB_IDLE_SURPLUS_US	(50 * USEC_PER_MSEC)

/* Asking for the wall time too would write to the other CPU's statistics on 6.1. */
static u64 lb_idle_us(const struct lb_cpu *cpu)
{
	return get_cpu_idle_time(cpu->id, NULL, 0);
}

void lb_activity_restart(struct lb_cpu *cpu)
{
	cpu->idle_us = lb_idle_us(cpu);
	cpu->delivered_khz = 0;
	lb_poll_forget(cpu->id);
}

/*
 * Idle time can step back, or be ahead by a tick or by a delay in reading it,
 * and later samples make up for that. A larger surplus is time that the kernel
 * counted twice, and would hide later work.
 */
static u32 lb_take_idle_ppm(struct lb_cpu *cpu, u64 dt_ns)
{
	s64 dt_us = DIV_ROUND_UP_ULL(dt_ns, NSEC_PER_USEC);
	s64 new_us = lb_idle_us(cpu) - cpu->idle_us;
	s64 idle_us = clamp_t(s64, new_us, 0, dt_us);

	cpu->idle_us += max_t(s64, idle_us, new_us - LB_IDLE_SURPLUS_US);
	return dt_us ? div64_u64(idle_us * LB_PPM, dt_us) : LB_PPM;
}

static u32 lb_frequency_khz(struct lb_cpu *cpu)
{
	struct cpufreq_policy *policy;
	u32 khz;

	/* An idle CPU's counters stand still, and so does our figure. */
	cpu->delivered_khz = lb_poll_take_khz(cpu->id) ?: cpu->delivered_khz;
	if (cpu->delivered_khz || !cpu->domain)
		return cpu->delivered_khz;

	policy = cpu->domain->policy;
	if (READ_ONCE(policy->governor))
		khz = READ_ONCE(policy->cur);
	else	/* Drivers that have the counters keep no current frequency. */
		khz = lb_poll_has_counters() ? 0 : cpufreq_quick_get(cpu->id);
	return lb_cpu_true_khz(cpu, khz ?: READ_ONCE(policy->max));
}

/*
 * A core is idle while all its threads are, and we take them as independent.
 * They share a clock, which runs for the fastest thread that is not idle.
 */
void lb_activity_read(struct lb_core *core, u64 dt_ns, struct lb_point *point)
{
	u32 core_idle_ppm = LB_PPM, working_khz = 0, any_khz = 0;
	struct lb_cpu *cpu;

	lb_for_each_online_cpu(cpu, core) {
		u32 idle_ppm = lb_take_idle_ppm(cpu, dt_ns), khz = lb_frequency_khz(cpu);

		core_idle_ppm = div_u64((u64)core_idle_ppm * idle_ppm, LB_PPM);
		any_khz = max(any_khz, khz);
		if (idle_ppm < LB_PPM - LB_PPM / 100)
			working_khz = max(working_khz, khz);
	}
	point->busy_ppm = LB_PPM - core_idle_ppm;
	point->freq_khz = working_khz ?: any_khz;
}
