// SPDX-License-Identifier: GPL-2.0
/*
 * What each cpufreq policy offers: its steps, their voltages, and a place for our cap.
 *
 * The sampler finds policies, rather than a notifier, because notifiers neither
 * replay the policies that exist nor fire when a CPU comes back online.
 */
#include "lifebank.h"

#include <linux/cpu.h>
#include <linux/pm_opp.h>
#include <linux/slab.h>
#include <linux/sort.h>

/* The steps of a driver without a table. Under HWP each change of cap costs cross-CPU calls. */
#define LB_STEP_KHZ	100000

LIST_HEAD(lb_domains);

struct lb_domain *lb_core_domain(const struct lb_core *core)
{
	struct lb_cpu *cpu = lb_online_from(core->cpus) ?: core->cpus;

	return cpu->domain;
}

/* The voltage of the lowest step that reaches @khz, or 0. */
u32 lb_domain_voltage_uv(const struct lb_domain *domain, u32 khz)
{
	u32 i = 0;

	if (!domain->step_uv[0])
		return 0;
	while (i + 1 < domain->steps.count && domain->steps.khz[i] < khz)
		i++;
	return domain->step_uv[i];
}

/* Work out the qualification point from the user's settings and the core's cpufreq policy. */
void lb_core_qualify(struct lb_core *core)
{
	struct lb_domain *domain = lb_core_domain(core);
	struct lb_qual *qual = &core->account.qual;
	u32 khz = core->qual_freq_khz, uv = core->qual_voltage_uv;

	if (!khz && domain)
		khz = domain->stock_khz;
	if (!core->qual_voltage_set)
		uv = domain ? lb_domain_voltage_uv(domain, khz) : 0;
	if (khz != qual->freq_khz || uv != qual->voltage_uv)
		lb_qual_set(qual, khz, uv);
}

static u32 lb_opp_voltage_uv(unsigned int cpu, u32 khz)
{
	struct device *device = get_cpu_device(cpu);
	unsigned long hz = khz * 1000UL, uv;
	struct dev_pm_opp *opp;

	if (!device || dev_pm_opp_get_opp_count(device) <= 0)
		return 0;
	opp = dev_pm_opp_find_freq_ceil(device, &hz);
	if (IS_ERR(opp))
		return 0;
	uv = dev_pm_opp_get_voltage(opp);
	dev_pm_opp_put(opp);
	return lb_voltage_plausible(uv) ? uv : 0;
}

static int lb_compare_khz(const void *a, const void *b)
{
	return *(const s32 *)a - *(const s32 *)b;
}

/* acpi-cpufreq hides turbo in its table's highest entry, so a cap there holds nothing back. */
static u32 lb_uncapped_khz(const struct cpufreq_policy *policy, u32 top_khz)
{
	struct cpufreq_frequency_table *entry;
	u32 highest = 0;

	if (!policy->freq_table)
		return top_khz;
	cpufreq_for_each_valid_entry(entry, policy->freq_table)
		if (entry->frequency <= top_khz)
			highest = max(highest, entry->frequency);
	return highest;
}

static u32 lb_note_step(u32 *khz, u32 count, u32 step_khz)
{
	if (khz)
		khz[count] = step_khz;
	return count + 1;
}

/* List the policy's steps in @khz, or just count them if that is NULL. */
static u32 lb_list_steps(const struct cpufreq_policy *policy, u32 top_khz, u32 *khz)
{
	u32 step, count = 0, uncapped_khz = lb_uncapped_khz(policy, top_khz);
	struct cpufreq_frequency_table *entry;

	if (policy->freq_table) {
		cpufreq_for_each_valid_entry(entry, policy->freq_table)
			if (entry->frequency < uncapped_khz)
				count = lb_note_step(khz, count, entry->frequency);
	} else {
		for (step = policy->cpuinfo.min_freq; step < uncapped_khz;
		     step = rounddown(step, LB_STEP_KHZ) + LB_STEP_KHZ)
			count = lb_note_step(khz, count, step);
	}
	return lb_note_step(khz, count, top_khz);
}

static int lb_read_steps(struct lb_domain *domain)
{
	struct cpufreq_policy *policy = domain->policy;
	/* Once, since drivers move it without the policy's lock. */
	u32 top_khz = READ_ONCE(policy->cpuinfo.max_freq);
	u32 i, count = lb_list_steps(policy, top_khz, NULL);
	u32 *khz = kcalloc(2 * count, sizeof(*khz), GFP_KERNEL);

	if (!khz)
		return -ENOMEM;
	lb_list_steps(policy, top_khz, khz);
	sort(khz, count, sizeof(*khz), lb_compare_khz, NULL);
	for (i = 0; i < count; i++)
		khz[count + i] = lb_opp_voltage_uv(policy->cpu, khz[i]);

	kfree(domain->steps.khz);
	domain->steps = (struct lb_steps){ khz, count };
	domain->step_uv = khz + count;
	domain->uncapped_khz = lb_uncapped_khz(policy, top_khz);
	domain->stock_khz = max(domain->stock_khz, top_khz);
	return 0;
}

static void lb_free_domain(struct lb_domain *domain)
{
	kfree(domain->steps.khz);
	kfree(domain);
}

static struct lb_domain *lb_find_domain(const struct cpufreq_policy *policy)
{
	struct lb_domain *domain;

	list_for_each_entry(domain, &lb_domains, node)
		if (domain->policy == policy)
			return domain;
	return NULL;
}

static struct lb_domain *lb_add_domain(struct cpufreq_policy *policy)
{
	struct lb_domain *domain = kzalloc(sizeof(*domain), GFP_KERNEL);

	if (!domain)
		return NULL;
	domain->policy = policy;
	domain->cap_khz = LB_NO_CAP;
	if (lb_read_steps(domain) ||
	    freq_qos_add_request(&policy->constraints, &domain->request, FREQ_QOS_MAX,
				 LB_NO_CAP) < 0) {
		lb_free_domain(domain);
		return NULL;
	}
	list_add_tail(&domain->node, &lb_domains);
	return domain;
}

static void lb_remove_domain(struct lb_domain *domain)
{
	unsigned int id;

	for_each_possible_cpu(id)
		if (lb_cpu(id)->domain == domain)
			lb_cpu(id)->domain = NULL;
	freq_qos_remove_request(&domain->request);
	list_del(&domain->node);
	lb_free_domain(domain);
}

/* A policy that is busy, or memory that is short, is tried again at the next sample. */
static void lb_discover(struct lb_cpu *cpu)
{
	struct cpufreq_policy *policy = cpufreq_cpu_get(cpu->id);

	if (!policy)
		return;
	if (down_read_trylock(&policy->rwsem)) {
		if (cpumask_test_cpu(cpu->id, policy->cpus)) {
			if (cpu->domain)
				lb_read_steps(cpu->domain);
			else
				cpu->domain = lb_find_domain(policy) ?: lb_add_domain(policy);
		}
		up_read(&policy->rwsem);
	}
	/* A reference that we kept would hang a driver's removal. */
	cpufreq_cpu_put(policy);
}

/* Find new policies, and those whose top has moved, as it does when boost is switched. */
void lb_domains_discover(void)
{
	struct lb_core *core;
	struct lb_cpu *cpu;

	lb_for_each_core(core)
		lb_for_each_online_cpu(cpu, core)
			if (!cpu->domain || lb_domain_top_khz(cpu->domain) !=
					    READ_ONCE(cpu->domain->policy->cpuinfo.max_freq))
				lb_discover(cpu);
}

static int lb_policy_event(struct notifier_block *block, unsigned long event, void *policy)
{
	struct lb_domain *domain;

	mutex_lock(&lb_lock);
	domain = lb_find_domain(policy);
	if (domain && event == CPUFREQ_REMOVE_POLICY)
		lb_remove_domain(domain);
	lb_sample_soon();
	mutex_unlock(&lb_lock);
	return NOTIFY_OK;
}

static struct notifier_block lb_policy_notifier = { .notifier_call = lb_policy_event };

int lb_domains_init(void)
{
	return cpufreq_register_notifier(&lb_policy_notifier, CPUFREQ_POLICY_NOTIFIER);
}

/* The sampler has stopped, so no domain can appear. The notifier guards those that are left. */
void lb_domains_exit(void)
{
	struct lb_domain *domain, *next;

	mutex_lock(&lb_lock);
	list_for_each_entry_safe(domain, next, &lb_domains, node)
		lb_remove_domain(domain);
	mutex_unlock(&lb_lock);
	cpufreq_unregister_notifier(&lb_policy_notifier, CPUFREQ_POLICY_NOTIFIER);
}
