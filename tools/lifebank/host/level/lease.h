/* SPDX-License-Identifier: GPL-2.0 */
/* The use of one cgroup's cpuset.cpus, and the means to give it back after a crash. */
#ifndef LIFEBANK_LEVEL_LEASE_H
#define LIFEBANK_LEVEL_LEASE_H

#include <sys/types.h>

#include "host/level/level.h"

/**
 * struct lease - a cpuset that we may change
 * @fd: the locked journal, or -1 while the lease is not held
 * @cgroup: its path under CGROUP_DIR
 * @id: its inode number, which a new cgroup of the same name does not share
 * @original: the set to put back
 * @previous: the set before the last write, in case that one never happened
 * @current: the set last written
 */
struct lease {
	int fd;
	char cgroup[PATH_MAX];
	ino_t id;
	struct cpu_mask original;
	struct cpu_mask previous;
	struct cpu_mask current;
};

/* Fill in a lease without holding it. Returns NULL, or what is wrong with the cgroup. */
const char *lease_look(struct lease *lease, const char *cgroup);

/* Hold what lease_look() found. Returns 0, -EWOULDBLOCK if another job does, or -errno. */
int lease_take(struct lease *lease);

/* False once the cgroup is gone, or somebody else has written its set. */
bool lease_intact(const struct lease *lease);

/* These return 0 or a negative errno. */
int lease_move(struct lease *lease, const struct cpu_mask *cpus);
int lease_give_back(struct lease *lease);

#endif
