/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The model's rate by temperature alone, for a core that is busy at its
 * qualification frequency. The mean of that over a log, turned back into a
 * temperature, is the steady one that wears as much as the log's temperatures.
 */
#ifndef LIFEBANK_REPLAY_HEAT_H
#define LIFEBANK_REPLAY_HEAT_H

#include <lifebank/wear.h>

#define HEAT_STEP_MC	100
#define HEAT_ENTRIES	((LB_TEMP_MAX_MC - LB_TEMP_MIN_MC) / HEAT_STEP_MC + 2)

struct heat {
	double rate[HEAT_ENTRIES];
};

void heat_init(struct heat *heat, const struct lb_config *config);

/* @temp_mc must be believable. */
double heat_rate(const struct heat *heat, s32 temp_mc);

/* The lowest temperature with that rate, or NAN for no rate. */
double heat_temp_c(const struct heat *heat, double rate);

#endif
