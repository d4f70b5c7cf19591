// SPDX-License-Identifier: GPL-2.0
/*
 * Drivers with no table and a turbo switch, named and shaped like those of Linux
 * 6.12: intel_pstate and amd-pstate-epp, which take no governor, and the passive
 * intel_cpufreq and amd-pstate. While the switch is off, cpuinfo.max_freq is the
 * base frequency.
 */
#include <linux/cpu.h>
#include <linux/module.h>

#include "mock.h"

#define STEP_KHZ 100000

static bool turbo = true;
module_param(turbo, bool, 0444);
MODULE_PARM_DESC(turbo, "How the switch of a driver in pstate.c starts out");

static struct cpufreq_driver *chosen;
static struct kobject *intel_folder;

static unsigned int top_khz(unsigned int cpu, bool boost)
{
	return mock_top_khz(cpu) - (boost ? 0 : BOOST_KHZ);
}

static int pstate_init(struct cpufreq_policy *policy)
{
	bool boost = chosen->set_boost ? chosen->boost_enabled : turbo;

	mock_start_policy(policy, top_khz(policy->cpu, boost));
#if !LINUX_BEFORE(6, 6)
	policy->boost_enabled = chosen->boost_enabled;
#endif
#if !LINUX_BEFORE(6, 15)
	policy->boost_supported = chosen->set_boost;
#endif
	return 0;
}

static unsigned int round_khz(struct cpufreq_policy *policy, unsigned int khz)
{
	return min(roundup(khz, STEP_KHZ), rounddown(policy->max, STEP_KHZ));
}

static int pstate_target(struct cpufreq_policy *policy, unsigned int khz, unsigned int relation)
{
	struct cpufreq_freqs freqs = { .old = policy->cur, .new = round_khz(policy, khz) };

	cpufreq_freq_transition_begin(policy, &freqs);
	mock_switch(policy, freqs.new);
	cpufreq_freq_transition_end(policy, &freqs, false);
	return 0;
}

static unsigned int pstate_fast_switch(struct cpufreq_policy *policy, unsigned int khz)
{
	return mock_fast_switch(policy, round_khz(policy, khz));
}

static int move_top(struct cpufreq_policy *policy, int boost)
{
	policy->cpuinfo.max_freq = top_khz(policy->cpu, boost);
	refresh_frequency_limits(policy);
	return 0;
}

static ssize_t no_turbo_show(struct kobject *folder, struct kobj_attribute *attribute, char *buf)
{
	return sysfs_emit(buf, "%d\n", !turbo);
}

static ssize_t no_turbo_store(struct kobject *folder, struct kobj_attribute *attribute,
			      const char *buf, size_t count)
{
	struct cpufreq_policy *policy;
	unsigned int cpu;
	bool off;

	if (kstrtobool(buf, &off))
		return -EINVAL;
	cpus_read_lock();
	turbo = !off;
	for_each_online_cpu(cpu) {
		policy = cpufreq_cpu_get(cpu);
		if (!policy)
			continue;
		down_write(&policy->rwsem);
		move_top(policy, turbo);
		up_write(&policy->rwsem);
		cpufreq_cpu_put(policy);
	}
	cpus_read_unlock();
	return count;
}
static struct kobj_attribute no_turbo = __ATTR_RW(no_turbo);

static ssize_t show_base_frequency(struct cpufreq_policy *policy, char *buf)
{
	return sysfs_emit(buf, "%u\n", top_khz(policy->cpu, false));
}
cpufreq_freq_attr_ro(base_frequency);

static ssize_t show_amd_pstate_max_freq(struct cpufreq_policy *policy, char *buf)
{
	return sysfs_emit(buf, "%u\n", top_khz(policy->cpu, true));
}
cpufreq_freq_attr_ro(amd_pstate_max_freq);

static struct freq_attr *intel_attributes[] = { &base_frequency, NULL };
static struct freq_attr *amd_attributes[] = { &amd_pstate_max_freq, NULL };

#define COMMON	.init = pstate_init, .verify = mock_verify_range, .get = mock_get
#define ACTIVE	COMMON, .setpolicy = mock_setpolicy
#define PASSIVE	COMMON, .target = pstate_target, .fast_switch = pstate_fast_switch

static struct cpufreq_driver drivers[] = {
	{ .name = "intel_pstate", ACTIVE, .attr = intel_attributes },
	{ .name = "intel_cpufreq", PASSIVE },
	{ .name = "amd-pstate-epp", ACTIVE, .attr = amd_attributes, .set_boost = move_top },
	{ .name = "amd-pstate", PASSIVE, .attr = amd_attributes, .set_boost = move_top },
};

struct cpufreq_driver *mock_pstate_driver(const char *name)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(drivers); i++)
		if (!strcmp(name, drivers[i].name))
			chosen = &drivers[i];
	if (chosen && chosen->set_boost)
		chosen->boost_enabled = turbo;
	return chosen;
}

int mock_pstate_init(void)
{
	if (!chosen || chosen->set_boost)
		return 0;
	intel_folder = kobject_create_and_add("intel_pstate", get_cpu_device(0)->kobj.parent);
	return intel_folder ? sysfs_create_file(intel_folder, &no_turbo.attr) : -ENOMEM;
}

void mock_pstate_exit(void)
{
	kobject_put(intel_folder);
}
