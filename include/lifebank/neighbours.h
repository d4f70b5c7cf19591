/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a core asks of those that heat it.
 *
 * Cores on one sensor are charged for each other's heat in full, so they slow
 * down together. Of cores on one heat sink nothing is known: they may not heat
 * each other at all. A core asks something of them only when it has run out of
 * ways to help itself.
 */
#ifndef _LIFEBANK_NEIGHBOURS_H
#define _LIFEBANK_NEIGHBOURS_H

#include <lifebank/guard.h>

/**
 * struct lb_neighbours - all zeros is a new core's
 * @warming: how the core's temperature answers to the work of its package
 * @restraint: the part of their range of speed that it asks the package to give up
 * @package_step: the number of the step that this comes to
 * @knee: from this step up, the core does better to slow down alone
 * @sensor_step: the number of the step that suits those on its sensor
 */
struct lb_neighbours {
	struct lb_heating warming;
	s32 restraint;
	u32 package_step;
	u32 knee;
	u32 sensor_step;
};

/* Call before @own has seen the sample. Returns what the package may add within the next. */
s32 lb_neighbours_learn(struct lb_neighbours *neighbours, const struct lb_heating *own,
			const struct lb_view *view);

/*
 * The step for the package. @guard is NULL under a policy that does not bank.
 * While @restraint is not 0, the core itself must stay at its lowest step.
 */
u32 lb_neighbours_package_step(struct lb_neighbours *neighbours, const struct lb_guard *guard,
			       const struct lb_heating *heating, const struct lb_view *view,
			       s32 ceiling_mc);

/* The step for those on the sensor, when the core's own regulators stand at @paced_khz. */
u32 lb_neighbours_sensor_step(struct lb_neighbours *neighbours, const struct lb_guard *guard,
			      const struct lb_view *view, u32 paced_khz);

#endif
