/* SPDX-License-Identifier: GPL-2.0 */
/* Temperatures from hwmon, written to the module's feed_temp_mc. */
#ifndef LIFEBANK_DAEMON_FEED_H
#define LIFEBANK_DAEMON_FEED_H

#include "host/daemon/config.h"
#include "host/hwmon/hwmon.h"

/**
 * struct feed - starts with @config and @machine set, and the rest zeroed
 * @config: may name a core's sensor
 * @machine: the topology; call feed_unbind() before it changes
 * @cpus: every CPU of the cores to feed
 * @hwmon: open while @layout is not NULL
 * @layout: hwmon's when @bindings were made
 * @bindings: one for each core of @machine, while @layout is not NULL
 */
struct feed {
	const struct config *config;
	const struct machine *machine;
	struct cpu_mask cpus;
	struct hwmon hwmon;
	char *layout;
	struct hwmon_binding *bindings;
};

void feed_add(struct feed *feed, const struct machine_core *core);
void feed_tick(struct feed *feed);

/* Forget which sensor is whose. The next tick finds out again. */
void feed_unbind(struct feed *feed);

/* Withdraw what was fed, and unbind. */
void feed_stop(struct feed *feed);

#endif
