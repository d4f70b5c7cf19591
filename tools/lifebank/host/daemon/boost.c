// SPDX-License-Identifier: GPL-2.0
/*
 * The order keeps a death at any moment safe. Before a switch moves, a note says
 * how it was found, and boost_held tells the module that it is on only for the
 * bank's sake. Both are withdrawn only after the switch is back.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/boost_switch.h"
#include "host/daemon/boost.h"
#include "host/daemon/service.h"
#include "host/machine.h"
#include "lib/atomic_file.h"
#include "lib/ini.h"
#include "lib/output.h"
#include "lib/util.h"

#define NOTE		RUN_DIR "/boost"
/* Firmware that has locked turbo off logs each attempt. */
#define RETRY_S		60

/**
 * struct found - how the switches that we have moved stood before
 * @global: the machine's, or BOOST_NONE. While it is held off, so were all the policies'.
 * @policies: the numbers of those found off, and of those found on
 */
struct found {
	long global;
	struct cpu_mask policies[2];
};

static const char *const position_names[] = { [BOOST_OFF] = "off", [BOOST_ON] = "on" };

/**
 * struct boost - the right to move the switches
 * @lock: holds that right
 * @found: as of now
 * @noted: as in the note
 * @active: the module has had a wish since all was last put back
 * @failed: something was refused in this round
 * @failing: and in the last one that tried
 * @retry_at_s: until then, take no switch
 * @policies: those that are online in this round
 * @wish: by policy, where the module wants its switch; BOOST_NONE for as it was found
 * @user_max_khz: by policy, what the user has written to scaling_max_freq, or 0
 */
struct boost {
	int lock;
	struct found found, noted;
	bool active, failed, failing;
	double retry_at_s;
	struct cpu_mask policies;
	enum boost_position wish[MAX_CPUS];
	long user_max_khz[MAX_CPUS];
};

static bool holds_any(const struct found *found)
{
	return found->global != BOOST_NONE || cpu_mask_count(&found->policies[BOOST_OFF]) ||
	       cpu_mask_count(&found->policies[BOOST_ON]);
}

static bool same(const struct found *a, const struct found *b)
{
	return a->global == b->global && !memcmp(a->policies, b->policies, sizeof(a->policies));
}

bool boost_moved(void)
{
	return machine_has(NOTE);
}

static void read_note(struct found *found)
{
	char *path = machine_path(NOTE);
	struct ini *ini = boost_moved() ? ini_open(path) : NULL;

	*found = (struct found){ .global = BOOST_NONE };
	if (ini)
		ini_integer(ini, "", "global", BOOST_NONE, BOOST_ON, &found->global);
	for (int i = BOOST_OFF; ini && i <= BOOST_ON; i++)
		cpu_mask_parse(&found->policies[i], ini_text(ini, "", position_names[i]) ?: "");
	ini_close(ini);
	if (boost_moved() && !holds_any(found))
		unlink(path);
	free(path);
}

static int write_note(const char *path, const struct found *found)
{
	struct atomic_file file;

	if (!holds_any(found)) {
		unlink(path);
		return 0;
	}
	if (atomic_file_open(&file, path, 0644))
		return -1;
	file.transient = true;
	fprintf(file.stream, "global = %ld\n", found->global);
	for (int i = BOOST_OFF; i <= BOOST_ON; i++) {
		char *list = cpu_mask_text(&found->policies[i]);

		fprintf(file.stream, "%s = %s\n", position_names[i], list);
		free(list);
	}
	return atomic_file_commit(&file);
}

static void update_note(struct boost *boost)
{
	char *path = machine_path(NOTE);

	if (same(&boost->found, &boost->noted) || !write_note(path, &boost->found))
		boost->noted = boost->found;
	else
		boost->failed = true;
	free(path);
}

static void refused(struct boost *boost, const char *what, int err)
{
	if (!boost->failed && !boost->failing)
		report("cannot %s: %s", what,
		       err == -EPERM ? "the firmware has disabled turbo" : strerror(-err));
	boost->failed = true;
}

/* Set boost_held on each core that has a switch found off, and clear it on the others. */
static void tell_module(struct boost *boost)
{
	struct cpu_mask present, held = {}, cpus;
	int cpu, policy;

	machine_read_mask(&present, CPU_DIR "/present");
	if (boost->found.global == BOOST_OFF)
		held = present;
	for_each_cpu(policy, &boost->found.policies[BOOST_OFF]) {
		machine_read_mask(&cpus, POLICY_DIR "/related_cpus", policy);
		cpu_mask_set(&cpus, policy);
		cpu_mask_add(&held, &cpus);
	}
	for_each_cpu(cpu, &present) {
		double now = machine_number(CORE_DIR "/boost_held", cpu);
		bool hold = cpu_mask_has(&held, cpu);
		int err;

		if (isnan(now) || now == hold)
			continue;
		/* Threads of one core can have a policy each. */
		machine_read_mask(&cpus, CORE_DIR "/core_cpus_list", cpu);
		if (!hold && cpu_mask_intersects(&cpus, &held))
			continue;
		err = machine_write(hold ? "1" : "0", CORE_DIR "/boost_held", cpu);
		if (err && hold)
			refused(boost, "write boost_held", err);
	}
}

/* For CPUs under one switch: off if any wants that, and on only if all do that have boost. */
static enum boost_position wish_of(const struct cpu_mask *cpus)
{
	bool on = false, keep = false;
	char word[MACHINE_WORD];
	int cpu;

	for_each_cpu(cpu, cpus) {
		machine_read(word, sizeof(word), CORE_DIR "/boost_wanted", cpu);
		if (!strcmp(word, "off"))
			return BOOST_OFF;
		if (!strcmp(word, "on"))
			on = true;
		else if (!machine_read(word, sizeof(word), CORE_DIR "/boost_kind", cpu))
			keep |= !!strcmp(word, "none");
	}
	return on && !keep ? BOOST_ON : BOOST_NONE;
}

/*
 * Read the policies' wishes, or none with @put_back, and return that for the
 * machine's switch. Policies with switches of their own need it on, and it then
 * stays on while they have any wish, since each write of it moves them all.
 */
static enum boost_position read_wishes(struct boost *boost, bool put_back)
{
	bool any = false, any_on = false;
	struct cpu_mask all, cpus, shared = {};
	int policy;

	boost->policies = (struct cpu_mask){};
	machine_policies(&all);
	for_each_cpu(policy, &all) {
		machine_read_mask(&cpus, POLICY_DIR "/affected_cpus", policy);
		if (!cpu_mask_count(&cpus))
			continue;
		cpu_mask_set(&boost->policies, policy);
		boost->wish[policy] = BOOST_NONE;
		if (boost_switch_get(policy) == BOOST_NONE)
			cpu_mask_add(&shared, &cpus);
		else if (!put_back)
			boost->wish[policy] = wish_of(&cpus);
		any |= boost->wish[policy] != BOOST_NONE;
		any_on |= boost->wish[policy] == BOOST_ON;
	}
	/* A driver that has gone took its policies' switches with it. */
	cpu_mask_keep(&boost->found.policies[BOOST_OFF], &all);
	cpu_mask_keep(&boost->found.policies[BOOST_ON], &all);
	if (any)
		return any_on ? BOOST_ON : boost_switch_get(BOOST_GLOBAL);
	return put_back ? BOOST_NONE : wish_of(&shared);
}

static enum boost_position found_at(const struct found *found, int policy)
{
	if (cpu_mask_has(&found->policies[BOOST_OFF], policy) || found->global == BOOST_OFF)
		return BOOST_OFF;
	return cpu_mask_has(&found->policies[BOOST_ON], policy) ? BOOST_ON : BOOST_NONE;
}

/* Remember how each switch stands that is about to move for the first time. */
static void take(struct boost *boost, enum boost_position global_wish)
{
	enum boost_position global = boost_switch_get(BOOST_GLOBAL);
	struct found *found = &boost->found;
	int policy;

	/* Whoever turned the machine's switch off has overruled what we found below it. */
	if (global != BOOST_ON)
		memset(found->policies, 0, sizeof(found->policies));
	if (global == BOOST_NONE)
		found->global = BOOST_NONE;
	if (found->global == BOOST_NONE && global_wish != BOOST_NONE && global_wish != global)
		found->global = global;
	for_each_cpu(policy, &boost->policies) {
		enum boost_position wish = boost->wish[policy];

		if (global == BOOST_ON && wish != BOOST_NONE &&
		    found_at(found, policy) == BOOST_NONE && boost_switch_get(policy) == !wish)
			cpu_mask_set(&found->policies[!wish], policy);
	}
}

/* Forget each switch that is back. One whose policy is offline has to wait. */
static void release(struct boost *boost)
{
	struct found *found = &boost->found;
	int policy;

	if (boost_switch_get(BOOST_GLOBAL) == found->global)
		found->global = BOOST_NONE;
	for (int i = BOOST_OFF; i <= BOOST_ON; i++) {
		for_each_cpu(policy, &found->policies[i]) {
			if (boost_switch_get(policy) == i)
				cpu_mask_clear(&found->policies[i], policy);
		}
	}
}

/*
 * Under a driver with a table, each move of a switch overwrites the user's maximum
 * with the highest frequency then on offer. Any other value is the user's.
 */
static void remember_user_max(struct boost *boost, int policy)
{
	double max_khz = machine_number(CORE_DIR "/user_max_khz", policy);
	double offer_khz = boost_switch_of_cpu(policy) == BOOST_ON ?
			   machine_number(POLICY_DIR "/cpuinfo_max_freq", policy) :
			   machine_number(CORE_DIR "/base_freq_khz", policy);

	if (max_khz != boost->user_max_khz[policy])
		boost->user_max_khz[policy] = max_khz > 0 && max_khz != offer_khz ? max_khz : 0;
}

static void restore_user_max(struct boost *boost, int policy)
{
	long max_khz = boost->user_max_khz[policy];
	char text[24];

	snprintf(text, sizeof(text), "%ld", max_khz);
	if (max_khz && machine_number(CORE_DIR "/user_max_khz", policy) != max_khz)
		machine_write(text, POLICY_DIR "/scaling_max_freq", policy);
}

static void move(struct boost *boost, int which, enum boost_position wish,
		 enum boost_position found)
{
	enum boost_position goal = wish == BOOST_NONE ? found : wish;
	int policy, err;

	if (found == BOOST_NONE || boost_switch_get(which) != !goal)
		return;
	for_each_cpu(policy, &boost->policies) {
		if (which == BOOST_GLOBAL || which == policy)
			remember_user_max(boost, policy);
	}
	err = boost_switch_set(which, goal);
	for_each_cpu(policy, &boost->policies) {
		if (which == BOOST_GLOBAL || which == policy)
			restore_user_max(boost, policy);
	}
	if (err)
		refused(boost, goal ? "turn boost on" : "turn boost off", err);
}

static void move_all(struct boost *boost, enum boost_position global_wish)
{
	int policy;

	move(boost, BOOST_GLOBAL, global_wish, boost->found.global);
	if (boost_switch_get(BOOST_GLOBAL) == BOOST_ON) {
		for_each_cpu(policy, &boost->policies)
			move(boost, policy, boost->wish[policy], found_at(&boost->found, policy));
	}
}

/* Returns whether the module has any wish. */
static bool run_round(struct boost *boost, bool put_back)
{
	enum boost_position global_wish = read_wishes(boost, put_back);
	struct found before;

	boost->failed = false;
	take(boost, global_wish);
	update_note(boost);
	tell_module(boost);
	if (!boost->failed || global_wish == BOOST_NONE)
		move_all(boost, global_wish);
	before = boost->found;
	release(boost);
	if (!same(&before, &boost->found))
		tell_module(boost);
	update_note(boost);
	return global_wish != BOOST_NONE;
}

static void log_change(struct boost *boost, bool active)
{
	if (active != boost->active)
		report(active ? "the bank now works the boost switch" :
				"the boost switch is as it was found");
	boost->active = active;
}

void boost_follow(struct boost *boost)
{
	bool resting = now_s() < boost->retry_at_s, wished;
	char setting[MACHINE_WORD];

	machine_read(setting, sizeof(setting), SETTINGS_DIR "/boost");
	if ((resting || strcmp(setting, "bank")) && !holds_any(&boost->found)) {
		log_change(boost, false);
		return;
	}
	wished = run_round(boost, false);
	boost->failing = boost->failed;
	if (boost->failed)
		boost->retry_at_s = now_s() + RETRY_S;
	else
		log_change(boost, wished || holds_any(&boost->found));
}

struct boost *boost_open(void)
{
	int lock = service_wait_for("boost");
	struct boost *boost;

	if (lock < 0)
		return NULL;
	boost = xcalloc(1, sizeof(*boost));
	boost->lock = lock;
	read_note(&boost->found);
	boost->noted = boost->found;
	boost->active = holds_any(&boost->found);
	return boost;
}

int boost_close(struct boost *boost)
{
	int err = 0;

	if (holds_any(&boost->found))
		run_round(boost, true);
	if (holds_any(&boost->found))
		err = report("a boost switch is not back; once its CPUs are online, run 'lifebank daemon --put-back'");
	else
		log_change(boost, false);
	close(boost->lock);
	free(boost);
	return err;
}

int boost_recover(void)
{
	struct boost *boost = boost_open();

	return boost ? boost_close(boost) : -1;
}
