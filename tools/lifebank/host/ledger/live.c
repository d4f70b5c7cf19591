// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "host/ledger/live.h"
#include "host/machine.h"
#include "lib/output.h"
#include "lib/util.h"

/* Room for a newer module's record, so that it is known for one and not taken for damage. */
#define RECORD_ROOM (4 * LB_RECORD_MAX_BYTES)

/* Only lines that neither a new kernel nor new firmware changes: x86's, Arm's, RISC-V's. */
static void read_model(char *model)
{
	static const char *const keys[] = {
		"vendor_id", "cpu family", "model", "stepping",
		"CPU implementer", "CPU part", "CPU variant", "CPU revision",
		"mvendorid", "marchid", "mimpid",
	};
	char value[64];
	size_t used = 0;

	for (size_t i = 0; i < ARRAY_SIZE(keys) && used < LEDGER_MODEL_BYTES; i++) {
		if (!machine_cpuinfo(value, sizeof(value), keys[i]))
			used += snprintf(model + used, LEDGER_MODEL_BYTES - used, "%s%s",
					 used ? " " : "", value);
	}
	/* On Arm this line names the architecture, and comes and goes with the kernel. */
	if (used < LEDGER_MODEL_BYTES && !machine_cpuinfo(value, sizeof(value), "vendor_id") &&
	    !machine_cpuinfo(value, sizeof(value), "model name"))
		snprintf(model + used, LEDGER_MODEL_BYTES - used, " %s", value);
}

static void identify(struct ledger *live, const struct machine_core *core, u32 id)
{
	struct ledger_package *package;
	char ppin[32];
	int cpu;

	if (!ledger_find_package(live, id)) {
		struct ledger_package fresh = { .id = id };

		read_model(fresh.model);
		ledger_put_package(live, &fresh);
	}
	package = ledger_find_package(live, id);
	for_each_cpu(cpu, &core->cpus) {
		if (!package->ppin &&
		    !machine_read(ppin, sizeof(ppin), CPU_DIR "/cpu%d/topology/ppin", cpu))
			package->ppin = strtoull(ppin, NULL, 16);
	}
}

static int read_record(struct ledger *live, int cpu)
{
	u8 bytes[RECORD_ROOM];
	ssize_t size = machine_read_bytes(bytes, sizeof(bytes), CORE_DIR "/record", cpu);

	return size < 0 ? size : ledger_put_core(live, bytes, size, cpu);
}

static int record_error(int cpu, int err)
{
	return report("cannot read the record of CPU %d: %s", cpu,
		      err == -EACCES ? "only root may" :
		      err == -EPROTONOSUPPORT ? "the module is newer than this command" :
		      strerror(-err));
}

static int read_core(struct ledger *live, const struct machine_core *core)
{
	u32 index = live->nr_cores;
	int err = read_record(live, core->cpu);

	if (err == -ENODEV || err == -ENODATA || (err == -ENOENT && !core->online)) {
		live->incomplete = true;
		return 0;
	}
	if (err)
		return record_error(core->cpu, err);
	if (live->nr_cores == index)
		return report("CPU %d has the identity of another core", core->cpu);
	identify(live, core, live->cores[index].record.id.package);
	return 0;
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
	machine_free(&machine);
	if (!err && !live->nr_cores)
		err = report("the module has no record of any core");
	if (err)
		ledger_free(live);
	return err;
}

u64 live_session(void)
{
	struct ledger live = {};
	struct cpu_mask online;
	u64 session = 0;

	machine_read_mask(&online, CPU_DIR "/online");
	if (!read_record(&live, cpu_mask_next(&online, 0)) && live.cores)
		session = live.cores->record.session;
	ledger_free(&live);
	return session;
}

/* Whether socket @id of @a has a core that @b lacks. */
static bool has_own_core(const struct ledger *a, const struct ledger *b, u32 id)
{
	const struct ledger_core *core;

	for_each_record(core, a) {
		if (core->record.id.package == id && !ledger_find_core(b, &core->record.id))
			return true;
	}
	return false;
}

/*
 * Why the processor in @stored's socket @id is not the one now in it, as a
 * phrase to free. NULL if it is the same, or the socket is empty.
 */
static char *why_replaced(const struct ledger *live, const struct ledger *stored, u32 id)
{
	const struct ledger_package *now = ledger_find_package(live, id);
	const struct ledger_package *then = ledger_find_package(stored, id);

	if (!now || !then)
		return NULL;
	/* The numbers stay out of the message: logs travel, and they name the machine. */
	if (now->ppin && then->ppin)
		return now->ppin == then->ppin ? NULL : xstrdup("its serial number (PPIN) differs");
	if (strcmp(now->model, then->model))
		return xasprintf("it was '%s' and is '%s'", then->model, now->model);
	/* Firmware can switch cores off or on, but another die has other cores fused off. */
	if (!live->incomplete && has_own_core(live, stored, id) && has_own_core(stored, live, id))
		return xstrdup("its cores are numbered differently");
	return NULL;
}

int live_drop_replaced(const struct ledger *live, struct ledger *stored, const char *path)
{
	int count = 0;

	for (u32 i = 0; i < live->nr_packages; i++) {
		u32 id = live->packages[i].id;
		char *why = why_replaced(live, stored, id);

		if (!why)
			continue;
		report("%s is for another processor than the one in socket %u: %s", path, id, why);
		ledger_drop_package(stored, id);
		free(why);
		count++;
	}
	return count;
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

int live_restore(struct ledger *live, const struct ledger *stored, const char *path)
{
	int count = 0, failed = 0, stale = 0;
	struct ledger_core *core;

	for_each_record(core, live) {
		const struct ledger_core *old = ledger_find_core(stored, &core->record.id);
		int cpu = core->cpu, err;

		if (!old || old->record.session == core->record.session)
			continue;
		err = machine_write_bytes(old->bytes, old->size, CORE_DIR "/record", cpu);
		err = err ?: read_record(live, cpu);
		if (err && !failed++)
			report("cannot restore CPU %d from %s: %s", cpu, path, refusal(err));
		stale += err == -ESTALE;
		count++;
	}
	if (failed > 1)
		report("nor %d more of the %d cores", failed - 1, count);
	return !failed ? count : failed == stale ? -ESTALE : -1;
}

/* Unlike age and earnings, this is never touched by a provision. */
static u64 history_ns(const struct ledger_core *core)
{
	return core->record.totals.counted_ns + core->record.totals.blind_ns;
}

int live_merge(const struct ledger *live, struct ledger *stored, const char *path)
{
	const struct ledger_core *core;

	for_each_record(core, live) {
		const struct ledger_core *old = ledger_find_core(stored, &core->record.id);

		if (old && history_ns(old) > history_ns(core))
			return report("%s holds more of CPU %d's history than the module does: restore it first",
				      path, core->cpu);
		ledger_put_core(stored, core->bytes, core->size, core->cpu);
	}
	for (u32 i = 0; i < live->nr_packages; i++) {
		struct ledger_package package = live->packages[i];
		const struct ledger_package *old = ledger_find_package(stored, package.id);

		/* Firmware can hide the serial number for a while. */
		if (old && !package.ppin)
			package.ppin = old->ppin;
		ledger_put_package(stored, &package);
	}
	stored->saved_at_s = time(NULL);
	stored->provisional = live->provisional;
	return 0;
}
