/* SPDX-License-Identifier: GPL-2.0 */
/* Lai and Gupta's accumulation models: what each power state does to a chip. */
#ifndef LIFEBANK_PLAN_STRESS_H
#define LIFEBANK_PLAN_STRESS_H

#include <lifebank/wear.h>

#include "study/plan/worst.h"

enum phenomenon { PDN_EM, SIGNAL_EM, BTI, NR_PHENOMENA };

/* The threshold shift grows as this root of time. */
#define BTI_ROOT	6

/*
 * Like the paper's, the fit leaves out quiet mixes, where the shift is far from
 * linear. Up to a dark ratio of 0.7 the worst mix has about this mean stress or more.
 */
#define BTI_LEAST_STRESS	0.3

/*
 * The states of @chip, all at the qualification temperature, with stress as a
 * ratio to the worst state's: current for electromigration, and for BTI the
 * core's rate of wear.
 */
void stress_states(struct states *states, enum phenomenon phenomenon, const struct chip *chip,
		   const struct lb_settings *settings);

/*
 * No shift is above @offset + @slope x the mean stress, and none in the fit's
 * range is more than @max_error under it.
 */
struct bti_fit {
	double offset;
	double slope;
	double max_error;
};

struct bti_fit bti_fit(void);

#endif
