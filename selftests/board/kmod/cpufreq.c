// SPDX-License-Identifier: GPL-2.0
/*
 * Mock cpufreq drivers. In debugfs, for each CPU:
 *
 *   cpuN/khz            the frequency delivered
 *   cpuN/stuck_khz      deliver this, whatever is asked; -1 to obey again
 *   cpuN/switches       changes made by a call that may sleep
 *   cpuN/fast_switches  changes made from the scheduler
 */
#include <linux/cpu.h>
#include <linux/cpufreq.h>
#include <linux/module.h>
#include <linux/pm_opp.h>

#include "mock.h"

#define LOWEST_KHZ	1200000
#define BIG_KHZ		3600000
#define LITTLE_KHZ	2000000
#define STEP_KHZ	100000
#define STEPS		((BIG_KHZ - LOWEST_KHZ) / STEP_KHZ + 1)

static char *driver = "target";
module_param(driver, charp, 0444);
MODULE_PARM_DESC(driver, "target (sleeps), fast, setpolicy (takes no governor) or none");

static unsigned int share = 1;
module_param(share, uint, 0444);
MODULE_PARM_DESC(share, "CPUs in each policy");

static unsigned int little;
module_param(little, uint, 0444);
MODULE_PARM_DESC(little, "The first so many CPUs reach only 2 GHz, not 3.6");

static int opp_uv = -1;
module_param(opp_uv, int, 0444);
MODULE_PARM_DESC(opp_uv, "Add OPPs, with this voltage at the top and 1% less each step down");

struct mock_cpu {
	atomic_t asked_khz;
	atomic_t stuck_khz;
	atomic_t switches;
	atomic_t fast_switches;
};

static DEFINE_PER_CPU(struct mock_cpu, mock_cpus);
static struct cpufreq_frequency_table big_table[STEPS + 1], little_table[STEPS + 1];
static struct cpufreq_driver *mock_driver;

static unsigned int top_khz(unsigned int cpu)
{
	return cpu < little ? LITTLE_KHZ : BIG_KHZ;
}

static unsigned int mock_get(unsigned int cpu)
{
	struct mock_cpu *mock = &per_cpu(mock_cpus, cpu);
	int stuck_khz = atomic_read(&mock->stuck_khz);

	return stuck_khz >= 0 ? stuck_khz : atomic_read(&mock->asked_khz);
}

static void mock_ask(const struct cpumask *cpus, unsigned int khz)
{
	unsigned int cpu;

	for_each_cpu(cpu, cpus)
		atomic_set(&per_cpu(mock_cpus, cpu).asked_khz, khz);
}

static int mock_target_index(struct cpufreq_policy *policy, unsigned int index)
{
	might_sleep();
	atomic_inc(&per_cpu(mock_cpus, policy->cpu).switches);
	mock_ask(policy->related_cpus, policy->freq_table[index].frequency);
	return 0;
}

static unsigned int mock_fast_switch(struct cpufreq_policy *policy, unsigned int khz)
{
	atomic_inc(&per_cpu(mock_cpus, policy->cpu).fast_switches);
	mock_ask(policy->related_cpus, khz);
	return khz;
}

/* As hardware P-states under load: the most that the limits allow. */
static int mock_setpolicy(struct cpufreq_policy *policy)
{
	mock_ask(policy->related_cpus, policy->max);
	return 0;
}

static int mock_verify_range(struct cpufreq_policy_data *policy)
{
	cpufreq_verify_within_cpu_limits(policy);
	return 0;
}

static int mock_policy_init(struct cpufreq_policy *policy)
{
	unsigned int cpu, khz = top_khz(policy->cpu);

	for_each_possible_cpu(cpu)
		if (cpu / share == policy->cpu / share)
			cpumask_set_cpu(cpu, policy->cpus);
	mock_ask(policy->cpus, khz);

	policy->min = LOWEST_KHZ;
	policy->max = khz;
	policy->cpuinfo.min_freq = LOWEST_KHZ;
	policy->cpuinfo.max_freq = khz;
	policy->cpuinfo.transition_latency = 10 * NSEC_PER_USEC;
	policy->fast_switch_possible = mock_driver->fast_switch;
	if (mock_driver->target_index)
		policy->freq_table = khz == BIG_KHZ ? big_table : little_table;
	else
		policy->policy = CPUFREQ_POLICY_POWERSAVE;
	return 0;
}

static struct cpufreq_driver mock_drivers[] = {
	{
		.name		= "mock-target",
		.init		= mock_policy_init,
		.verify		= cpufreq_generic_frequency_table_verify,
		.target_index	= mock_target_index,
		.get		= mock_get,
	}, {
		.name		= "mock-fast",
		.init		= mock_policy_init,
		.verify		= cpufreq_generic_frequency_table_verify,
		.target_index	= mock_target_index,
		.fast_switch	= mock_fast_switch,
		.get		= mock_get,
	}, {
		.name		= "mock-setpolicy",
		.init		= mock_policy_init,
		.verify		= mock_verify_range,
		.setpolicy	= mock_setpolicy,
		.get		= mock_get,
	},
};

static void fill_table(struct cpufreq_frequency_table *entry, unsigned int last_khz)
{
	unsigned int khz;

	for (khz = LOWEST_KHZ; khz <= last_khz; khz += STEP_KHZ)
		(entry++)->frequency = khz;
	entry->frequency = CPUFREQ_TABLE_END;
}

static void remove_opps(void)
{
	unsigned int cpu;

	for_each_present_cpu(cpu)
		if (opp_uv >= 0)
			dev_pm_opp_remove_all_dynamic(get_cpu_device(cpu));
}

static int add_opps(unsigned int cpu)
{
	unsigned int khz, percent = 100;
	int error = 0;

	for (khz = top_khz(cpu); opp_uv >= 0 && khz >= LOWEST_KHZ && !error; khz -= STEP_KHZ)
		error = dev_pm_opp_add(get_cpu_device(cpu), khz * 1000UL, opp_uv / 100 * percent--);
	return error;
}

static int delivered_khz(void *cpu, u64 *khz)
{
	*khz = mock_get((uintptr_t)cpu);
	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(delivered_fops, delivered_khz, NULL, "%llu\n");

static void add_files(struct dentry *root, unsigned int cpu)
{
	struct mock_cpu *mock = &per_cpu(mock_cpus, cpu);
	struct dentry *dir;
	char name[16];

	atomic_set(&mock->stuck_khz, -1);
	snprintf(name, sizeof(name), "cpu%u", cpu);
	dir = debugfs_create_dir(name, root);
	debugfs_create_file_unsafe("khz", 0444, dir, (void *)(uintptr_t)cpu, &delivered_fops);
	debugfs_create_atomic_t("stuck_khz", 0644, dir, &mock->stuck_khz);
	debugfs_create_atomic_t("switches", 0444, dir, &mock->switches);
	debugfs_create_atomic_t("fast_switches", 0444, dir, &mock->fast_switches);
}

int mock_cpufreq_init(struct dentry *root)
{
	unsigned int i, cpu;
	int error = 0;

	if (!strcmp(driver, "none"))
		return 0;
	for (i = 0; i < ARRAY_SIZE(mock_drivers); i++)
		if (!strcmp(driver, mock_drivers[i].name + strlen("mock-")))
			mock_driver = &mock_drivers[i];
	if (!mock_driver || !share || little % share)
		return -EINVAL;

	fill_table(big_table, BIG_KHZ);
	fill_table(little_table, LITTLE_KHZ);
	for_each_present_cpu(cpu) {
		add_files(root, cpu);
		error = error ?: add_opps(cpu);
	}
	error = error ?: cpufreq_register_driver(mock_driver);
	if (error)
		remove_opps();
	return error;
}

void mock_cpufreq_exit(void)
{
	if (!mock_driver)
		return;
	cpufreq_unregister_driver(mock_driver);
	remove_opps();
}
