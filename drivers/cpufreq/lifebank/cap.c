// SPDX-License-Identifier: GPL-2.0
/* The one actuator: a frequency QoS request on each cpufreq policy. */
#include "lifebank.h"

#include <linux/tick.h>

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

/* The limit that @core needs on the policy of one of its CPUs. */
static u32 lb_limit_khz(const struct lb_core *core, const struct lb_domain *domain, bool any)
{
	const struct lb_boost *boost = &domain->boost;
	u32 khz = any && core->member.capped ? core->member.cap_khz : LB_NO_CAP;

	/*
	 * Overdrive waits for a sample that has seen the switch on. And boost
	 * that the daemon turned on is not free once no cap pays for it.
	 */
	if (core->enforced ? boost->kind == LB_OVERDRIVE && !boost->on : core->boost_held)
		khz = min_not_zero(khz, boost->base_khz);
	return khz;
}

/*
 * A governor that switches fast acts only when the scheduler calls it, so an
 * idle CPU goes on asking for the old frequency. A shared clock then keeps that.
 */
static void lb_nudge_if_stale(struct lb_domain *domain)
{
	struct cpufreq_policy *policy = domain->policy;
	unsigned int id = READ_ONCE(policy->cpu);

	/* Two ticks, since a work item has first to turn the request into a limit. */
	if (domain->shares_clock && READ_ONCE(policy->fast_switch_enabled) && lb_cpu(id)->online &&
	    READ_ONCE(policy->cur) > domain->cap_khz && !tick_nohz_full_cpu(id))
		queue_delayed_work_on(id, system_highpri_wq, &domain->nudge, 2);
}

/* Give each policy the lowest cap on its clock, whichever governor it has itself. */
void lb_caps_apply(void)
{
	struct lb_domain *domain;
	struct lb_core *core;
	struct lb_cpu *cpu;
	bool any = false;

	lockdep_assert_held(&lb_lock);
	list_for_each_entry(domain, &lb_domains, node)
		domain->next_cap_khz = LB_NO_CAP;
	lb_for_each_core(core) {
		core->enforced = core->enforced && lb_caps_wanted(core);
		any |= core->enforced;
	}

	lb_for_each_core(core)
		lb_for_each_online_cpu(cpu, core)
			if (cpu->domain)
				cpu->domain->next_cap_khz =
					min(cpu->domain->next_cap_khz,
					    lb_limit_khz(core, cpu->domain, any));

	list_for_each_entry(domain, &lb_domains, node) {
		if (domain->next_cap_khz != domain->cap_khz &&
		    freq_qos_update_request(&domain->request, domain->next_cap_khz) >= 0) {
			domain->cap_khz = domain->next_cap_khz;
			cond_resched();
		}
		lb_nudge_if_stale(domain);
	}
	lb_switches_publish();
}
