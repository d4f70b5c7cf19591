/* SPDX-License-Identifier: GPL-2.0 */
/* A snapshot of the machine: its physical cores, and what the module says of them. */
#ifndef LIFEBANK_MACHINE_H
#define LIFEBANK_MACHINE_H

#include <lifebank/settings.h>

#include "host/machine_files.h"

#define MACHINE_WORD 48

/* The values of a core's state, as in Documentation/ABI, and then NULL. */
#define MACHINE_STATES 8
extern const char *const machine_states[MACHINE_STATES + 1];

/*
 * One physical core. Documentation/ABI describes the files behind the fields.
 * A number that does not exist, or that this user may not read, is NAN; such a
 * word is empty.
 */
struct machine_core {
	int cpu;			/* the lowest of @cpus, which names the core */
	struct cpu_mask cpus;
	int package_id, core_id;	/* -1 while offline */
	bool online, enforced, sleep_guarded;
	bool coarse;			/* not root: balance and age are in whole hours */
	double balance_s, age_s, debt_s, counted_s, blind_s;
	double mechanism_age_s[LB_MECHANISMS];
	double temp_c, rate, freq_mhz, busy, voltage_v;
	double cap_mhz, qual_freq_mhz, qual_voltage_v;
	bool boost_on, boosting;	/* its switch is on; and the cap lets it above base */
	double base_freq_mhz, boost_s;
	char state[MACHINE_WORD], sensor[MACHINE_WORD], boost_kind[MACHINE_WORD];
	char limited_by[MACHINE_WORD], voltage_source[MACHINE_WORD];
};

/* The module's settings, and its cores in the order of their lowest CPUs. */
struct machine {
	char policy[MACHINE_WORD], enforce[MACHINE_WORD];
	char model[MACHINE_WORD], budget[MACHINE_WORD], boost[MACHINE_WORD];
	char rating[MACHINE_WORD];	/* its name; empty for none */
	double qual_temp_c, max_temp_c;	/* the ceiling is NAN while it is off */
	double design_life_s, target_life_s, income;
	double interval_s, feed_timeout_s;
	double mechanism_weight[LB_MECHANISMS];
	int nr_cores;
	struct machine_core *cores;
};

#define for_each_core(core, machine) \
	for ((core) = (machine)->cores; (core) < (machine)->cores + (machine)->nr_cores; (core)++)

/* The CPUs of each `core` for which @condition holds, as a list to free, or NULL for none. */
#define cpus_where(machine, condition) ({				\
	const struct machine_core *core;				\
	struct cpu_mask chosen = {};					\
									\
	for_each_core(core, machine) {					\
		if (condition)						\
			cpu_mask_add(&chosen, &core->cpus);		\
	}								\
	cpu_mask_count(&chosen) ? cpu_mask_text(&chosen) : NULL;	\
})

/* "CPU" or "CPUs", to go before such a list. */
const char *cpu_noun(const char *list);

/* Report "CPUs 0-3: ...", unless @cpus is empty. */
void report_cpusf(const struct cpu_mask *cpus, const char *format, ...)
	__attribute__((format(printf, 2, 3)));
void report_cpus(const struct cpu_mask *cpus, const char *text);

/* What the kernel lacks for charging cgroups, to follow "it needs"; or NULL. */
const char *machine_cgroup_bpf_lack(void);

bool machine_module_loaded(void);

/* These return 0, or -1 once they have said that the module is not loaded. */
int machine_need_module(void);
int machine_snapshot(struct machine *machine);

/* The cores' CPUs and ids alone, which needs no module. Other fields are zero. */
void machine_topology(struct machine *machine);

/* The numbers of the cpufreq policies, online or not. Each is that of one of its CPUs. */
void machine_policies(struct cpu_mask *numbers);

void machine_free(struct machine *machine);

/* It has never been online, as is every second one with SMT off. */
bool machine_core_unused(const struct machine_core *core);
bool machine_core_has_boost(const struct machine_core *core);

/*
 * The design life over the core's mean rate so far: its whole life if it goes on
 * as it has. NAN until there is enough to tell.
 */
double machine_projected_life_s(const struct machine *machine, const struct machine_core *core);

#endif
