/* SPDX-License-Identifier: GPL-2.0 */
/* The cores of this machine that a cgroup may be given, and a choice among them. */
#ifndef LIFEBANK_LEVEL_POOL_H
#define LIFEBANK_LEVEL_POOL_H

#include "host/level/level.h"

/* The largest MAX_NUMNODES that any architecture offers. */
#define MAX_NODES 1024

/**
 * struct pool - what is kept from one choice to the next
 * @usable: the CPUs that the last choice was made from
 * @nodes: by node number; quotas stand while they can, since memory does not follow work
 * @nr_working: cores in the last choice
 * @nr_resting: cores that it passed over, and that a later one could take
 */
struct pool {
	struct cpu_mask usable;
	struct level_node nodes[MAX_NODES];
	int nr_working;
	int nr_resting;
};

/* The CPUs that the job may use now, given the cgroup's @original set. */
void pool_usable(const struct level_config *config, const struct cpu_mask *original,
		 struct cpu_mask *usable);

/* Choose from @pool->usable. Returns NULL, or why there is no choice. */
const char *pool_choose(struct pool *pool, const struct level_config *config, u64 turn,
			struct cpu_mask *chosen);

#endif
