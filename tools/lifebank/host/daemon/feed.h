/* SPDX-License-Identifier: GPL-2.0 */
/* Temperatures that the module cannot read for itself, written to its feed_temp_mc. */
#ifndef LIFEBANK_DAEMON_FEED_H
#define LIFEBANK_DAEMON_FEED_H

#include "host/hwmon/watch.h"

/**
 * struct feed - masks hold every CPU of a core
 * @watch: the sensors
 * @offered: the cores that get a sensor of ours, unless the module has as good
 * @fed: those that have had one
 * @look_at_s: while none has, when to look for sensors again
 */
struct feed {
	struct watch watch;
	struct cpu_mask offered, fed;
	double look_at_s;
};

void feed_offer(struct feed *feed, const struct machine_core *core);
void feed_tick(struct feed *feed);

/* Withdraw what was fed, and let go of the sensors. */
void feed_stop(struct feed *feed);

#endif
