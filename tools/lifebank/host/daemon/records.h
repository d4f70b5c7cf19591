/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the daemon writes to disk: the ledger and the metrics. Each is written by a
 * thread of its own, so that a slow disk holds up nothing else.
 */
#ifndef LIFEBANK_DAEMON_RECORDS_H
#define LIFEBANK_DAEMON_RECORDS_H

#include "host/daemon/config.h"

struct records;

struct records *records_start(void);

/* The configuration or the module has changed: start afresh at the next tick. */
void records_reset(struct records *records);

/*
 * Set going whatever is due, and with @save_now a save too. Waits for nothing.
 * Returns whether the module has been given its history, or that was tried.
 */
bool records_tick(struct records *records, const struct daemon_config *config, bool save_now);

/* Wait for what is under way. */
void records_wait(struct records *records);

/* With a @config, after a last save. Returns 0, or -1 once it has reported. */
int records_stop(struct records *records, const struct daemon_config *config);

#endif
