// SPDX-License-Identifier: GPL-2.0
/* What a sample does: read every core, charge it and set its cap. */
#include "lifebank.h"

/* A sample this much overdue, as when a virtual machine was paused, saw nothing of its interval. */
#define LB_OVERDUE_NS	(10 * LB_NS_PER_S)

static void lb_sample_core(struct lb_core *core, u64 now_ns, u64 clock_ns)
{
	static const struct lb_steps no_steps;
	struct lb_domain *domain = lb_core_domain(core);
	struct lb_sample sample = {
		.dt_ns = now_ns - core->sampled_ns,
		.clock_ns = clock_ns,
		.enforced = lb_caps_wanted(core),
	};

	lb_core_qualify(core);
	lb_activity_read(core, sample.dt_ns, &core->point);
	lb_source_read(core, now_ns, &core->point);
	if (!core->point.voltage_uv && domain)
		core->point.voltage_uv = lb_domain_voltage_uv(domain, core->point.freq_khz);
	if (sample.dt_ns > lb_interval_ns() + LB_OVERDUE_NS)
		core->point.temp_mc = LB_NO_TEMP;
	lb_watch_delivery(core);

	/* The vendor warrants its own turbo, unless the user has qualified the core. */
	if (!core->qual_freq_khz && domain)
		core->point.freq_khz = min(core->point.freq_khz, domain->stock_khz);

	sample.point = core->point;
	lb_account_charge(&core->account, &lb_config, &sample);
	lb_control_step(&core->control, &core->account, &lb_config, &sample,
			domain ? &domain->steps : &no_steps);
	core->enforced = sample.enforced;
	core->sampled_ns = now_ns;
	lb_sleep_guard_update(core);
}

static void lb_sample_cores(u64 now_ns)
{
	u64 clock_ns = ktime_get_real_ns();
	struct lb_core *core;

	lb_domains_discover();
	lb_for_each_core(core) {
		if (lb_core_online(core))
			lb_sample_core(core, now_ns, clock_ns);
		lb_core_trace(core, now_ns);
	}
	lb_caps_apply();
}

/* Time until now is not counted: the module was not loaded, or the machine slept. */
static void lb_restart(void)
{
	struct lb_core *core;
	struct lb_cpu *cpu;

	lb_for_each_core(core) {
		core->sampled_ns = ktime_get_ns();
		lb_for_each_online_cpu(cpu, core)
			lb_activity_restart(cpu);
	}
}

static const struct lb_sampler lb_sampler = {
	.sample		= lb_sample_cores,
	.restart	= lb_restart,
	.pause		= lb_caps_apply,
};

int lb_sampler_init(void)
{
	return lb_schedule_start(&lb_sampler);
}

void lb_sampler_exit(void)
{
	lb_schedule_stop();
}
