/* SPDX-License-Identifier: GPL-2.0 */
/* Wear levelling: keep a cgroup on a few cores, and change which. */
#ifndef LIFEBANK_LEVEL_H
#define LIFEBANK_LEVEL_H

#include <limits.h>

#include "lib/choose.h"
#include "lib/cpu_mask.h"

#define CGROUP_DIR	"/sys/fs/cgroup"

/**
 * struct level_config - one job; it holds no pointers
 * @cgroup: under CGROUP_DIR, with no slash at either end
 * @cores: how many physical cores it gets at a time
 * @method: how they are chosen
 * @period_s: how often
 * @cpus: the CPUs to choose from; empty for those that the cgroup had
 * @any_node: whether the work may move between NUMA nodes
 */
struct level_config {
	char cgroup[PATH_MAX / 2];
	int cores;
	enum level_method method;
	double period_s;
	struct cpu_mask cpus;
	bool any_node;
};

#define LEVEL_DEFAULTS { .method = LEVEL_RICHEST, .period_s = 3600 }

/*
 * The keys are cgroup, cores, method, period_s, cpus and numa. These return
 * NULL, or what is wrong.
 */
const char *level_set(struct level_config *config, const char *key, const char *value);
const char *level_check(const struct level_config *config);

/* Put back the sets of jobs that died. Returns how many, or -1 once it has reported. */
int level_recover(void);

struct leveller;

/* Changes nothing until the first tick, and never fails. */
struct leveller *level_start(const struct level_config *config);

/*
 * Call this every second or few. Returns 1 if the cgroup has moved, 0 if not,
 * and -1 while it cannot be levelled, which is reported once for each cause. A
 * later tick tries again, so a cgroup may come and go.
 */
int level_tick(struct leveller *leveller);

/* Where the last tick left the cgroup. */
const struct cpu_mask *level_cpus(const struct leveller *leveller);

/* What a first tick would choose. Returns 0, or -1 once it has reported. */
int level_preview(const struct level_config *config, struct cpu_mask *cpus);

/* Put the original set back, and free @leveller. Returns 0, or -1 once it has reported. */
int level_stop(struct leveller *leveller);

#endif
