/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The model's rate by temperature alone, for a core that is busy at its
 * qualification frequency. The mean of that over a log, turned back into a
 * temperature, is the steady one that wears as much as the log's temperatures.
 */
#ifndef LIFEBANK_REPLAY_CURVE_H
#define LIFEBANK_REPLAY_CURVE_H

#include <lifebank/wear.h>

#define CURVE_STEP_MC	100
#define CURVE_ENTRIES	((LB_TEMP_MAX_MC - LB_TEMP_MIN_MC) / CURVE_STEP_MC + 2)

struct curve {
	double rate[CURVE_ENTRIES];
};

/* Free it. */
struct curve *curve_new(const struct lb_config *config);

/* @temp_mc must be believable. */
double curve_rate(const struct curve *curve, s32 temp_mc);

/* The lowest temperature with that rate; NAN for no rate, or one that holds for all the cold. */
double curve_temp_c(const struct curve *curve, double rate);

#endif
