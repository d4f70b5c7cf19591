// SPDX-License-Identifier: GPL-2.0
/*
 * Work out what boost a cpufreq policy has, and how its switch stands. Drivers
 * show it in three ways:
 *
 *	cpufreq-dt			boost entries in the table
 *	acpi-cpufreq			none: the table's highest entry runs faster
 *	intel_pstate, amd-pstate, CPPC	no table, and cpuinfo.max_freq moves
 */
#include "boost.h"
#include "compat.h"

/* Stands for turbo of unknown speed, as in the tables of Intel's firmware. */
#define LB_TOKEN_KHZ 1000

static bool lb_about(u32 khz, u32 other_khz)
{
	return abs((s64)khz - other_khz) <= other_khz / 32;
}

static bool lb_intel_pstate(void)
{
	return str_has_prefix(cpufreq_get_current_driver(), "intel_");
}

/* The cpufreq core tells a module how the switch stands, but not whether there is one. */
static bool lb_has_switch(const struct cpufreq_policy *policy)
{
	struct kernfs_node *node = sysfs_get_dirent(policy->kobj.parent->sd, "boost");

	sysfs_put(node);
	return node || lb_intel_pstate();
}

static void lb_survey_table(struct lb_boost *boost, const struct cpufreq_policy *policy)
{
	struct cpufreq_frequency_table *entry;
	u32 plain_khz = 0, any_khz = 0;

	cpufreq_for_each_valid_entry(entry, policy->freq_table) {
		any_khz = max(any_khz, entry->frequency);
		if (!(entry->flags & CPUFREQ_BOOST_FREQ))
			plain_khz = max(plain_khz, entry->frequency);
	}

	if (plain_khz && plain_khz < any_khz) {
		boost->kind = LB_OVERDRIVE;
		boost->base_khz = plain_khz;
		boost->top_khz = any_khz;
		boost->stock_khz = plain_khz;
	} else if (boost->stock_khz > any_khz ||
		   (IS_ENABLED(CONFIG_X86) && lb_has_switch(policy))) {
		boost->kind = LB_TURBO;
		boost->hidden = true;
		boost->base_khz = any_khz;
		boost->top_khz = max(boost->stock_khz, any_khz + LB_TOKEN_KHZ);
	}
}

/* Where the processor does not say, base is learned when the top is seen to move. */
static void lb_survey_range(struct lb_boost *boost, const struct cpufreq_policy *policy,
			    u32 last_max_khz)
{
	u32 lower_khz = min_not_zero(boost->max_khz, last_max_khz);

	if (lower_khz < boost->top_khz && !lb_about(lower_khz, boost->top_khz))
		boost->base_khz = lower_khz;
	else
		boost->base_khz = boost->base_khz ?: boost->turbo.base_khz;
	if (boost->base_khz || lb_has_switch(policy))
		boost->kind = LB_TURBO;
	boost->on = boost->max_khz > boost->base_khz;
}

/* Our reading of the registers counts only where it explains the driver's. */
static void lb_ask_processor(struct lb_boost *boost, unsigned int cpu)
{
	struct lb_turbo turbo = lb_turbo_ask(cpu);

	if (turbo.base_khz < turbo.top_khz && !lb_about(turbo.base_khz, turbo.top_khz) &&
	    (lb_about(boost->max_khz, turbo.base_khz) || lb_about(boost->max_khz, turbo.top_khz)))
		boost->turbo = turbo;
}

/* Call when the policy appears, with @boost all zeros, and when cpuinfo.max_freq moves. */
void lb_boost_survey(struct lb_boost *boost, struct cpufreq_policy *policy)
{
	u32 last_max_khz = boost->max_khz;

	/* Once, since drivers move it without the policy's lock. */
	boost->max_khz = READ_ONCE(policy->cpuinfo.max_freq);
	boost->highest_khz = max(boost->highest_khz, boost->max_khz);
	if (!last_max_khz)
		lb_ask_processor(boost, policy->cpu);

	boost->stock_khz = lb_about(boost->highest_khz, boost->turbo.top_khz) ?
			   boost->turbo.top_khz : max(boost->highest_khz, boost->turbo.top_khz);
	boost->top_khz = boost->stock_khz;
	boost->own_switch = LB_POLICY_BOOST && !lb_intel_pstate();
	boost->on = true;
	if (policy->freq_table)
		lb_survey_table(boost, policy);
	else
		lb_survey_range(boost, policy, last_max_khz);
	lb_boost_watch(boost, policy);
}

/* Nothing announces a move of the switch, so each sample looks. */
void lb_boost_watch(struct lb_boost *boost, const struct cpufreq_policy *policy)
{
	s32 asked_khz = READ_ONCE(policy->constraints.max_freq.target_value);

	if (!boost->base_khz)
		return;
	if (policy->freq_table)
		boost->on = lb_policy_boost_enabled(policy);
	else if (boost->max_khz > boost->base_khz && lb_intel_pstate() &&
		 asked_khz > boost->base_khz)
		/* An older intel_pstate leaves cpuinfo.max_freq, and only lowers the limit. */
		boost->on = READ_ONCE(policy->max) > boost->base_khz;
}
