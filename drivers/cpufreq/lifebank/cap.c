// SPDX-License-Identifier: GPL-2.0
/* The one actuator: a frequency QoS request on each cpufreq policy. */
#include "lifebank.h"

/* Caps stand only while the sampler runs, so that none outlasts its reason. */
static bool lb_cpu_enforced(const struct lb_cpu *cpu)
{
	return lb_sampling() && cpu->online && cpu->domain &&
	       lb_config.settings.policy != LB_MONITOR &&
	       (cpu->governed || lb_config.settings.enforce == LB_ENFORCE_ALL);
}

/* Whether the core's cap applies to any of its CPUs. */
bool lb_caps_wanted(const struct lb_core *core)
{
	struct lb_cpu *cpu;

	lb_for_each_cpu(cpu, core)
		if (lb_cpu_enforced(cpu))
			return true;
	return false;
}

static void lb_lower_next_cap(struct lb_cpu *cpu)
{
	struct lb_core *core = cpu->core;
	struct lb_domain *domain = cpu->domain;

	if (core->enforced && lb_cpu_enforced(cpu) &&
	    core->control.cap_khz < lb_domain_top_khz(domain))
		domain->next_cap_khz = min_t(s32, domain->next_cap_khz, core->control.cap_khz);
}

/* Give each policy the lowest cap of its cores. */
void lb_caps_apply(void)
{
	struct lb_domain *domain;
	struct lb_core *core;
	struct lb_cpu *cpu;

	lockdep_assert_held(&lb_lock);
	list_for_each_entry(domain, &lb_domains, node)
		domain->next_cap_khz = LB_NO_CAP;

	lb_for_each_core(core) {
		core->enforced = core->enforced && lb_caps_wanted(core);
		lb_for_each_cpu(cpu, core)
			lb_lower_next_cap(cpu);
	}

	list_for_each_entry(domain, &lb_domains, node)
		if (domain->next_cap_khz != domain->cap_khz &&
		    freq_qos_update_request(&domain->request, domain->next_cap_khz) >= 0)
			domain->cap_khz = domain->next_cap_khz;
}
