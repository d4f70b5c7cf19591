// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>

#include "host/daemon/feed.h"
#include "lib/util.h"

#define LOOK_INTERVAL_S 5

void feed_offer(struct feed *feed, const struct machine_core *core)
{
	if (cpu_mask_has(&feed->offered, core->cpu))
		return;
	cpu_mask_add(&feed->offered, &core->cpus);
	feed->look_at_s = 0;
	watch_forget(&feed->watch);
}

static void write_number(const struct machine_core *core, const char *file, long number)
{
	char text[24];

	snprintf(text, sizeof(text), "%ld", number);
	machine_write(text, CORE_DIR "/%s", core->cpu, file);
}

static void feed_core(const struct machine_core *core, s32 temp_mc)
{
	if (temp_mc == LB_NO_TEMP)
		machine_write("none", CORE_DIR "/feed_temp_mc", core->cpu);
	else
		write_number(core, "feed_temp_mc", temp_mc);
}

/* The module has the same rules, so only what it cannot see can beat the zone that it has found. */
static bool module_has_as_good(const struct feed *feed, int index)
{
	const struct machine_core *core = &feed->watch.machine->cores[index];
	const struct hwmon_binding *binding = &feed->watch.bindings[index];
	char found[MACHINE_WORD];

	machine_read(found, sizeof(found), CORE_DIR "/sensor", core->cpu);
	return !strcmp(watch_choice(&feed->watch, core), "auto") && sensor_is_zone(found) &&
	       !(binding->count && binding->sensors[0]->driver);
}

static void take_over(struct feed *feed)
{
	const struct watch *watch = &feed->watch;
	struct cpu_mask lacking = {};

	for (int i = 0; i < watch->machine->nr_cores; i++) {
		const struct machine_core *core = &watch->machine->cores[i];
		const struct hwmon_binding *binding = &watch->bindings[i];

		if (!core->online || !cpu_mask_has(&feed->offered, core->cpu) ||
		    module_has_as_good(feed, i))
			continue;
		cpu_mask_add(binding->count ? &feed->fed : &lacking, &core->cpus);
		if (binding->count)
			write_number(core, "feed_group", binding->sensors[0] - watch->hwmon.sensors + 1);
	}
	watch_report(watch, &feed->fed, "fed from");
	report_cpus(&lacking, "no sensor in hwmon yet; see 'lifebank doctor'");
}

void feed_tick(struct feed *feed)
{
	const struct machine *machine = feed->watch.machine;

	if (!cpu_mask_count(&feed->offered) ||
	    (!cpu_mask_count(&feed->fed) && now_s() < feed->look_at_s))
		return;
	feed->look_at_s = now_s() + LOOK_INTERVAL_S;
	if (watch_sample(&feed->watch))
		take_over(feed);
	for (int i = 0; i < machine->nr_cores; i++) {
		if (machine->cores[i].online && cpu_mask_has(&feed->fed, machine->cores[i].cpu))
			feed_core(&machine->cores[i], hwmon_temp_mc(&feed->watch.bindings[i]));
	}
}

void feed_stop(struct feed *feed)
{
	const struct machine_core *core;

	for_each_core(core, feed->watch.machine) {
		if (cpu_mask_has(&feed->fed, core->cpu))
			feed_core(core, LB_NO_TEMP);
	}
	watch_forget(&feed->watch);
}
