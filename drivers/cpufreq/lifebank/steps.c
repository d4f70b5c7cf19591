// SPDX-License-Identifier: GPL-2.0
/* The frequencies that a cpufreq policy can be capped at, boost included, and their voltages. */
#include "lifebank.h"

#include <linux/cpu.h>
#include <linux/pm_opp.h>
#include <linux/slab.h>
#include <linux/sort.h>

/* The steps of a driver without a table. Under HWP each change of cap costs cross-CPU calls. */
#define LB_STEP_KHZ	100000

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

static u32 lb_note_step(u32 *khz, u32 count, u32 step_khz)
{
	if (khz)
		khz[count] = step_khz;
	return count + 1;
}

static u32 lb_next_step(const struct lb_boost *boost, u32 khz)
{
	u32 next_khz = rounddown(khz, LB_STEP_KHZ) + LB_STEP_KHZ;

	if (khz < boost->base_khz)
		return min(next_khz, boost->base_khz);
	return boost->turbo.one_step ? boost->top_khz : next_khz;
}

/* List the policy's steps in @khz, or just count them if that is NULL. */
static u32 lb_list_steps(const struct cpufreq_policy *policy, const struct lb_boost *boost,
			 u32 min_khz, u32 *khz)
{
	struct cpufreq_frequency_table *entry;
	u32 step, count = 0;

	if (policy->freq_table) {
		cpufreq_for_each_valid_entry(entry, policy->freq_table)
			if (entry->frequency < boost->top_khz)
				count = lb_note_step(khz, count, entry->frequency);
	} else {
		for (step = min_khz; step < boost->top_khz; step = lb_next_step(boost, step))
			count = lb_note_step(khz, count, step);
	}
	return lb_note_step(khz, count, boost->top_khz);
}

/* Needs policy->rwsem. On an error @domain stays as it was. */
int lb_steps_read(struct lb_domain *domain)
{
	struct cpufreq_policy *policy = domain->policy;
	u32 i, count, *khz, min_khz = READ_ONCE(policy->cpuinfo.min_freq);
	struct lb_boost boost = domain->boost;

	lb_boost_survey(&boost, policy);
	count = lb_list_steps(policy, &boost, min_khz, NULL);
	khz = kcalloc(2 * count, sizeof(*khz), GFP_KERNEL);
	if (!khz)
		return -ENOMEM;
	lb_list_steps(policy, &boost, min_khz, khz);
	sort(khz, count, sizeof(*khz), lb_compare_khz, NULL);

	domain->base_steps = 0;
	for (i = 0; i < count; i++) {
		khz[count + i] = lb_opp_voltage_uv(policy->cpu, khz[i]);
		domain->base_steps += khz[i] <= boost.base_khz;
	}
	kfree(domain->steps.khz);
	domain->steps = (struct lb_steps){ khz, count };
	domain->step_uv = khz + count;
	domain->boost = boost;
	return 0;
}
