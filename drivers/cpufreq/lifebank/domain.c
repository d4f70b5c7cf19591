// SPDX-License-Identifier: GPL-2.0
/*
 * What each cpufreq policy offers: its steps, its clock, and a place for our cap.
 *
 * The sampler finds policies, rather than a notifier, because notifiers neither
 * replay the policies that exist nor fire when a CPU comes back online.
 */
#include "lifebank.h"

#include <linux/slab.h>

LIST_HEAD(lb_domains);

struct lb_domain *lb_core_domain(const struct lb_core *core)
{
	struct lb_cpu *cpu = lb_online_from(core->cpus) ?: core->cpus;

	return cpu->domain;
}

/* Work out the qualification point from the user's settings and the core's cpufreq policy. */
void lb_core_qualify(struct lb_core *core)
{
	struct lb_domain *domain = lb_core_domain(core);
	struct lb_qual *qual = &core->account.qual;
	u32 khz = core->qual_freq_khz, uv = core->qual_voltage_uv;

	if (!khz && domain)
		khz = domain->boost.stock_khz;
	if (!core->qual_voltage_set)
		uv = domain ? lb_domain_voltage_uv(domain, khz) : 0;
	if (khz != qual->freq_khz || uv != qual->voltage_uv)
		lb_qual_set(qual, khz, uv);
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

/*
 * Policies that the hardware coordinates share a clock. Drivers keep that to
 * themselves, with their corrections of the firmware, but for one sysfs file.
 */
static int lb_find_clock(struct lb_domain *domain)
{
	struct cpufreq_policy *policy = domain->policy;
	struct kernfs_node *node = sysfs_get_dirent(policy->kobj.sd, "freqdomain_cpus");
	char *page, *list, *word;
	struct freq_attr *attr;
	unsigned int id;

	domain->clock_cpu = cpumask_first(policy->related_cpus);
	domain->shares_clock = !cpumask_subset(topology_sibling_cpumask(policy->cpu),
					       policy->related_cpus);
	if (!node)
		return 0;
	attr = container_of((struct attribute *)node->priv, struct freq_attr, attr);
	page = (char *)get_zeroed_page(GFP_KERNEL);
	list = page && attr->show(policy, page) > 0 ? page : NULL;
	while ((word = strsep(&list, " ")))
		if (!kstrtouint(word, 10, &id) && id < nr_cpu_ids && cpu_possible(id)) {
			domain->clock_cpu = min(domain->clock_cpu, id);
			domain->shares_clock |= !cpumask_test_cpu(id, policy->related_cpus);
		}
	free_page((unsigned long)page);
	sysfs_put(node);
	return page ? 0 : -ENOMEM;
}

/* To be run on a CPU is all that this is for; see lb_nudge_if_stale(). */
static void lb_nudge(struct work_struct *work)
{
}

static struct lb_domain *lb_add_domain(struct cpufreq_policy *policy)
{
	struct lb_domain *domain = kzalloc(sizeof(*domain), GFP_KERNEL);

	if (!domain)
		return NULL;
	domain->policy = policy;
	domain->cap_khz = LB_NO_CAP;
	INIT_DELAYED_WORK(&domain->nudge, lb_nudge);
	if (lb_steps_read(domain) || lb_find_clock(domain) ||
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

	for_each_cpu(id, domain->policy->related_cpus) {
		lb_cpu(id)->domain = NULL;
		WRITE_ONCE(lb_cpu(id)->turbo_khz, 0);
	}
	cancel_delayed_work_sync(&domain->nudge);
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
				lb_steps_read(cpu->domain);
			else
				cpu->domain = lb_find_domain(policy) ?: lb_add_domain(policy);
		}
		up_read(&policy->rwsem);
	}
	/* A reference that we kept would hang a driver's removal. */
	cpufreq_cpu_put(policy);
}

static void lb_follow(struct lb_cpu *cpu)
{
	struct lb_domain *domain = cpu->domain;

	if (!domain || domain->boost.max_khz != READ_ONCE(domain->policy->cpuinfo.max_freq))
		lb_discover(cpu);
	domain = cpu->domain;
	if (!domain)
		return;
	lb_boost_watch(&domain->boost, domain->policy);
	WRITE_ONCE(cpu->turbo_entry_khz, domain->boost.base_khz);
	WRITE_ONCE(cpu->turbo_khz,
		   domain->boost.hidden && domain->boost.on ? domain->boost.top_khz : 0);
}

/* Find new policies, and follow the boost switches of all. */
void lb_domains_discover(void)
{
	struct lb_core *core;
	struct lb_cpu *cpu;

	lb_for_each_core(core) {
		lb_for_each_online_cpu(cpu, core)
			lb_follow(cpu);
		cond_resched();
	}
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
