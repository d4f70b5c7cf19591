// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "host/hwmon/watch.h"
#include "lib/output.h"
#include "lib/util.h"

static void unbind(struct watch *watch)
{
	if (!watch->layout)
		return;
	for (int i = 0; i < watch->machine->nr_cores; i++)
		free(watch->bindings[i].sensors);
	free(watch->bindings);
	free(watch->layout);
	watch->layout = NULL;
	hwmon_close(&watch->hwmon);
}

/* With other CPUs online, the same sensors may fit less well. They are still on the chip. */
void watch_forget(struct watch *watch)
{
	unbind(watch);
	for (int cpu = 0; cpu < MAX_CPUS; cpu++) {
		if (watch->best[cpu] > LB_FIT_SOC)
			watch->best[cpu] = LB_FIT_SOC;
	}
}

const char *watch_choice(const struct watch *watch, const struct machine_core *core)
{
	const struct core_rule *rule = config_rule_for(watch->config, &core->cpus, CORE_SENSOR);

	return watch->choice ?: rule ? rule->value : "auto";
}

/* A core whose sensor has gone is blind until it is back, rather than quietly on a worse one. */
static struct hwmon_binding bind_core(struct watch *watch, int index)
{
	const struct machine_core *core = &watch->machine->cores[index];
	const char *choice = watch_choice(watch, core);
	u8 *best = &watch->best[core->cpu];
	struct hwmon_binding binding;

	if (strpbrk(choice, ":/"))
		return hwmon_bind_name(&watch->hwmon, choice);
	binding = hwmon_bind_core(&watch->hwmon, index, LB_FIT_CORE);
	if (binding.fit < *best || (binding.fit == LB_FIT_UNKNOWN && sensor_is_hwmon(choice)))
		binding.count = 0;
	else
		*best = binding.fit;
	return binding;
}

bool watch_sample(struct watch *watch)
{
	const struct machine *machine = watch->machine;
	/* Sensors are read by their number, which can pass to another. */
	char *layout = hwmon_layout();

	if (watch->layout && !strcmp(watch->layout, layout)) {
		free(layout);
		hwmon_sample(&watch->hwmon);
		return false;
	}
	unbind(watch);
	watch->layout = layout;
	hwmon_open(&watch->hwmon);
	hwmon_survey(&watch->hwmon, machine);
	watch->bindings = xcalloc(machine->nr_cores, sizeof(*watch->bindings));
	for (int i = 0; i < machine->nr_cores; i++) {
		if (machine->cores[i].online)
			watch->bindings[i] = bind_core(watch, i);
	}
	return true;
}

void watch_report(const struct watch *watch, const struct cpu_mask *cpus, const char *verb)
{
	const struct machine *machine = watch->machine;
	char **texts = xcalloc(machine->nr_cores, sizeof(*texts));

	if (watch->hwmon.mistake && cpu_mask_count(cpus))
		report("%s; going on without that file", watch->hwmon.mistake);
	for (int i = 0; i < machine->nr_cores; i++) {
		if (watch->bindings[i].count && cpu_mask_has(cpus, machine->cores[i].cpu))
			texts[i] = hwmon_describe(&watch->bindings[i]);
	}
	for (int i = 0; i < machine->nr_cores; i++) {
		struct cpu_mask alike = machine->cores[i].cpus;

		if (!texts[i])
			continue;
		for (int j = i + 1; j < machine->nr_cores; j++) {
			if (texts[j] && !strcmp(texts[i], texts[j])) {
				cpu_mask_add(&alike, &machine->cores[j].cpus);
				free(texts[j]);
				texts[j] = NULL;
			}
		}
		report_cpusf(&alike, "%s %s", verb, texts[i]);
		free(texts[i]);
	}
	free(texts);
}
