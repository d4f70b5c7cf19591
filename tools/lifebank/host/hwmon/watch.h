/* SPDX-License-Identifier: GPL-2.0 */
/* Each core's temperature over time, while sensors come and go. */
#ifndef LIFEBANK_HWMON_WATCH_H
#define LIFEBANK_HWMON_WATCH_H

#include "host/hwmon/hwmon.h"
#include "lib/config.h"

/**
 * struct watch - starts with the first three set, and the rest zeroed
 * @config: may name a core's sensor
 * @machine: the topology; call watch_forget() before it changes
 * @choice: a sensor for every core, in place of @config's; or NULL
 * @hwmon: open while @layout is not NULL
 * @layout: the machine's when @bindings were made
 * @bindings: one for each core of @machine, while @layout is not NULL
 * @best: by a core's first CPU, the best fit that it has had
 */
struct watch {
	const struct config *config;
	const struct machine *machine;
	const char *choice;
	struct hwmon hwmon;
	char *layout;
	struct hwmon_binding *bindings;
	u8 best[MAX_CPUS];
};

/* Start a round of readings. Returns whether the bindings are new. */
bool watch_sample(struct watch *watch);

/* Drop the bindings. The next round makes them again. */
void watch_forget(struct watch *watch);

/* The value of the core's sensor line, or "auto". */
const char *watch_choice(const struct watch *watch, const struct machine_core *core);

/* Report "CPUs 0-3: @verb what, and why" for those of @cpus that have a sensor. */
void watch_report(const struct watch *watch, const struct cpu_mask *cpus, const char *verb);

#endif
