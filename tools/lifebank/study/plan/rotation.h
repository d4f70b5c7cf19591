/* SPDX-License-Identifier: GPL-2.0 */
/* A many-core chip's life when busy tasks are pinned, and when they are levelled. */
#ifndef LIFEBANK_PLAN_ROTATION_H
#define LIFEBANK_PLAN_ROTATION_H

#include <lifebank/wear.h>

#include "lib/choose.h"
#include "study/sim/chip.h"

/* @busy cores run at the top step, and the others idle at the lowest. */
struct rotation {
	const struct chip *chip;
	const struct lb_config *config;
	struct lb_qual qual;
	int cores;
	int busy;
	double period_s;
};

/* @life_years ends when the first core wears out; @imbalance is its age over the mean. */
struct rotation_result {
	double life_years;
	double imbalance;
};

/* Returns 0, or -1 once it has reported that a core is too hot to be modelled. */
int rotation_simulate(const struct rotation *rotation, struct rotation_result *pinned,
		      struct rotation_result levelled[NR_LEVEL_METHODS]);

#endif
