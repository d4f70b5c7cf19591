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

#define BIG_KHZ		3600000
#define LITTLE_KHZ	2000000
#define STEP_KHZ	100000
#define STEPS		((BIG_KHZ - LOWEST_KHZ) / STEP_KHZ + 1)

static char *driver = "target";
module_param(driver, charp, 0444);
MODULE_PARM_DESC(driver,
		 "target (sleeps), fast, setpolicy (takes no governor), none, or one of pstate.c");

static unsigned int share = 1;
module_param(share, uint, 0444);
MODULE_PARM_DESC(share, "CPUs in each policy");

static unsigned int clock_cpus = 1;
module_param_named(clock, clock_cpus, uint, 0444);
MODULE_PARM_DESC(clock, "CPUs on each clock, which runs as fast as any of their policies asks");

static bool overdrive;
module_param(overdrive, bool, 0444);
MODULE_PARM_DESC(overdrive, "The table's top six steps are boost entries, and boost starts off");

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

unsigned int mock_top_khz(unsigned int cpu)
{
	return cpu < little ? LITTLE_KHZ : BIG_KHZ;
}

static bool share_a_clock(unsigned int cpu, unsigned int other)
{
	return cpu / clock_cpus == other / clock_cpus || cpu / share == other / share;
}

static unsigned int mock_delivered_khz(unsigned int cpu)
{
	int khz = atomic_read(&per_cpu(mock_cpus, cpu).stuck_khz);
	unsigned int other;

	if (khz >= 0)
		return khz;
	khz = atomic_read(&per_cpu(mock_cpus, cpu).asked_khz);
	for_each_online_cpu(other)
		if (share_a_clock(cpu, other))
			khz = max(khz, atomic_read(&per_cpu(mock_cpus, other).asked_khz));
	return khz;
}

/* As a control register read back, this does not show what the clock's other CPUs ask. */
unsigned int mock_get(unsigned int cpu)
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

void mock_switch(struct cpufreq_policy *policy, unsigned int khz)
{
	might_sleep();
	atomic_inc(&per_cpu(mock_cpus, policy->cpu).switches);
	mock_ask(policy->related_cpus, khz);
}

static int mock_target_index(struct cpufreq_policy *policy, unsigned int index)
{
	mock_switch(policy, policy->freq_table[index].frequency);
	return 0;
}

unsigned int mock_fast_switch(struct cpufreq_policy *policy, unsigned int khz)
{
	atomic_inc(&per_cpu(mock_cpus, policy->cpu).fast_switches);
	mock_ask(policy->related_cpus, khz);
	return khz;
}

/* As hardware P-states under load: the most that the limits allow. */
int mock_setpolicy(struct cpufreq_policy *policy)
{
	mock_ask(policy->related_cpus, policy->max);
	return 0;
}

int mock_verify_range(struct cpufreq_policy_data *policy)
{
	cpufreq_verify_within_cpu_limits(policy);
	return 0;
}

/* The policy starts out at @khz, and with that as its top. */
void mock_start_policy(struct cpufreq_policy *policy, unsigned int khz)
{
	unsigned int cpu;

	for_each_possible_cpu(cpu)
		if (cpu / share == policy->cpu / share)
			cpumask_set_cpu(cpu, policy->cpus);
	mock_ask(policy->cpus, khz);

	/* Later kernels take these for the user's own limits. */
	if (LINUX_BEFORE(7, 2)) {
		policy->min = LOWEST_KHZ;
		policy->max = khz;
	}
	policy->cpuinfo.min_freq = LOWEST_KHZ;
	policy->cpuinfo.max_freq = khz;
	policy->cpuinfo.transition_latency = 10 * NSEC_PER_USEC;
	policy->fast_switch_possible = mock_driver->fast_switch;
	if (mock_driver->setpolicy)
		policy->policy = CPUFREQ_POLICY_POWERSAVE;
}

static int mock_policy_init(struct cpufreq_policy *policy)
{
	unsigned int khz = mock_top_khz(policy->cpu);

	mock_start_policy(policy, overdrive ? khz - BOOST_KHZ : khz);
	if (mock_driver->target_index)
		policy->freq_table = khz == BIG_KHZ ? big_table : little_table;
#if LINUX_BEFORE(6, 15)
	if (overdrive)
		return cpufreq_enable_boost_support();
#endif
	return 0;
}

static ssize_t show_freqdomain_cpus(struct cpufreq_policy *policy, char *buf)
{
	unsigned int cpu;
	int length = 0;

	for_each_present_cpu(cpu)
		if (share_a_clock(cpu, policy->cpu))
			length += sysfs_emit_at(buf, length, "%u ", cpu);
	buf[length - 1] = '\n';
	return length;
}
cpufreq_freq_attr_ro(freqdomain_cpus);

/* Only what the parameters ask for, so that the plain machine stays plain. */
static void add_features(void)
{
	static struct freq_attr *attributes[4];
	struct freq_attr **next = attributes;

	if (clock_cpus > 1)
		*next++ = &freqdomain_cpus;
#if LINUX_BEFORE(6, 15)
	if (overdrive) {
		*next++ = &cpufreq_freq_attr_scaling_available_freqs;
		*next++ = &cpufreq_freq_attr_scaling_boost_freqs;
	}
#else
	if (overdrive)
		mock_driver->set_boost = cpufreq_boost_set_sw;
#endif
	mock_driver->attr = mock_driver->attr ?: attributes;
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

	for (khz = LOWEST_KHZ; khz <= last_khz; khz += STEP_KHZ, entry++) {
		entry->frequency = khz;
		entry->flags = overdrive && khz > last_khz - BOOST_KHZ ? CPUFREQ_BOOST_FREQ : 0;
	}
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

	for (khz = mock_top_khz(cpu); opp_uv >= 0 && khz >= LOWEST_KHZ && !error;
	     khz -= STEP_KHZ)
		error = dev_pm_opp_add(get_cpu_device(cpu), khz * 1000UL, opp_uv / 100 * percent--);
	return error;
}

static int delivered_khz(void *cpu, u64 *khz)
{
	*khz = mock_delivered_khz((uintptr_t)cpu);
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
	mock_driver = mock_pstate_driver(driver);
	for (i = 0; i < ARRAY_SIZE(mock_drivers); i++)
		if (!strcmp(driver, mock_drivers[i].name + strlen("mock-")))
			mock_driver = &mock_drivers[i];
	if (!mock_driver || !share || little % share || !clock_cpus ||
	    (overdrive && !mock_driver->target_index))
		return -EINVAL;

	add_features();
	fill_table(big_table, BIG_KHZ);
	fill_table(little_table, LITTLE_KHZ);
	for_each_present_cpu(cpu) {
		add_files(root, cpu);
		error = error ?: add_opps(cpu);
	}
	error = error ?: cpufreq_register_driver(mock_driver);
	if (error) {
		remove_opps();
		return error;
	}
	error = mock_pstate_init();
	if (error)
		mock_cpufreq_exit();
	return error;
}

void mock_cpufreq_exit(void)
{
	if (!mock_driver)
		return;
	mock_pstate_exit();
	cpufreq_unregister_driver(mock_driver);
	remove_opps();
}
