// SPDX-License-Identifier: GPL-2.0
/*
 * Charges each cgroup with the wear of the time that it ran.
 *
 * What a stretch of time cost is known only at the next sample. So the
 * scheduler's side just notes who ran for how long, on a tab that each physical
 * core keeps, and each sample splits the core's real wear over its tab. The
 * charges thus add up to the age that the module counted, and SMT siblings
 * cannot charge one core's wear twice. Only the sample's side writes the
 * pinned maps.
 */
#include "sample.bpf.h"

#include <lifebank/bpf_cgroup.h>

char LICENSE[] SEC("license") = "GPL";

#define TAB_LINES	128
#define TAB_PROBES	16
#define GOLDEN_RATIO	0x9e3779b97f4a7c15ULL
#define SHARE_BITS	24
#define HEIRS_A_SAMPLE	1024
/* The scheduler reports on a nohz_full CPU only once a second. */
#define PATIENCE_NS	2000000000ULL

/* The kernel's types, as far as they are used. CO-RE finds the real offsets. */
#pragma clang attribute push(__attribute__((preserve_access_index)), apply_to = record)
struct kernfs_node {
	__u64 id;
};

struct cgroup_root {
	int hierarchy_id;
};

struct cgroup_subsys_state {
	struct cgroup *cgroup;
	struct cgroup_subsys_state *parent;
};

struct cgroup {
	struct cgroup_subsys_state self;
	struct kernfs_node *kn;
	struct cgroup_root *root;
};

struct css_set {
	struct cgroup *dfl_cgrp;
};

struct thread_info {
	__u32 cpu;
};

struct task_struct {
	struct thread_info thread_info;
	struct css_set *cgroups;
};

#pragma clang attribute pop

/**
 * struct line - one cgroup on a tab
 * @id: the cgroup, or 0 for a free line
 * @ran_ns: time that the scheduler has reported since the last sample
 * @taken_ns: time that samples have taken from @ran_ns and not yet charged
 */
struct line {
	__u64 id;
	__u64 ran_ns;
	__u64 taken_ns;
};

/**
 * struct tab - who has run on a physical core since its wear was last split
 * @time_ns: the time of the last sample, or 0
 * @worn_ns: the core's wear at that sample
 * @due_ns: wear of busy time that is not yet charged
 * @busy_ns: that busy time, by the module's count
 * @taken_ns: the sum over @lines
 * @waited_ns: time since the last split
 * @lines: a hash table, and one more line for whoever finds no room in it
 */
struct tab {
	__u64 time_ns;
	__u64 worn_ns;
	__u64 due_ns;
	__u64 busy_ns;
	__u64 taken_ns;
	__u64 waited_ns;
	struct line lines[TAB_LINES + 1];
};

struct removal {
	__u64 id;
	__u64 parent_id;
	__u64 time_ns;
};

/* The loader sizes the maps that have no max_entries. */
struct {
	__uint(type, BPF_MAP_TYPE_HASH);
	__type(key, __u64);
	__type(value, struct lifebank_charge);
} cgroups SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, struct lifebank_totals);
} cgroup_totals SEC(".maps");

/* By CPU: 1 + the index of its core's tab, or 0 until its first sample. */
struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__type(key, __u32);
	__type(value, __u32);
} tab_of SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__type(key, __u32);
	__type(value, struct tab);
} tabs SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_QUEUE);
	__uint(max_entries, 16384);
	__type(value, struct removal);
} removals SEC(".maps");

static __always_inline struct line *find_line(struct tab *tab, __u64 id)
{
	/* Ids come in even strides, and one multiplication bunches some strides up. */
	__u64 mixed = id * GOLDEN_RATIO;
	__u32 start = (mixed ^ mixed >> 32) * GOLDEN_RATIO >> 32;

	for (__u32 i = 0; i < TAB_PROBES; i++) {
		struct line *line = &tab->lines[(start + i) % TAB_LINES];
		__u64 owner = line->id ?: __sync_val_compare_and_swap(&line->id, 0, id);

		if (!owner || owner == id)
			return line;
	}
	return &tab->lines[TAB_LINES];
}

/*
 * This is where the kernel feeds cpu.stat. Unlike sched_switch it also fires at
 * each tick, so it sees a task that never switches or that changes cgroup as it
 * runs. It may fire on another CPU than the task's.
 */
SEC("tp_btf/sched_stat_runtime")
int BPF_PROG(lifebank_ran, struct task_struct *task, __u64 ran_ns)
{
	__u32 key = task->thread_info.cpu;
	__u32 *index = bpf_map_lookup_elem(&tab_of, &key);
	struct tab *tab;

	if (!index)
		return 0;
	key = *index - 1;
	tab = bpf_map_lookup_elem(&tabs, &key);
	if (tab)
		__sync_fetch_and_add(&find_line(tab, task->cgroups->dfl_cgrp->kn->id)->ran_ns,
				     ran_ns);
	return 0;
}

SEC("tp_btf/cgroup_rmdir")
int BPF_PROG(lifebank_rmdir, struct cgroup *cgroup)
{
	struct removal removal = {
		.id = cgroup->kn->id,
		.parent_id = cgroup->self.parent->cgroup->kn->id,
		.time_ns = bpf_ktime_get_ns(),
	};

	/* Each v1 hierarchy numbers its cgroups afresh. */
	if (!cgroup->root->hierarchy_id)
		bpf_map_push_elem(&removals, &removal, 0);
	return 0;
}

static __always_inline struct lifebank_totals *totals(void)
{
	__u32 key = 0;

	return bpf_map_lookup_elem(&cgroup_totals, &key);
}

static __always_inline void charge(__u64 id, __u64 wear_ns, __u64 cpu_ns)
{
	struct lifebank_charge first = { wear_ns, cpu_ns };
	struct lifebank_charge *sum = bpf_map_lookup_elem(&cgroups, &id);
	struct lifebank_totals *all = totals();

	if (!all || (!sum && id && !bpf_map_update_elem(&cgroups, &id, &first, BPF_NOEXIST)))
		return;
	if (!sum)
		sum = &all->unattributed;
	sum->wear_ns += wear_ns;
	sum->cpu_ns += cpu_ns;
}

/* @amount * @part / @whole with no 128-bit product; all of it where @part is @whole. */
static __always_inline __u64 share_of(__u64 amount, __u64 part, __u64 whole)
{
	__u64 share = (part << SHARE_BITS) / whole;

	return (amount >> SHARE_BITS) * share +
	       ((amount & ((1 << SHARE_BITS) - 1)) * share >> SHARE_BITS);
}

static long take_line(__u64 index, struct tab **context)
{
	struct tab *tab = *context;
	__u64 ran_ns;

	if (index > TAB_LINES)
		return 1;
	if (!tab->lines[index].ran_ns)
		return 0;
	ran_ns = __sync_lock_test_and_set(&tab->lines[index].ran_ns, 0);
	tab->lines[index].taken_ns += ran_ns;
	tab->taken_ns += ran_ns;
	return 0;
}

/* Each line takes its share of what is left, so rounding loses nothing. */
static long charge_line(__u64 index, struct tab **context)
{
	struct tab *tab = *context;
	struct line *line;
	__u64 wear_ns;

	if (index > TAB_LINES)
		return 1;
	line = &tab->lines[index];
	if (!line->taken_ns) {
		if (!line->ran_ns)
			line->id = 0;
		return 0;
	}
	wear_ns = share_of(tab->due_ns, line->taken_ns, tab->taken_ns);
	charge(line->id, wear_ns, line->taken_ns);
	tab->due_ns -= wear_ns;
	tab->taken_ns -= line->taken_ns;
	line->taken_ns = 0;
	return 0;
}

static __always_inline void settle(struct tab *tab)
{
	bpf_loop(TAB_LINES + 1, take_line, &tab, 0);
	/* Most of the busy time has no owner yet: wait for the scheduler's report. */
	if (tab->taken_ns < tab->busy_ns / 2 && tab->waited_ns < PATIENCE_NS)
		return;
	bpf_loop(TAB_LINES + 1, charge_line, &tab, 0);
	charge(0, tab->due_ns, 0);
	tab->due_ns = 0;
	tab->busy_ns = 0;
	tab->waited_ns = 0;
}

/* The queue has children before their parents, so a removed tree folds upwards. */
static long bequeath(__u64 index, __u64 *before_ns)
{
	struct lifebank_charge *entry, estate;
	struct removal removal;

	if (bpf_map_peek_elem(&removals, &removal) || (__s64)(removal.time_ns - *before_ns) > 0)
		return 1;
	bpf_map_pop_elem(&removals, &removal);
	entry = bpf_map_lookup_elem(&cgroups, &removal.id);
	if (entry) {
		estate = *entry;
		bpf_map_delete_elem(&cgroups, &removal.id);
		charge(removal.parent_id, estate.wear_ns, estate.cpu_ns);
	}
	return 0;
}

static __always_inline void advance(struct tab *tab, const struct lifebank_core *core,
				    struct lifebank_totals *all)
{
	__u64 elapsed_ns = core->time_ns - tab->time_ns;
	__u64 wear_ns = core->worn_ns - tab->worn_ns;
	__u64 busy_ns = elapsed_ns / 1000 * core->busy_ppm / 1000;
	__u64 idle_wear_ns = (elapsed_ns - busy_ns) / 1000 * core->idle_rate_ppm / 1000;
	/* By then no tab has time left that would bring a removed cgroup back. */
	__u64 before_ns = core->time_ns - PATIENCE_NS - 2 * elapsed_ns;

	if (idle_wear_ns > wear_ns)
		idle_wear_ns = wear_ns;
	all->idle_wear_ns += idle_wear_ns;
	tab->due_ns += wear_ns - idle_wear_ns;
	tab->busy_ns += busy_ns;
	tab->waited_ns += elapsed_ns;
	settle(tab);
	bpf_loop(HEIRS_A_SAMPLE, bequeath, &before_ns, 0);
}

SEC(SAMPLE_SECTION)
int BPF_PROG(lifebank_split, __u32 cpu, const struct lifebank_core *sample)
{
	__u32 key = cpu;
	__u32 *index = bpf_map_lookup_elem(&tab_of, &key);
	struct tab *tab = bpf_map_lookup_elem(&tabs, &key);
	struct lifebank_totals *all = totals();
	struct lifebank_core core;

	if (!index || !tab || !all || bpf_probe_read_kernel(&core, sizeof(core), sample))
		return 0;
	if (*index != core.first_cpu + 1)
		*index = core.first_cpu + 1;
	if (cpu != core.first_cpu)
		return 0;

	if (tab->time_ns)
		advance(tab, &core, all);
	tab->time_ns = core.time_ns;
	tab->worn_ns = core.worn_ns;
	if (!all->since_ns)
		all->since_ns = core.time_ns;
	return 0;
}
