// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "host/ledger/identity.h"
#include "host/ledger/live.h"
#include "lib/output.h"
#include "lib/util.h"

/* Room for a newer module's record, so that it is known for one and not taken for damage. */
#define RECORD_ROOM (4 * LB_RECORD_MAX_BYTES)

static int read_record(struct ledger_core *core, const char *name,
		       int (*set)(struct ledger_core *core, const u8 *bytes, size_t size))
{
	u8 bytes[RECORD_ROOM];
	ssize_t size = machine_read_bytes(bytes, sizeof(bytes), CORE_DIR "/%s", core->facts.cpu,
					  name);

	return size < 0 ? size : set(core, bytes, size);
}

/* The first release's module, which may run until the next boot, keeps no mission profile. */
static int read_records(struct ledger_core *core)
{
	int err = read_record(core, "record", core_set_record);

	if (err)
		return err;
	err = read_record(core, "mission", core_set_mission);
	return err == -ENOENT ? 0 : err;
}

static int record_error(int cpu, int err)
{
	return report("cannot read the record of CPU %d: %s", cpu,
		      err == -EACCES ? "only root may" :
		      err == -EPROTONOSUPPORT ? "the module is newer than this command" :
		      strerror(-err));
}

static int read_core(struct ledger *live, const struct machine_core *seen)
{
	struct ledger_core *new = ledger_add_core(live);
	int err;

	new->facts.cpu = seen->cpu;
	err = read_records(new);
	if (err == -ENODEV || err == -ENODATA || (err == -ENOENT && !seen->online)) {
		ledger_drop_core(live, new);
		return 0;
	}
	if (err)
		return record_error(seen->cpu, err);
	if (count_records(live, lb_same_core(&core->record.id, &new->record.id)) > 1)
		return report("CPU %d has the identity of another core", seen->cpu);
	return 0;
}

/* A CPU that has never been online counts as a core of its own, even a thread that SMT hides. */
static bool sees_all(const struct ledger *live, const struct machine *machine)
{
	u32 unseen = machine->nr_cores - live->nr_cores;
	char smt[MACHINE_WORD];

	machine_read(smt, sizeof(smt), CPU_DIR "/smt/control");
	return !unseen || (strstr(smt, "off") && unseen <= live->nr_cores);
}

int live_read(struct ledger *live)
{
	const struct machine_core *core;
	struct machine machine;
	int err = 0;

	*live = (struct ledger){};
	if (machine_need_module())
		return -1;
	machine_topology(&machine);
	for_each_core(core, &machine)
		err = err ?: read_core(live, core);
	if (!err && !live->nr_cores)
		err = report("the module has no record of any core");
	live->complete = sees_all(live, &machine);
	if (err)
		ledger_free(live);
	else
		identify_cores(live, &machine);
	machine_free(&machine);
	return err;
}

u64 live_session(void)
{
	struct ledger_core core = {};
	struct cpu_mask online;

	machine_read_mask(&online, CPU_DIR "/online");
	core.facts.cpu = cpu_mask_next(&online, 0);
	read_record(&core, "record", core_set_record);
	free(core.bytes);
	return core.record.session;
}

int live_read_mission(int cpu, struct lb_mission *mission)
{
	struct ledger_core core = { .facts.cpu = cpu };
	int err = read_record(&core, "mission", core_set_mission);

	if (core.mission)
		*mission = core.mission->mission;
	free(core.mission);
	return err;
}

void live_read_restored(const struct ledger_core *core, struct lb_totals *totals)
{
	struct ledger_core restored = { .facts.cpu = core->facts.cpu, .record = core->record };

	read_record(&restored, "restored", core_set_record);
	*totals = restored.record.totals;
	free(restored.bytes);
}

struct ledger_core *live_core_of(const struct ledger *live, int cpu)
{
	struct ledger_core *core;
	struct cpu_mask siblings;

	machine_read_mask(&siblings, CORE_DIR "/core_cpus_list", cpu);
	for_each_record(core, live) {
		if (core->facts.cpu == cpu || cpu_mask_has(&siblings, core->facts.cpu))
			return core;
	}
	report("CPU %d has no account", cpu);
	return NULL;
}

bool live_match(struct ledger *live, struct ledger *stored, const char *path)
{
	int strays = -count_records(stored, core->flags & CORE_STRAY), waiting;
	struct notes news = {};

	ledger_match(live, stored, &news);
	for (int i = 0; i < news.count; i++)
		report("%s %s", path, news.line[i]);
	strays += count_records(stored, core->flags & CORE_STRAY);
	if (strays > 0)
		report("%s has %d record%s no core; see 'lifebank doctor'", path, strays,
		       strays == 1 ? " that fits" : "s that fit");
	waiting = count_records(live, core->waiting && !core->socket_offline);
	if (waiting)
		report("%d of the cores cannot be found in %s while others are offline, %s",
		       waiting, path, "and are neither restored nor saved");
	strays = strays > 0 || news.count;
	notes_free(&news);
	return strays;
}

static const char *refusal(int err)
{
	switch (err) {
	case -ESTALE:
		return "a ledger with more age has been restored already";
	case -EPROTONOSUPPORT:
		return "the record is newer than the module";
	case -EBADMSG:
		return "the module finds the record damaged";
	default:
		return strerror(-err);
	}
}

static int restore_core(struct ledger_core *core, const struct ledger_core *old)
{
	int cpu = core->facts.cpu;
	int err = machine_write_bytes(old->bytes, old->size, CORE_DIR "/record", cpu);
	u8 bytes[LB_MISSION_MAX_BYTES];

	if (!err && core->mission && old->mission)
		err = machine_write_bytes(bytes, lb_mission_encode(old->mission, bytes),
					  CORE_DIR "/mission", cpu);
	return err ?: read_records(core);
}

int live_restore(struct ledger *live, const char *path)
{
	int count = 0, failed = 0, stale = 0, err;
	struct ledger_core *core;

	for_each_record(core, live) {
		if (!core->twin || core->twin->record.session == core->record.session)
			continue;
		err = restore_core(core, core->twin);
		if (err && !failed++)
			report("cannot restore CPU %d from %s: %s", core->facts.cpu, path,
			       refusal(err));
		stale += err == -ESTALE;
		count++;
	}
	if (failed > 1)
		report("nor %d more of the %d cores", failed - 1, count);
	return !failed ? count : failed == stale ? -ESTALE : -1;
}

int live_merge(struct ledger *live, struct ledger *stored, const char *path)
{
	const struct ledger_core *behind = ledger_merge(live, stored);

	if (behind)
		return report("%s holds more of CPU %d's history than the module does: restore it first",
			      path, behind->facts.cpu);
	if (stored->nr_cores > LEDGER_MAX_CORES)
		return report("%s would pass the limit of %d records: see 'lifebank adopt --help'",
			      path, LEDGER_MAX_CORES);
	stored->saved_at_s = time(NULL);
	return 0;
}
