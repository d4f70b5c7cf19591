// SPDX-License-Identifier: GPL-2.0
/* Give each physical core one account, and follow its CPUs on and off line. */
#include "lifebank.h"

#include <linux/cpuhotplug.h>
#include <linux/random.h>
#include <linux/slab.h>
#include <linux/topology.h>

#if defined(CONFIG_ARM64) || defined(CONFIG_ARM)
#include <asm/cputype.h>

/* Firmware chooses the topology's numbers, on ACPI even from table offsets, but not these. */
static u64 lb_own_hardware_id(void)
{
	u64 mpidr = read_cpuid_mpidr();
	u64 thread_bits = mpidr & MPIDR_MT_BITMASK ? MPIDR_LEVEL_MASK : 0;

	return mpidr & MPIDR_HWID_BITMASK & ~thread_bits;
}
#else
static u64 lb_own_hardware_id(void)
{
	return LB_NO_HARDWARE_ID;
}
#endif

struct lb_core_memory {
	struct lb_core core;
	struct lb_mission mission;
};

static_assert(sizeof(struct lb_core_memory) + 2 * sizeof(struct lb_cpu) <= 8192);

static u64 lb_session;
static int lb_hotplug_state;

static struct lb_core *lb_find_core(const struct lb_core_id *id)
{
	struct lb_core *core;

	lb_for_each_core(core)
		if (lb_same_core(&core->origin.id, id))
			return core;
	return NULL;
}

static struct lb_core *lb_add_core(const struct lb_core_id *id)
{
	struct lb_core_memory *memory = kzalloc(sizeof(*memory), GFP_KERNEL);
	struct lb_core *core;

	if (!memory)
		return NULL;
	core = &memory->core;
	core->account.mission = &memory->mission;
	core->origin.hardware_id = lb_own_hardware_id();
	core->origin.id = *id;
	core->origin.session = lb_session;
	core->point.temp_mc = LB_NO_TEMP;
	list_add_tail(&core->node, &lb_cores);
	return core;
}

/* The topology is known only while a CPU is online, so this runs on it when it first is. */
static struct lb_core *lb_core_of(unsigned int cpu)
{
	struct lb_core_id id = {
		.package = max_t(int, topology_physical_package_id(cpu), 0),
		.core = max_t(int, topology_core_id(cpu), 0),
	};
	struct lb_core *core;
	unsigned int sibling;

	for_each_cpu(sibling, topology_sibling_cpumask(cpu))
		if (lb_cpu(sibling)->core)
			return lb_cpu(sibling)->core;

	/* A device tree numbers cores within their cluster, x86 within their package. */
	if (!IS_ENABLED(CONFIG_X86))
		id.group = max_t(int, topology_cluster_id(cpu), 0);

	/* A core with our numbers that is online, or is other hardware, is misnumbered. */
	while ((core = lb_find_core(&id)) &&
	       (lb_core_online(core) || core->origin.hardware_id != lb_own_hardware_id()))
		id.group++;
	return core ?: lb_add_core(&id);
}

static int lb_join_core(struct lb_cpu *cpu)
{
	struct lb_cpu **link;

	cpu->core = lb_core_of(cpu->id);
	if (!cpu->core)
		return -ENOMEM;
	for (link = &cpu->core->cpus; *link; link = &(*link)->sibling)
		;
	*link = cpu;
	return 0;
}

static int lb_cpu_online(unsigned int id)
{
	struct lb_cpu *cpu = lb_cpu(id);
	int error = 0;

	mutex_lock(&lb_lock);
	if (!cpu->core)
		error = lb_join_core(cpu);
	if (!error) {
		if (!lb_core_online(cpu->core))
			cpu->core->sampled_ns = ktime_get_ns();
		cpu->online = true;
		lb_poll_start(id);
		lb_activity_restart(cpu);
		lb_sample_soon();
	}
	mutex_unlock(&lb_lock);
	return error;
}

static int lb_cpu_offline(unsigned int id)
{
	struct lb_cpu *cpu = lb_cpu(id);
	struct lb_core *core = cpu->core;

	mutex_lock(&lb_lock);
	lb_sample_now();
	lb_poll_stop(id);
	cpu->online = false;
	if (!lb_core_online(core)) {
		core->point = (struct lb_point){ .temp_mc = LB_NO_TEMP };
		memset(core->account.rates, 0, sizeof(core->account.rates));
	}
	lb_sleep_guard_update(core);
	/* A cap left on an inactive policy could be taken for the user's when it returns. */
	lb_caps_apply();
	lb_sample_soon();
	mutex_unlock(&lb_lock);
	return 0;
}

static void lb_free_cores(void)
{
	struct lb_core *core, *next;

	list_for_each_entry_safe(core, next, &lb_cores, node)
		kfree(container_of(core, struct lb_core_memory, core));
}

int lb_cores_init(void)
{
	lb_session = get_random_u64() ?: 1;
	lb_hotplug_state = cpuhp_setup_state(CPUHP_AP_ONLINE_DYN, "cpufreq/lifebank:online",
					     lb_cpu_online, lb_cpu_offline);
	if (lb_hotplug_state >= 0)
		return 0;
	lb_free_cores();
	return lb_hotplug_state;
}

void lb_cores_exit(void)
{
	cpuhp_remove_state(lb_hotplug_state);
	lb_free_cores();
}
