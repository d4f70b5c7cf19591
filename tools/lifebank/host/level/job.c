// SPDX-License-Identifier: GPL-2.0
/* One levelling job, from start to stop. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "host/level/lease.h"
#include "host/level/pool.h"
#include "host/machine_files.h"
#include "lib/output.h"
#include "lib/util.h"

/**
 * struct leveller - a running job
 * @config: its settings
 * @lease: the cgroup, while there is one
 * @pool: the cores
 * @turn: the number of the present period
 * @turn_ends_s: on the monotonic clock
 * @placed: whether the cgroup is where this turn's choice put it
 * @said: the last complaint, which is not repeated
 */
struct leveller {
	struct level_config config;
	struct lease lease;
	struct pool pool;
	u64 turn;
	double turn_ends_s;
	bool placed;
	char said[256];
};

struct leveller *level_start(const struct level_config *config)
{
	struct leveller *job = xcalloc(1, sizeof(*job));

	job->config = *config;
	job->lease.fd = -1;
	/* By the calendar, or a job that often restarts would wear out the first cores. */
	job->turn = fmax(0, time(NULL) / config->period_s);
	job->turn_ends_s = now_s() + config->period_s;
	return job;
}

static __attribute__((format(printf, 2, 3)))
int complain(struct leveller *job, const char *format, ...)
{
	char text[sizeof(job->said)];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	if (strcmp(text, job->said))
		report("levelling %s: %s", job->config.cgroup, text);
	memcpy(job->said, text, sizeof(text));
	return -1;
}

static int complain_of(struct leveller *job, const char *action, int err)
{
	return complain(job, "cannot %s: %s%s", action, strerror(-err),
			err == -EACCES ? " (run it as root)" : "");
}

/* A set that somebody else wrote is their new wish: it becomes the pool and the original. */
static int hold_lease(struct leveller *job)
{
	const char *fault;
	int err;

	if (job->lease.fd >= 0) {
		if (lease_intact(&job->lease))
			return 0;
		lease_give_back(&job->lease);
	}
	job->placed = false;
	fault = lease_look(&job->lease, job->config.cgroup);
	if (fault)
		return complain(job, "%s", fault);
	err = lease_take(&job->lease);
	if (err == -EWOULDBLOCK)
		return complain(job, "another job is levelling it");
	return err ? complain_of(job, "keep a journal in " RUN_DIR, err) : 0;
}

static void remark_on_pool(struct leveller *job)
{
	const struct pool *pool = &job->pool;
	int elsewhere = 0;

	for (int n = 0; n < MAX_NODES; n++)
		elsewhere += pool->nodes[n].quota ? 0 : pool->nodes[n].cores;
	if (pool->nr_working < job->config.cores)
		complain(job, "it can have only %d of the %d cores asked for", pool->nr_working,
			 job->config.cores);
	else if (!pool->nr_resting)
		complain(job, "no core is left to rotate to: see the setting %s",
			 elsewhere ? "numa" : "cpus");
	else
		*job->said = '\0';
}

static int place(struct leveller *job)
{
	struct cpu_mask chosen;
	const char *fault = pool_choose(&job->pool, &job->config, job->turn, &chosen);
	bool moves;
	int err;

	/* Better the original set than one that no longer rotates. */
	if (fault) {
		lease_give_back(&job->lease);
		return complain(job, "%s", fault);
	}
	moves = !cpu_mask_equal(&chosen, &job->lease.current);
	err = moves ? lease_move(&job->lease, &chosen) : 0;
	if (err)
		return complain_of(job, "write cpuset.cpus", err);
	remark_on_pool(job);
	job->placed = true;
	return moves;
}

int level_tick(struct leveller *job)
{
	struct cpu_mask usable;
	double time_s = now_s();

	if (hold_lease(job))
		return -1;
	if (time_s >= job->turn_ends_s) {
		job->turn++;
		/* A late tick shifts no later turn, but turns that were missed are not made up. */
		job->turn_ends_s = fmax(job->turn_ends_s, time_s - job->config.period_s / 2) +
				   job->config.period_s;
		job->placed = false;
	}
	pool_usable(&job->config, &job->lease.original, &usable);
	if (job->placed && cpu_mask_equal(&usable, &job->pool.usable))
		return 0;
	job->pool.usable = usable;
	job->placed = false;
	return place(job);
}

const struct cpu_mask *level_cpus(const struct leveller *job)
{
	return &job->lease.current;
}

int level_preview(const struct level_config *config, struct cpu_mask *cpus)
{
	struct leveller *job = level_start(config);
	const char *fault = lease_look(&job->lease, config->cgroup);

	if (!fault) {
		pool_usable(config, &job->lease.original, &job->pool.usable);
		fault = pool_choose(&job->pool, config, job->turn, cpus);
	}
	if (fault)
		complain(job, "%s", fault);
	else
		remark_on_pool(job);
	free(job);
	return fault ? -1 : 0;
}

int level_stop(struct leveller *job)
{
	int err = job->lease.fd < 0 ? 0 : lease_give_back(&job->lease);

	if (err)
		complain_of(job, "put its CPUs back", err);
	free(job);
	return err ? -1 : 0;
}
