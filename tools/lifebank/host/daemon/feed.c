// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/daemon/feed.h"
#include "lib/util.h"

void feed_unbind(struct feed *feed)
{
	if (!feed->layout)
		return;
	for (int i = 0; i < feed->machine->nr_cores; i++)
		free(feed->bindings[i].sensors);
	free(feed->bindings);
	free(feed->layout);
	feed->layout = NULL;
	hwmon_close(&feed->hwmon);
}

void feed_add(struct feed *feed, const struct machine_core *core)
{
	cpu_mask_add(&feed->cpus, &core->cpus);
	feed_unbind(feed);
}

static struct hwmon_binding bind_core(const struct feed *feed, const struct machine_core *core)
{
	const struct core_rule *rule = config_rule(feed->config, core, CORE_SENSOR);
	const char *colon = rule ? strchr(rule->value, ':') : NULL;

	if (colon)
		return hwmon_bind_name(&feed->hwmon, colon + 1);
	return hwmon_bind_core(&feed->hwmon, feed->machine, core);
}

static void bind_sensors(struct feed *feed)
{
	const struct machine *machine = feed->machine;
	struct cpu_mask bound = {}, lacking = {};

	feed->layout = hwmon_layout();
	feed->bindings = xcalloc(machine->nr_cores, sizeof(*feed->bindings));
	hwmon_open(&feed->hwmon);
	for (int i = 0; i < machine->nr_cores; i++) {
		const struct machine_core *core = &machine->cores[i];

		if (!core->online || !cpu_mask_has(&feed->cpus, core->cpu))
			continue;
		feed->bindings[i] = bind_core(feed, core);
		cpu_mask_add(feed->bindings[i].count ? &bound : &lacking, &core->cpus);
	}
	report_cpus(&bound, "fed from hwmon");
	report_cpus(&lacking, "no sensor in hwmon yet; see 'lifebank doctor'");
}

static void feed_core(const struct machine_core *core, double temp_c)
{
	char text[16] = "none";

	if (!isnan(temp_c))
		snprintf(text, sizeof(text), "%ld", lrint(temp_c * 1000));
	machine_write(text, CORE_DIR "/feed_temp_mc", core->cpu);
}

void feed_tick(struct feed *feed)
{
	char *layout;

	if (!cpu_mask_count(&feed->cpus))
		return;
	/* libsensors reads by hwmon's number, which can pass to another chip. */
	layout = hwmon_layout();
	if (!feed->layout || strcmp(feed->layout, layout)) {
		feed_unbind(feed);
		bind_sensors(feed);
	}
	free(layout);

	hwmon_sample(&feed->hwmon);
	for (int i = 0; i < feed->machine->nr_cores; i++) {
		if (feed->bindings[i].count)
			feed_core(&feed->machine->cores[i], hwmon_temp_c(&feed->bindings[i]));
	}
}

void feed_stop(struct feed *feed)
{
	for (int i = 0; feed->layout && i < feed->machine->nr_cores; i++) {
		if (feed->bindings[i].count)
			feed_core(&feed->machine->cores[i], NAN);
	}
	feed_unbind(feed);
}
