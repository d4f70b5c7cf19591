// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "host/daemon/settings.h"
#include "host/ledger/keeper.h"
#include "host/ledger/live.h"
#include "host/ledger/store.h"
#include "host/machine.h"
#include "lib/output.h"
#include "lib/util.h"
#include "lib/wear_options.h"

/* From a core spending its allowance to the next save being on disk: a tick, and a slow sync. */
#define REACTION_S	5
#define RETRY_S		60
/* However fast a core ages, early saves settle at this far apart. */
#define EARLY_S		60

/**
 * struct watch - a core since the last save
 * @id: which
 * @cpu: one of its CPUs
 * @saved_s: its ages then
 * @allowed_s: how much it may add to any that counts before the next save
 */
struct watch {
	struct lb_core_id id;
	int cpu;
	double saved_s[LB_BUDGETS];
	double allowed_s;
};

struct keeper {
	const char *path;
	double interval_s, saved_at_s, due_at_s;
	bool strict, failing;
	struct watch *watches;
	size_t nr_watches;
};

/* The fastest that the model lets this core age: flat out, at the hottest reading believed. */
static double worst_rate(const struct lb_config *config, int cpu)
{
	struct lb_point point = {
		.temp_mc = LB_TEMP_MAX_MC,
		.freq_khz = fmax(machine_number(CPU_DIR "/cpu%d/cpufreq/cpuinfo_max_freq", cpu), 0),
		.busy_ppm = LB_PPM,
	};
	double measured_uv = fmax(machine_number(CORE_DIR "/voltage_uv", cpu), 0), worst = 1;
	u64 rates[LB_BUDGETS] = {};
	struct lb_qual qual;

	lb_qual_set(&qual, fmax(machine_number(CORE_DIR "/qual_freq_khz", cpu), 0),
		    fmax(machine_number(CORE_DIR "/qual_voltage_uv", cpu), 0));
	for (int measured = 0; measured <= 1; measured++) {
		point.voltage_uv = measured ? measured_uv : 0;
		worst = fmax(worst, ratio_to_double(lb_wear_rates(config, &qual, &point, rates)));
		for (int i = 0; config->settings.budget == LB_BUDGET_STRICT && i < LB_POOLED; i++)
			worst = fmax(worst, ratio_to_double(rates[i]));
	}
	return worst;
}

static double spent_s(const struct keeper *keeper, const struct watch *watch, const double *ages_s)
{
	double most_s = 0;

	for (int i = keeper->strict ? 0 : LB_POOLED; i < LB_BUDGETS; i++)
		most_s = fmax(most_s, ages_s[i] - watch->saved_s[i]);
	return most_s;
}

static bool outspent(const struct keeper *keeper, const struct watch *watch)
{
	double ages_s[LB_BUDGETS] = {};

	ages_s[LB_POOLED] = machine_number(CORE_DIR "/age_ns", watch->cpu) / 1e9;
	for (int i = 0; keeper->strict && i < LB_MECHANISMS; i++)
		ages_s[i] = machine_number(CORE_DIR "/age_%s_ns", watch->cpu,
					   lb_mechanism_names[i]) / 1e9;
	return spent_s(keeper, watch, ages_s) > watch->allowed_s;
}

static double recent_rate(const struct keeper *keeper, const struct watch *now)
{
	for (size_t i = 0; i < keeper->nr_watches; i++) {
		if (lb_same_core(&keeper->watches[i].id, &now->id))
			return spent_s(keeper, &keeper->watches[i], now->saved_s) /
			       fmax(now_s() - keeper->saved_at_s, 1);
	}
	return 0;
}

/*
 * Deduct what each core could spend before the next save is on disk. To provide
 * for the worst case all through an interval would cost hours at each power cut.
 * So allow an interval at the rate of 1, save early if that runs out, and provide
 * for the worst case only for the time that it takes to react.
 */
static int provide(struct keeper *keeper, struct ledger *live)
{
	struct lb_settings settings;
	struct lb_config *config = settings_read(&settings) ? NULL : wear_config(&settings);
	struct watch *watches;

	if (!config)
		return -1;
	keeper->strict = settings.budget == LB_BUDGET_STRICT;
	watches = xcalloc(live->nr_cores, sizeof(*watches));
	for (u32 i = 0; i < live->nr_cores; i++) {
		struct ledger_core *core = &live->cores[i];
		double worst = worst_rate(config, core->facts.cpu);
		double reaction_s = REACTION_S + 2 * settings.interval_ms / 1e3;
		struct watch *watch = &watches[i];

		*watch = (struct watch){ .id = core->record.id, .cpu = core->facts.cpu };
		for (int budget = 0; budget < LB_BUDGETS; budget++)
			watch->saved_s[budget] = core->record.totals.age_ns[budget] / 1e9;
		watch->allowed_s = fmax(keeper->interval_s,
					fmin(recent_rate(keeper, watch), worst) *
					fmin(keeper->interval_s, EARLY_S));
		core_deduct(core, fmin((watch->allowed_s + worst * reaction_s) * 1e9, 0x1p62));
	}
	free(keeper->watches);
	free(config);
	keeper->watches = watches;
	keeper->nr_watches = live->nr_cores;
	keeper->saved_at_s = now_s();
	live->provisional = true;
	return 0;
}

/*
 * Leave in @file the ledger to go on from, which is the previous copy if the
 * file itself is lost, or an empty one. Fails if the file may not be replaced.
 */
static int open_ledger(struct ledger_file *file, const char *path)
{
	int err = store_read(file, path);
	struct ledger_file previous;

	if (!err)
		return 0;
	store_read_previous(&previous, path);
	if (err != -ENOENT || previous.err != -ENOENT)
		report("%s %s", path, file->why);
	/* Without a previous copy, what has no magic is somebody else's file. */
	if (err == -EBADMSG || (err == -EINVAL && !previous.err))
		err = store_set_aside(file, "damaged");
	else if (err == -ENOENT)
		err = 0;

	if (!err && previous.err && previous.err != -ENOENT) {
		report("%s %s", previous.path, previous.why);
		err = previous.err == -EBADMSG || previous.err == -EINVAL ?
		      store_set_aside(&previous, "damaged") : -1;
	}
	if (!err && previous.err)
		report("starting a new ledger in %s", path);
	store_close(file);
	*file = previous;
	return err ? report("%s is left as it is, and nothing is saved", path) : 0;
}

static int restore(struct ledger *live, struct ledger_file *file)
{
	int count;

	if (live_match(live, &file->ledger, file->path)) {
		report("each core without a record starts afresh");
		if (store_set_aside(file, "replaced"))
			return -1;
	}
	count = live_restore(live, file->path);
	if (count > 0)
		report("restored %d core%s from %s%s", count, count == 1 ? "" : "s", file->path,
		       file->ledger.provisional ? ", less the provision for an unclean stop" : "");
	return count < 0 && count != -ESTALE ? -1 : 0;
}

static int keep(struct keeper *keeper, bool last)
{
	int lock = store_lock(keeper->path);
	struct ledger_file file = {};
	struct ledger live = {};
	bool failed;

	if (lock < 0)
		return -1;
	failed = live_read(&live) || open_ledger(&file, keeper->path) || restore(&live, &file) ||
		 (!last && provide(keeper, &live)) || live_merge(&live, &file.ledger, file.path) ||
		 store_write(keeper->path, &file.ledger, &file);
	ledger_free(&live);
	store_close(&file);
	close(lock);
	return failed ? -1 : 0;
}

struct keeper *keeper_start(const char *path, double interval_s)
{
	struct keeper *keeper = xcalloc(1, sizeof(*keeper));

	keeper->path = path;
	keeper->interval_s = interval_s;
	return keeper;
}

void keeper_tick(struct keeper *keeper, bool now)
{
	bool failed;

	now = now || now_s() >= keeper->due_at_s;
	for (size_t i = 0; !now && !keeper->failing && i < keeper->nr_watches; i++)
		now = outspent(keeper, &keeper->watches[i]);
	if (!now)
		return;
	failed = keep(keeper, false);
	if (keeper->failing && !failed)
		report("%s is being saved again", keeper->path);
	keeper->failing = failed;
	keeper->due_at_s = now_s() + fmin(keeper->interval_s, failed ? RETRY_S : INFINITY);
}

int keeper_stop(struct keeper *keeper, bool save)
{
	int err = save ? keep(keeper, true) : 0;

	free(keeper->watches);
	free(keeper);
	return err;
}
