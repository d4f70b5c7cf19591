/* SPDX-License-Identifier: GPL-2.0 */
/* The daemon's work on each core: its settings, its feed, and the log of its state. */
#ifndef LIFEBANK_DAEMON_CORES_H
#define LIFEBANK_DAEMON_CORES_H

#include "host/daemon/config.h"

struct cores;

/* @config must outlast the result. */
struct cores *cores_start(const struct config *config);

/* Follow CPUs and sensors as they come and go, and feed. Returns whether CPUs came or went. */
bool cores_tick(struct cores *cores);

/* Withdraws what was fed, so that those cores go blind at once. */
void cores_stop(struct cores *cores);

#endif
