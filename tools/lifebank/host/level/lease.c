// SPDX-License-Identifier: GPL-2.0
/*
 * A journal has four lines: the cgroup, then the original, previous and current
 * sets. It is written before the cpuset is, and its lock dies with its owner,
 * so a journal that can be locked is one that a crash left. Like cgroups,
 * /run does not outlast a boot.
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/level/lease.h"
#include "host/machine.h"
#include "lib/output.h"
#include "lib/util.h"

#define JOURNAL_DIR	RUN_DIR "/level"
#define JOURNAL_MAX	(PATH_MAX + 3 * 5 * MAX_CPUS)
#define CPUSET		CGROUP_DIR "/%s/cpuset.cpus"

/* 0 where there is no such cgroup. */
static ino_t cgroup_id(const char *cgroup)
{
	char *path = machine_path(CGROUP_DIR "/%s", cgroup);
	struct stat status;
	ino_t id = stat(path, &status) ? 0 : status.st_ino;

	free(path);
	return id;
}

const char *lease_look(struct lease *lease, const char *cgroup)
{
	char partition[MACHINE_WORD];

	*lease = (struct lease){ .fd = -1, .id = cgroup_id(cgroup) };
	snprintf(lease->cgroup, sizeof(lease->cgroup), "%s", cgroup);
	if (!machine_has(CGROUP_DIR "/cgroup.controllers"))
		return "cgroup v2 is not mounted on " CGROUP_DIR;
	if (!lease->id)
		return "there is no such cgroup under " CGROUP_DIR;
	if (machine_read_mask(&lease->original, CPUSET, cgroup))
		return "it has no cpuset.cpus: give its systemd unit AllowedCPUs=, or write +cpuset to cgroup.subtree_control in each cgroup above it";
	if (!machine_read(partition, sizeof(partition), CPUSET ".partition", cgroup) &&
	    strcmp(partition, "member"))
		return "it is a cpuset partition, which would take cores from other cgroups as it moved";
	lease->previous = lease->original;
	lease->current = lease->original;
	return NULL;
}

static char *journal_path(const struct lease *lease)
{
	return machine_path(JOURNAL_DIR "/%llu", (unsigned long long)lease->id);
}

static int lock_journal(struct lease *lease, int flags)
{
	char *path = journal_path(lease);
	int fd = open(path, O_RDWR | O_CLOEXEC | O_NOFOLLOW | flags, 0600), err = 0;
	struct stat status;

	if (fd < 0 || flock(fd, LOCK_EX | LOCK_NB) || fstat(fd, &status))
		err = -errno;
	else if (!status.st_nlink)	/* Its owner finished between our open and our lock. */
		err = -EWOULDBLOCK;
	if (err && fd >= 0)
		close(fd);
	lease->fd = err ? -1 : fd;
	free(path);
	return err;
}

/* One write over the old text: what is left beyond the fourth line is never read. */
static int write_journal(const struct lease *lease, const struct cpu_mask *next)
{
	char *original = cpu_mask_text(&lease->original), *from = cpu_mask_text(&lease->current);
	char *to = cpu_mask_text(next);
	char *text = xasprintf("%s\n%s\n%s\n%s\n", lease->cgroup, original, from, to);
	ssize_t length = strlen(text), written = pwrite(lease->fd, text, length, 0);
	int err = written == length ? 0 : written < 0 ? -errno : -EIO;

	free(original);
	free(from);
	free(to);
	free(text);
	return err;
}

/* Leaves @lease as it was if the journal is not whole. */
static bool read_journal(struct lease *lease)
{
	char *text = xcalloc(JOURNAL_MAX + 1, 1), *rest = text, *lines[4];
	struct cpu_mask sets[3] = {};
	bool whole = pread(lease->fd, text, JOURNAL_MAX, 0) > 0;

	for (int i = 0; i < 4 && whole; i++) {
		lines[i] = strsep(&rest, "\n");
		whole = rest && (!i || !cpu_mask_parse(&sets[i - 1], lines[i]));
	}
	if (whole) {
		snprintf(lease->cgroup, sizeof(lease->cgroup), "%s", lines[0]);
		lease->original = sets[0];
		lease->previous = sets[1];
		lease->current = sets[2];
	}
	free(text);
	return whole;
}

static bool holds_set(const struct lease *lease, const struct cpu_mask *set)
{
	struct cpu_mask cpus;

	return cgroup_id(lease->cgroup) == lease->id &&
	       !machine_read_mask(&cpus, CPUSET, lease->cgroup) && cpu_mask_equal(&cpus, set);
}

bool lease_intact(const struct lease *lease)
{
	return holds_set(lease, &lease->current);
}

/* Take over from a dead job, if the cgroup is still as that left it. */
static bool inherit(struct lease *lease)
{
	struct lease dead = *lease;

	if (!read_journal(&dead))
		return false;
	if (holds_set(&dead, &dead.previous))
		dead.current = dead.previous;
	if (!lease_intact(&dead))
		return false;
	*lease = dead;
	return true;
}

int lease_take(struct lease *lease)
{
	char *path = journal_path(lease);
	int err = make_folders_above(path) ?: lock_journal(lease, O_CREAT);

	free(path);
	if (!err)
		inherit(lease);
	return err;
}

static int write_set(const struct lease *lease, const struct cpu_mask *cpus)
{
	char *text = cpu_mask_text(cpus);
	int err = machine_write(text, CPUSET, lease->cgroup);

	free(text);
	return err;
}

int lease_move(struct lease *lease, const struct cpu_mask *cpus)
{
	int err = write_journal(lease, cpus) ?: write_set(lease, cpus);

	if (err)
		return err;
	lease->current = *cpus;
	/* From here on, the previous set would be somebody else's doing. */
	return write_journal(lease, cpus);
}

static int restore(const struct lease *lease)
{
	int err = write_set(lease, &lease->original);
	struct cpu_mask all;

	/*
	 * An empty set means "as the parent", but the kernel will not empty the
	 * set of a cgroup that has tasks. Every CPU has the same effect.
	 */
	if (err == -ENOSPC && !machine_read_mask(&all, CPU_DIR "/possible")) {
		err = write_set(lease, &all);
		if (err && !machine_read_mask(&all, CPU_DIR "/present"))
			err = write_set(lease, &all);
	}
	return err;
}

int lease_give_back(struct lease *lease)
{
	char *path = journal_path(lease);
	int err = 0;

	if (!cpu_mask_equal(&lease->current, &lease->original) && lease_intact(lease))
		err = restore(lease);
	/* A journal that stays lets the next start try again. */
	if (!err)
		unlink(path);
	close(lease->fd);
	lease->fd = -1;
	free(path);
	return err;
}

/* Returns 1 if a set was put back, 0 if there was none to, or -1. */
static int recover(const char *journal)
{
	struct lease lease = { .id = strtoull(basename(journal), NULL, 10) };
	int err = lock_journal(&lease, 0);
	bool left;

	if (err == -EWOULDBLOCK || err == -ENOENT)
		return 0;
	if (err)
		return report("cannot open %s: %s", journal, strerror(-err));
	left = inherit(&lease);
	err = lease_give_back(&lease);
	if (err)
		return report("cannot put back the CPUs of %s: %s", lease.cgroup, strerror(-err));
	if (left)
		report("put back the CPUs of %s, which a levelling job left moved", lease.cgroup);
	return left;
}

int level_recover(void)
{
	bool failed = false;
	glob_t journals;
	int count = 0;

	machine_glob(&journals, JOURNAL_DIR "/[0-9]*");
	for (size_t i = 0; i < journals.gl_pathc; i++) {
		int result = recover(journals.gl_pathv[i]);

		failed |= result < 0;
		count += result > 0;
	}
	globfree(&journals);
	return failed ? -1 : count;
}
