/* SPDX-License-Identifier: GPL-2.0 */
/* Between a stored ledger and the running module. Failures are reported, and return -1. */
#ifndef LIFEBANK_LEDGER_LIVE_H
#define LIFEBANK_LEDGER_LIVE_H

#include "host/ledger/ledger.h"

/* The module's records and this machine's processors, as a ledger. */
int live_read(struct ledger *live);

/* The number that tells this load of the module from any other, or 0. Says nothing. */
u64 live_session(void);

/* Drop from @stored each processor that was replaced, say so, and return how many. */
int live_drop_replaced(const struct ledger *live, struct ledger *stored, const char *path);

/*
 * Give the module each record of @stored whose core is here, and bring @live up
 * to date. Returns how many of them came from an earlier load of the module,
 * or -ESTALE in place of -1 if all that failed is that the module has later ones.
 */
int live_restore(struct ledger *live, const struct ledger *stored, const char *path);

/* Put @live's records in @stored, unless that loses history. Absent cores keep theirs. */
int live_merge(const struct ledger *live, struct ledger *stored, const char *path);

#endif
