// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/level/pool.h"
#include "host/machine.h"
#include "lib/util.h"

#define NODE_DIR "/sys/devices/system/node"

/* Work on a sibling disturbs an isolated CPU too, so its whole core is left alone. */
static void leave_out_isolated(struct cpu_mask *usable)
{
	static const char *const lists[] = {
		CPU_DIR "/isolated", CPU_DIR "/nohz_full", CGROUP_DIR "/cpuset.cpus.isolated",
	};
	struct cpu_mask isolated, siblings;
	int cpu;

	for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
		if (machine_read_mask(&isolated, "%s", lists[i]))
			continue;
		cpu_mask_remove(usable, &isolated);
		for_each_cpu(cpu, &isolated) {
			if (!machine_read_mask(&siblings,
					       CPU_DIR "/cpu%d/topology/thread_siblings_list", cpu))
				cpu_mask_remove(usable, &siblings);
		}
	}
}

/* Stay by the memory that the cgroup is bound to, unless no usable CPU is there. */
static void keep_near_memory(const struct level_config *config, struct cpu_mask *usable)
{
	struct cpu_mask nodes, cpus, near = {};
	int node;

	if (machine_read_mask(&nodes, CGROUP_DIR "/%s/cpuset.mems.effective", config->cgroup))
		return;
	for_each_cpu(node, &nodes) {
		if (!machine_read_mask(&cpus, NODE_DIR "/node%d/cpulist", node))
			cpu_mask_add(&near, &cpus);
	}
	if (cpu_mask_intersects(usable, &near))
		cpu_mask_keep(usable, &near);
}

void pool_usable(const struct level_config *config, const struct cpu_mask *original,
		 struct cpu_mask *usable)
{
	struct cpu_mask parent;

	machine_read_mask(usable, CPU_DIR "/online");
	if (cpu_mask_count(&config->cpus))
		cpu_mask_keep(usable, &config->cpus);
	else if (cpu_mask_count(original))
		cpu_mask_keep(usable, original);
	if (!machine_read_mask(&parent, CGROUP_DIR "/%s/../cpuset.cpus.effective", config->cgroup))
		cpu_mask_keep(usable, &parent);
	leave_out_isolated(usable);
	if (!config->any_node)
		keep_near_memory(config, usable);
}

/* A blind core's balance stands still, and would look rich however hard it worked. */
static double ranking_balance_s(const struct machine_core *core)
{
	return isnan(core->balance_s) || !strcmp(core->state, "blind") ? -INFINITY :
									 core->balance_s;
}

static void find_nodes(const struct machine *machine, struct level_core *cores)
{
	struct cpu_mask nodes, cpus;
	int node;

	if (machine_read_mask(&nodes, NODE_DIR "/online"))
		return;
	for_each_cpu(node, &nodes) {
		if (node >= MAX_NODES || machine_read_mask(&cpus, NODE_DIR "/node%d/cpulist", node))
			continue;
		for (int i = 0; i < machine->nr_cores; i++) {
			if (cpu_mask_intersects(&machine->cores[i].cpus, &cpus))
				cores[i].node = node;
		}
	}
}

/* The file starts "anon N0=123 N1=456". */
static void find_memory(const struct level_config *config, struct level_node *nodes)
{
	char text[MAX_NODES * 24], *at = text;

	if (machine_read(text, sizeof(text), CGROUP_DIR "/%s/memory.numa_stat", config->cgroup))
		return;
	text[strcspn(text, "\n")] = '\0';
	while ((at = strstr(at, " N"))) {
		unsigned long node = strtoul(at + 2, &at, 10);

		if (node < MAX_NODES && *at == '=')
			nodes[node].memory_bytes = strtod(at + 1, &at);
	}
}

static void update_nodes(struct pool *pool, const struct level_config *config,
			 const struct level_core *cores, int nr_cores)
{
	struct level_node *node;
	int room = 0;

	for (node = pool->nodes; node < pool->nodes + MAX_NODES; node++)
		*node = (struct level_node){ .quota = node->quota };
	for (int i = 0; i < nr_cores; i++) {
		if (cores[i].node >= 0)
			pool->nodes[cores[i].node].cores++;
	}
	for (int i = 0; i < nr_cores; i++) {
		if (cores[i].node < 0)
			continue;
		node = &pool->nodes[cores[i].node];
		node->mean_balance_s += cores[i].balance_s / node->cores;
	}
	for (node = pool->nodes; node < pool->nodes + MAX_NODES; node++)
		room += node->quota < node->cores ? node->quota : node->cores;
	if (room == config->cores)
		return;
	if (!config->any_node)
		find_memory(config, pool->nodes);
	level_share_out(pool->nodes, MAX_NODES, config->cores);
}

/* A core that cannot be used gets node -1. */
static struct level_core *list_cores(const struct pool *pool, const struct level_config *config,
				     const struct machine *machine)
{
	struct level_core *cores = xcalloc(machine->nr_cores, sizeof(*cores));

	if (!config->any_node)
		find_nodes(machine, cores);
	for (int i = 0; i < machine->nr_cores; i++) {
		cores[i].balance_s = ranking_balance_s(&machine->cores[i]);
		if (!cpu_mask_intersects(&machine->cores[i].cpus, &pool->usable))
			cores[i].node = -1;
	}
	return cores;
}

const char *pool_choose(struct pool *pool, const struct level_config *config, u64 turn,
			struct cpu_mask *chosen)
{
	struct level_core *cores;
	struct machine machine;

	if (config->method != LEVEL_RICHEST)
		machine_topology(&machine);
	else if (!machine_module_loaded() || machine_snapshot(&machine))
		return "the method richest needs the module's balances: run 'modprobe cpufreq_lifebank', or use round_robin";

	cores = list_cores(pool, config, &machine);
	update_nodes(pool, config, cores, machine.nr_cores);
	pool->nr_working = 0;
	pool->nr_resting = 0;
	for (int n = 0; n < MAX_NODES; n++) {
		const struct level_node *node = &pool->nodes[n];

		if (!node->quota)
			continue;
		level_choose(cores, machine.nr_cores, n, node->quota, config->method, turn);
		pool->nr_working += node->quota;
		pool->nr_resting += node->cores - node->quota;
	}

	*chosen = (struct cpu_mask){};
	for (int i = 0; i < machine.nr_cores; i++) {
		if (cores[i].chosen)
			cpu_mask_add(chosen, &machine.cores[i].cpus);
	}
	cpu_mask_keep(chosen, &pool->usable);
	free(cores);
	machine_free(&machine);
	return pool->nr_working ? NULL : "none of its CPUs is online, allowed by its parent and not isolated";
}
