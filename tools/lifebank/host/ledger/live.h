/* SPDX-License-Identifier: GPL-2.0 */
/* Between a stored ledger and the running module. Failures are reported, and return -1. */
#ifndef LIFEBANK_LEDGER_LIVE_H
#define LIFEBANK_LEDGER_LIVE_H

#include "host/ledger/match.h"

/* The module's cores, as a ledger. */
int live_read(struct ledger *live);

/* The number that tells this load of the module from any other, or 0. Says nothing. */
u64 live_session(void);

/* The mission profile of @cpu's core. Says nothing, and returns 0 or a negative errno. */
int live_read_mission(int cpu, struct lb_mission *mission);

/* The part of @core's totals that a restore would replace; all, if the module does not say. */
void live_read_restored(const struct ledger_core *core, struct lb_totals *totals);

/* ledger_match(), and say what it finds. Returns whether any record has become a stray. */
bool live_match(struct ledger *live, struct ledger *stored, const char *path);

/*
 * Give the module each core's twin, and bring @live up to date. Returns how
 * many of them came from an earlier load of the module, or -ESTALE in place of
 * -1 if all that failed is that the module has later ones.
 */
int live_restore(struct ledger *live, const char *path);

/* ledger_merge(), for a save that is about to be made. */
int live_merge(struct ledger *live, struct ledger *stored, const char *path);

/* The core that @cpu is part of, or NULL once it has reported that there is none. */
struct ledger_core *live_core_of(const struct ledger *live, int cpu);

#endif
