// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <pthread.h>
#include <stdlib.h>

#include "host/daemon/records.h"
#include "host/ledger/keeper.h"
#include "host/metrics/metrics.h"
#include "lib/output.h"
#include "lib/util.h"

/* A job that fails says so each time, and should not fill the log. */
#define RETRY_S 60

/* One piece of work at a time. The loop touches what it works on only while it is idle. */
struct task {
	pthread_t thread;
	bool running;
};

struct saving {
	struct task task;
	struct keeper *keeper;
	char *path;
	bool now;
};

struct exporting {
	struct task task;
	char *path, *ledger;
	struct metrics_options options;
	bool failed;
};

/**
 * struct records - the two jobs, and what the loop knows of them
 * @saving: the ledger
 * @exporting: the metrics
 * @stale: @saving is of an earlier configuration or module
 * @restored: its first round is over
 * @save_now: a save was asked for while one was under way
 * @exported_at_s: when the metrics were last begun
 */
struct records {
	struct saving saving;
	struct exporting exporting;
	bool stale, restored, save_now;
	double exported_at_s;
};

static void task_run(struct task *task, void *(*work)(void *), void *argument)
{
	task->running = !pthread_create(&task->thread, NULL, work, argument);
	if (!task->running)
		work(argument);
}

static bool task_idle(struct task *task)
{
	task->running = task->running && pthread_tryjoin_np(task->thread, NULL);
	return !task->running;
}

static void task_wait(struct task *task)
{
	if (task->running)
		pthread_join(task->thread, NULL);
	task->running = false;
}

/* The configuration can be replaced while a thread runs. */
static void copy_path(char **copy, const char *path)
{
	free(*copy);
	*copy = path ? xstrdup(path) : NULL;
}

static void *save(void *argument)
{
	struct saving *saving = argument;

	if (saving->now)
		make_folders_above(saving->path);
	keeper_tick(saving->keeper, saving->now);
	return NULL;
}

static void renew_keeper(struct saving *saving, const struct daemon_config *config)
{
	if (saving->keeper)
		keeper_stop(saving->keeper, false);
	copy_path(&saving->path, config->ledger);
	saving->keeper = saving->path ? keeper_start(saving->path, config->save_interval_s) : NULL;
}

static void tick_saving(struct records *records, const struct daemon_config *config)
{
	struct saving *saving = &records->saving;

	if (!task_idle(&saving->task))
		return;
	if (records->stale)
		renew_keeper(saving, config);
	saving->now = records->stale || records->save_now;
	records->restored = !records->stale || !saving->keeper;
	records->stale = false;
	records->save_now = false;
	if (saving->keeper)
		task_run(&saving->task, save, saving);
}

static void *export(void *argument)
{
	struct exporting *exporting = argument;
	bool failed = metrics_write(exporting->path, &exporting->options);
	int err = failed && !exporting->failed ? folder_check(exporting->path, false, 0) : 0;

	/* systemd opens the sandbox only for folders that are there at the start. */
	if (err == -EROFS || err == -ENOENT)
		report("once the folder of %s exists and is in the unit's ReadWritePaths=, run 'systemctl restart lifebank'; a reload is not enough",
		       exporting->path);
	exporting->failed = failed;
	return NULL;
}

static void tick_exporting(struct records *records, const struct daemon_config *config)
{
	struct exporting *exporting = &records->exporting;

	if (!config->metrics || !task_idle(&exporting->task) ||
	    now_s() - records->exported_at_s <
	    fmax(config->metrics_interval_s, exporting->failed ? RETRY_S : 0))
		return;
	/* After a reload a failure is news again. */
	exporting->failed &= isfinite(records->exported_at_s);
	records->exported_at_s = now_s();
	copy_path(&exporting->path, config->metrics);
	copy_path(&exporting->ledger, config->ledger);
	exporting->options = (struct metrics_options){
		.summary = config->metrics_summary,
		.ledger = exporting->ledger,
		.save_interval_s = config->save_interval_s,
	};
	task_run(&exporting->task, export, exporting);
}

struct records *records_start(void)
{
	struct records *records = xcalloc(1, sizeof(*records));

	records_reset(records);
	return records;
}

void records_reset(struct records *records)
{
	records->stale = true;
	records->restored = false;
	records->exported_at_s = -INFINITY;
}

bool records_tick(struct records *records, const struct daemon_config *config, bool save_now)
{
	records->save_now |= save_now;
	tick_saving(records, config);
	/* Ages of 0 that then jump to their history would look like sudden wear. */
	if (records->restored)
		tick_exporting(records, config);
	return records->restored;
}

void records_wait(struct records *records)
{
	task_wait(&records->saving.task);
	task_wait(&records->exporting.task);
}

int records_stop(struct records *records, const struct daemon_config *config)
{
	struct saving *saving = &records->saving;
	int err = 0;

	records_wait(records);
	if (config && records->stale)
		renew_keeper(saving, config);
	if (saving->keeper)
		err = keeper_stop(saving->keeper, config);
	free(saving->path);
	free(records->exporting.path);
	free(records->exporting.ledger);
	free(records);
	return err;
}
