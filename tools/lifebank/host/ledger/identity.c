// SPDX-License-Identifier: GPL-2.0
/* What this machine says of each core, beyond its numbers. */
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/ledger/identity.h"
#include "lib/util.h"

/* Only lines that neither a new kernel nor new firmware changes: x86's, Arm's, RISC-V's. */
static const char *const keys[] = {
	"vendor_id", "cpu family", "model", "stepping",
	"CPU implementer", "CPU part", "CPU variant", "CPU revision",
	"mvendorid", "marchid", "mimpid", "model name",
};

#define KEYS		ARRAY_SIZE(keys)
#define VENDOR_ID	0
#define MODEL_NAME	(KEYS - 1)

/* One processor's part of /proc/cpuinfo, which lists only those that are online. */
struct paragraph {
	bool listed;
	char value[KEYS][64];
};

/* Returns the value, or NULL, and cuts @line down to the key. */
static char *split(char *line)
{
	char *value = strchr(line, ':'), *end = value;

	if (!value)
		return NULL;
	while (end > line && isblank((unsigned char)end[-1]))
		end--;
	value += strspn(value, ": ");
	value[strcspn(value, "\n")] = '\0';
	*end = '\0';
	return value;
}

static void read_cpuinfo(struct paragraph *by_cpu, int cpus)
{
	char *path = machine_path("/proc/cpuinfo"), *line = NULL;
	FILE *file = fopen(path, "re");
	struct paragraph *now = NULL;
	size_t room = 0;

	while (file && getline(&line, &room, file) > 0) {
		const char *value = split(line);

		if (!value) {
			now = NULL;
		} else if (!strcmp(line, "processor")) {
			unsigned long cpu = strtoul(value, NULL, 10);

			now = cpu < (unsigned long)cpus ? &by_cpu[cpu] : NULL;
		}
		for (size_t i = 0; now && i < KEYS; i++) {
			now->listed = true;
			if (!strcmp(line, keys[i]))
				snprintf(now->value[i], sizeof(now->value[i]), "%s", value);
		}
	}
	if (file)
		fclose(file);
	free(line);
	free(path);
}

static void put_model(char *model, const struct paragraph *from)
{
	size_t used = 0;

	for (size_t i = 0; i < KEYS && used < LEDGER_MODEL_BYTES; i++) {
		/* On Arm the name is the architecture's, and comes and goes with the kernel. */
		if (*from->value[i] && (i != MODEL_NAME || *from->value[VENDOR_ID]))
			used += snprintf(model + used, LEDGER_MODEL_BYTES - used, "%s%s",
					 used ? " " : "", from->value[i]);
	}
	if (!used)
		snprintf(model, LEDGER_MODEL_BYTES, "unnamed");
}

/* A core that is online and has no paragraph of its own goes by the first. */
static void find_model(char *model, const struct machine_core *core,
		       const struct paragraph *by_cpu, int cpus)
{
	const struct paragraph *from = by_cpu;
	int cpu;

	for_each_cpu(cpu, &core->cpus) {
		if (cpu < cpus && by_cpu[cpu].listed) {
			put_model(model, &by_cpu[cpu]);
			return;
		}
	}
	while (from < by_cpu + cpus - 1 && !from->listed)
		from++;
	if (core->online)
		put_model(model, from);
}

static u32 core_number(int cpu, const char *name)
{
	return fmin(fmax(machine_number(CORE_DIR "/%s", cpu, name), 0), U32_MAX);
}

static void read_numbers(struct core_facts *facts, const struct machine_core *core)
{
	char text[32];
	int cpu;

	for_each_cpu(cpu, &core->cpus) {
		if (!facts->ppin &&
		    !machine_read(text, sizeof(text), CPU_DIR "/cpu%d/topology/ppin", cpu))
			facts->ppin = strtoull(text, NULL, 16);
	}
	if (!machine_read(text, sizeof(text), CORE_DIR "/hardware_id", core->cpu))
		facts->hardware_id = strtoull(text, NULL, 10);
	facts->qual_freq_khz = core_number(core->cpu, "qual_freq_khz");
	facts->qual_voltage_uv = core_number(core->cpu, "qual_voltage_uv");
}

/* The serial number is the socket's, and so is the model unless its cores can differ. */
static void share_in_socket(struct ledger *live, struct ledger_core *core, bool model_too)
{
	const struct ledger_core *mate;

	for_each_record(mate, live) {
		if (mate->record.id.package != core->record.id.package)
			continue;
		core->socket_offline &= mate->socket_offline;
		core->facts.ppin = core->facts.ppin ?: mate->facts.ppin;
		if (model_too && !*core->facts.model && *mate->facts.model)
			memcpy(core->facts.model, mate->facts.model, LEDGER_MODEL_BYTES);
	}
}

void identify_cores(struct ledger *live, const struct machine *machine)
{
	const struct machine_core *seen;
	struct paragraph *by_cpu;
	struct ledger_core *core;
	char vendor[64];
	bool x86 = !machine_cpuinfo(vendor, sizeof(vendor), keys[VENDOR_ID]);
	int cpus = 0, cpu;

	for_each_core(seen, machine) {
		for_each_cpu(cpu, &seen->cpus)
			cpus = lb_max(cpus, cpu + 1);
	}
	by_cpu = xcalloc(cpus, sizeof(*by_cpu));
	read_cpuinfo(by_cpu, cpus);
	seen = machine->cores;
	for_each_record(core, live) {
		while (seen->cpu != core->facts.cpu)
			seen++;
		find_model(core->facts.model, seen, by_cpu, cpus);
		read_numbers(&core->facts, seen);
		core->socket_offline = !seen->online;
	}
	for_each_record(core, live)
		share_in_socket(live, core, x86);
	free(by_cpu);
}
