/* SPDX-License-Identifier: GPL-2.0 */
/* What the cgroup program has charged, by name. */
#ifndef LIFEBANK_BPF_CGROUP_BILL_H
#define LIFEBANK_BPF_CGROUP_BILL_H

#include <lifebank/bpf_cgroup.h>
#include <lifebank/types.h>

/* Cgroups that lie deeper get no name, and count as gone. */
#define BILL_MAX_DEPTH 64

/**
 * struct bill_item - one cgroup
 * @id: its id, which is also the inode number of its folder
 * @path: from the root of the hierarchy, and anybody's text
 * @own: the charge of its own tasks, and of removed cgroups below it
 * @subtree_wear_ns: with all the cgroups below it
 */
struct bill_item {
	u64 id;
	char *path;
	struct lifebank_charge own;
	u64 subtree_wear_ns;
};

/**
 * struct cgroup_bill - all the wear since counting began
 * @elapsed_s: the time since then
 * @totals: what no cgroup was charged with
 * @gone: cgroups with no folder: just removed, or outside our namespace
 * @wear_ns: the sum of everything
 * @full: the map has no room for another cgroup
 * @nr_items: the length of @items
 * @items: the cgroups with a charge in their subtree, dearest first
 */
struct cgroup_bill {
	double elapsed_s;
	struct lifebank_totals totals;
	struct lifebank_charge gone;
	u64 wear_ns;
	bool full;
	size_t nr_items;
	struct bill_item *items;
};

/* From the pinned maps. Returns 0, or -1 once it has reported the cause. */
int cgroup_bill_read(struct cgroup_bill *bill);

/*
 * Complete a bill that has only its @totals, from @count entries of the map and
 * the hierarchy at @root.
 */
void cgroup_bill_itemise(struct cgroup_bill *bill, const char *root, const u64 *ids,
			 const struct lifebank_charge *charges, size_t count);

void cgroup_bill_free(struct cgroup_bill *bill);

#endif
