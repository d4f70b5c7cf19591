// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/daemon/settings.h"
#include "host/ledger/live.h"
#include "host/status/judge.h"
#include "host/summary.h"
#include "lib/wear_options.h"

static u64 whole(double value)
{
	return fmin(fmax(value, 0), 0x1p63);
}

/* The user has qualified it below its top, so time up there is charged as an overclock. */
static bool is_qualified_low(const struct machine_core *core)
{
	return strcmp(core->boost_kind, "overdrive") &&
	       machine_number(CPU_DIR "/cpu%d/cpufreq/cpuinfo_max_freq", core->cpu) >
	       round(core->qual_freq_mhz * 1e3);
}

static void add_core(struct verdict *verdict, const struct machine_core *core)
{
	struct lb_totals totals = {
		.age_ns[LB_POOLED] = whole(core->age_s * 1e9),
		.counted_ns = whole(core->counted_s * 1e9),
		.blind_ns = whole(core->blind_s * 1e9),
	};
	char *name = xasprintf("CPU %d", core->cpu);
	struct lb_mission mission;
	struct lb_qual qual;

	for (int i = 0; i < LB_MECHANISMS; i++)
		totals.age_ns[i] = whole(core->mechanism_age_s[i] * 1e9);
	lb_qual_set(&qual, whole(round(core->qual_freq_mhz * 1e3)),
		    whole(round(core->qual_voltage_v * 1e6)));
	verdict->knows_boost &= !is_qualified_low(core);
	verdict_add(verdict, &(struct evidence){
		.name = name,
		.qual = &qual,
		.totals = &totals,
		.mission = live_read_mission(core->cpu, &mission) ? NULL : &mission,
	});
	free(name);
}

static bool is_guessed(const struct lb_settings *settings)
{
	struct lb_settings defaults;

	lb_settings_init(&defaults);
	return settings->qual_temp_mc == defaults.qual_temp_mc &&
	       settings->design_life_days == defaults.design_life_days;
}

/* What is true of a live machine, and not of a log. */
static void qualify(struct verdict *verdict, const struct machine *machine)
{
	struct summary summary = machine_summary(machine);
	int policy = verdict->config->settings.policy;

	if (machine->nr_cores && machine->cores->coarse && !summary.shortest_lived) {
		free(verdict->sentence);
		verdict->sentence = xstrdup("So far there is too little wear for any user but root to get a verdict.");
	} else if (!verdict->met && !verdict->broken && !isnan(verdict->life_s) &&
		   !summary.unenforced && policy != LB_MONITOR && policy != LB_DTM) {
		note(&verdict->caveats, "That is the mean so far. Caps are in force, and repay a debt over the remaining life.");
	}
}

void judge(const struct machine *machine, json_t *json)
{
	struct verdict verdict = { .source = "history", .knows_boost = true };
	const struct machine_core *core;
	struct lb_settings settings;
	struct lb_config *config = settings_read(&settings) ? NULL : wear_config(&settings);

	if (!config)
		return;
	verdict.config = config;
	verdict.guessed = is_guessed(&settings);
	for_each_core(core, machine) {
		if (!machine_core_unused(core) &&
		    !(core->coarse && isnan(machine_projected_life_s(machine, core))))
			add_core(&verdict, core);
	}
	verdict_finish(&verdict);
	qualify(&verdict, machine);
	if (json)
		verdict_json(&verdict, json);
	else
		verdict_print(&verdict);
	verdict_free(&verdict);
	free(config);
}
