// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "host/daemon/selector.h"
#include "host/machine.h"
#include "lib/output.h"
#include "lib/util.h"

#define GOVERNOR "lifebank"

/**
 * struct selector - masks hold the numbers of policies
 * @select: as configured
 * @had_driver: at the last tick; true before the first
 * @inode: by policy, of its folder. A change of driver makes new ones under the old names.
 * @ours: those that had the governor when last seen
 */
struct selector {
	bool select, had_driver;
	ino_t inode[MAX_CPUS];
	struct cpu_mask ours;
};

/* What happened in one tick, to be logged once for all the CPUs concerned. */
struct news {
	struct cpu_mask selected, refused, lost;
	char successor[MACHINE_WORD];
	int err;
};

struct selector *selector_start(bool select)
{
	struct selector *selector = xcalloc(1, sizeof(*selector));

	selector->select = select;
	selector->had_driver = true;
	return selector;
}

static bool is_new(struct selector *selector, int policy)
{
	char *path = machine_path(POLICY_DIR, policy);
	struct stat folder;
	bool new = !stat(path, &folder) && folder.st_ino != selector->inode[policy];

	if (new)
		selector->inode[policy] = folder.st_ino;
	free(path);
	return new;
}

static void add_cpus(struct cpu_mask *all, int policy)
{
	struct cpu_mask cpus;

	machine_read_mask(&cpus, POLICY_DIR "/affected_cpus", policy);
	cpu_mask_add(all, &cpus);
}

static void look_at(struct selector *selector, int policy, struct news *news)
{
	char governor[MACHINE_WORD];
	bool ours, new;

	/* A policy that is offline, or half made, has its turn later. */
	if (machine_read(governor, sizeof(governor), POLICY_DIR "/scaling_governor", policy) ||
	    !*governor)
		return;
	ours = !strcmp(governor, GOVERNOR);
	new = is_new(selector, policy);
	if (!ours && new && selector->select) {
		int err = machine_write(GOVERNOR, POLICY_DIR "/scaling_governor", policy);

		ours = !err;
		news->err = err ?: news->err;
		add_cpus(ours ? &news->selected : &news->refused, policy);
	} else if (!ours && cpu_mask_has(&selector->ours, policy)) {
		memcpy(news->successor, governor, sizeof(governor));
		add_cpus(&news->lost, policy);
	}
	if (ours)
		cpu_mask_set(&selector->ours, policy);
	else
		cpu_mask_clear(&selector->ours, policy);
}

void selector_tick(struct selector *selector)
{
	struct cpu_mask policies;
	struct news news = {};
	int policy;

	machine_policies(&policies);
	for (policy = 0; policy < MAX_CPUS; policy++) {
		if (cpu_mask_has(&policies, policy))
			look_at(selector, policy, &news);
		else
			selector->inode[policy] = 0;
	}
	if (selector->select && selector->had_driver && !cpu_mask_count(&policies))
		report("there is no cpufreq driver; the governor is selected when one appears");
	selector->had_driver = cpu_mask_count(&policies);
	report_cpus(&news.selected, "the governor is selected");
	report_cpusf(&news.refused, "cannot select the governor: %s; see 'lifebank doctor'",
		     strerror(-news.err));
	report_cpusf(&news.lost, "something has changed the governor to %s; see 'lifebank doctor'",
		     news.successor);
}
