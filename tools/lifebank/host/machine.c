// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/boost_switch.h"
#include "host/machine.h"
#include "lib/output.h"
#include "lib/util.h"

/* Whole hours give a mean rate within 5% from this age on. */
#define LEAST_COARSE_AGE_S (20 * SECONDS_PER_HOUR)

const char *const machine_states[MACHINE_STATES + 1] = {
	"offline", "blind", "cap_ignored", "overspending", "in_debt", "capped", "spending",
	"banking", NULL
};

/* Topology files vanish with an offline CPU, so ask each sibling. */
static int topology_id(const struct machine_core *core, const char *name)
{
	int cpu;

	for_each_cpu(cpu, &core->cpus) {
		double id = machine_number(CPU_DIR "/cpu%d/topology/%s", cpu, name);

		if (id >= 0 && id <= INT_MAX)
			return id;
	}
	return -1;
}

static void find_core(struct machine_core *core, int cpu, const struct cpu_mask *online)
{
	*core = (struct machine_core){ .cpu = cpu };
	if (machine_read_mask(&core->cpus, CORE_DIR "/core_cpus_list", cpu))
		machine_read_mask(&core->cpus, CPU_DIR "/cpu%d/topology/thread_siblings_list", cpu);
	cpu_mask_set(&core->cpus, cpu);
	core->online = cpu_mask_intersects(&core->cpus, online);
	core->package_id = topology_id(core, "physical_package_id");
	core->core_id = topology_id(core, "core_id");
}

void machine_topology(struct machine *machine)
{
	struct cpu_mask present, online, seen = {};
	int cpu;

	machine_read_mask(&present, CPU_DIR "/present");
	machine_read_mask(&online, CPU_DIR "/online");
	*machine = (struct machine){
		.cores = xcalloc(cpu_mask_count(&present), sizeof(*machine->cores)),
	};
	for_each_cpu(cpu, &present) {
		struct machine_core *core = &machine->cores[machine->nr_cores];

		if (cpu_mask_has(&seen, cpu))
			continue;
		find_core(core, cpu, &online);
		cpu_mask_add(&seen, &core->cpus);
		machine->nr_cores++;
	}
}

void machine_policies(struct cpu_mask *numbers)
{
	glob_t found;

	*numbers = (struct cpu_mask){};
	machine_glob(&found, CPU_DIR "/cpufreq/policy[0-9]*");
	for (size_t i = 0; i < found.gl_pathc; i++) {
		long number = strtol(strrchr(found.gl_pathv[i], 'y') + 1, NULL, 10);

		if (number < MAX_CPUS)
			cpu_mask_set(numbers, number);
	}
	globfree(&found);
}

static double core_number(const struct machine_core *core, const char *name)
{
	return machine_number(CORE_DIR "/%s", core->cpu, name);
}

static void core_word(const struct machine_core *core, char *word, const char *name)
{
	machine_read(word, MACHINE_WORD, CORE_DIR "/%s", core->cpu, name);
}

static void read_account(struct machine_core *core)
{
	core->balance_s = core_number(core, "balance_ns") / 1e9;
	core->age_s = core_number(core, "age_ns") / 1e9;
	core->coarse = isnan(core->balance_s);
	if (core->coarse) {
		core->balance_s = core_number(core, "balance_hours") * SECONDS_PER_HOUR;
		core->age_s = core_number(core, "age_hours") * SECONDS_PER_HOUR;
	}
	core->debt_s = core_number(core, "debt_ns") / 1e9;
	core->counted_s = core_number(core, "counted_ns") / 1e9;
	core->blind_s = core_number(core, "blind_ns") / 1e9;
	for (int i = 0; i < LB_MECHANISMS; i++)
		core->mechanism_age_s[i] = machine_number(CORE_DIR "/age_%s_ns", core->cpu,
							  lb_mechanism_names[i]) / 1e9;
}

/* For the files in which 0 stands for none. */
static double nonzero(double value)
{
	return value ? value : NAN;
}

static void read_sample(struct machine_core *core)
{
	core->temp_c = core_number(core, "temp_mc") / 1e3;
	core->rate = core_number(core, "rate_ppm") / 1e6;
	core->freq_mhz = nonzero(core_number(core, "freq_khz")) / 1e3;
	core->busy = core_number(core, "busy_ppm") / 1e6;
	core->voltage_v = nonzero(core_number(core, "voltage_uv")) / 1e6;
	core->cap_mhz = nonzero(core_number(core, "cap_khz")) / 1e3;
	core->qual_freq_mhz = nonzero(core_number(core, "qual_freq_khz")) / 1e3;
	core->qual_voltage_v = nonzero(core_number(core, "qual_voltage_uv")) / 1e6;
	core->enforced = core_number(core, "enforced") == 1;
	core->sleep_guarded = core_number(core, "sleep_guarded") == 1;
	core_word(core, core->state, "state");
	core_word(core, core->sensor, "sensor");
	core_word(core, core->limited_by, "limited_by");
	core_word(core, core->voltage_source, "voltage_source");
}

static void read_boost(struct machine_core *core)
{
	core_word(core, core->boost_kind, "boost_kind");
	core->base_freq_mhz = core_number(core, "base_freq_khz") / 1e3;
	core->boost_s = core_number(core, "boost_ns") / 1e9;
	core->boosting = core_number(core, "boosting") == 1;
	core->boost_on = core->online && machine_core_has_boost(core) &&
			 boost_switch_of_cpu(core->cpu) != BOOST_OFF;
}

static void read_settings(struct machine *machine)
{
	machine_read(machine->policy, MACHINE_WORD, SETTINGS_DIR "/policy");
	machine_read(machine->enforce, MACHINE_WORD, SETTINGS_DIR "/enforce");
	machine_read(machine->model, MACHINE_WORD, SETTINGS_DIR "/model");
	machine_read(machine->budget, MACHINE_WORD, SETTINGS_DIR "/budget");
	machine_read(machine->boost, MACHINE_WORD, SETTINGS_DIR "/boost");
	machine_read(machine->rating, MACHINE_WORD, SETTINGS_DIR "/rating");
	machine->rating[strcmp(machine->rating, "none") ? strcspn(machine->rating, "\n") : 0] = 0;
	machine->qual_temp_c = machine_number(SETTINGS_DIR "/qual_temp_mc") / 1e3;
	machine->max_temp_c = nonzero(machine_number(SETTINGS_DIR "/max_temp_mc")) / 1e3;
	machine->design_life_s = machine_number(SETTINGS_DIR "/design_life_days") * SECONDS_PER_DAY;
	machine->target_life_s = machine_number(SETTINGS_DIR "/target_life_days") * SECONDS_PER_DAY;
	machine->income = machine->design_life_s / machine->target_life_s;
	machine->interval_s = machine_number(SETTINGS_DIR "/interval_ms") / 1e3;
	machine->feed_timeout_s = machine_number(SETTINGS_DIR "/feed_timeout_ms") / 1e3;
	for (int i = 0; i < LB_MECHANISMS; i++)
		machine->mechanism_weight[i] = machine_number(SETTINGS_DIR "/mechanisms/%s/weight",
							      lb_mechanism_names[i]);
}

const char *cpu_noun(const char *list)
{
	return strpbrk(list, ",-") ? "CPUs" : "CPU";
}

void report_cpusf(const struct cpu_mask *cpus, const char *format, ...)
{
	char *list = cpu_mask_text(cpus), text[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	if (*list)
		report("%s %s: %s", cpu_noun(list), list, text);
	free(list);
}

void report_cpus(const struct cpu_mask *cpus, const char *text)
{
	report_cpusf(cpus, "%s", text);
}

/* Distributions backport, so a version would not tell. Without the list, suppose so. */
static bool kernel_has_function(const char *name)
{
	char *path = machine_path("/proc/kallsyms"), line[512];
	FILE *symbols = fopen(path, "re");
	bool found = !symbols;

	while (!found && fgets(line, sizeof(line), symbols)) {
		const char *last = strrchr(line, ' ');

		line[strcspn(line, "\n")] = '\0';
		found = last && !strcmp(last + 1, name);
	}
	if (symbols)
		fclose(symbols);
	free(path);
	return found;
}

const char *machine_cgroup_bpf_lack(void)
{
	if (!machine_has("/sys/kernel/btf/vmlinux"))
		return "a kernel with CONFIG_DEBUG_INFO_BTF, and this one has no /sys/kernel/btf/vmlinux";
	return kernel_has_function("bpf_loop") ? NULL : "the helper bpf_loop, which came in Linux 5.17";
}

bool machine_module_loaded(void)
{
	return machine_has(SETTINGS_DIR "/policy");
}

int machine_need_module(void)
{
	if (machine_module_loaded())
		return 0;
	return report("the module is not loaded: run 'modprobe cpufreq_lifebank' as root, or see 'lifebank doctor'");
}

int machine_snapshot(struct machine *machine)
{
	struct machine_core *core;

	*machine = (struct machine){};
	if (machine_need_module())
		return -1;
	machine_topology(machine);
	read_settings(machine);
	for_each_core(core, machine) {
		read_account(core);
		read_sample(core);
		read_boost(core);
	}
	return 0;
}

void machine_free(struct machine *machine)
{
	free(machine->cores);
	*machine = (struct machine){};
}

bool machine_core_unused(const struct machine_core *core)
{
	return !core->online && !core->counted_s && !core->blind_s;
}

bool machine_core_has_boost(const struct machine_core *core)
{
	return *core->boost_kind && strcmp(core->boost_kind, "none");
}

double machine_projected_life_s(const struct machine *machine, const struct machine_core *core)
{
	if (!(core->age_s > 0 && core->counted_s > 0) ||
	    (core->coarse && core->age_s < LEAST_COARSE_AGE_S))
		return NAN;
	return machine->design_life_s * core->counted_s / core->age_s;
}
