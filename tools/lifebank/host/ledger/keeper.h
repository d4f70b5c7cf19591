/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The ledger, unattended. Each round reads the file afresh, restores what the
 * module lacks and saves, so it makes no difference what happened in between.
 */
#ifndef LIFEBANK_LEDGER_KEEPER_H
#define LIFEBANK_LEDGER_KEEPER_H

#include <stdbool.h>

struct keeper;

/* Does nothing until the first tick. @path must outlast the result. */
struct keeper *keeper_start(const char *path, double interval_s);

/*
 * Call every second. Saves at the interval, at once with @now, and early when a
 * core is about to outspend its provision. A failure is reported and tried again.
 */
void keeper_tick(struct keeper *keeper, bool now);

/* With @save, a last save that deducts nothing. Returns 0, or -1 once it has reported. */
int keeper_stop(struct keeper *keeper, bool save);

#endif
