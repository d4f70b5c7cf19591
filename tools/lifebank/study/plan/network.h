/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A system's life from those of its components. Each @rates below has, by component,
 * the inverse of its life in years, copies included.
 */
#ifndef LIFEBANK_PLAN_NETWORK_H
#define LIFEBANK_PLAN_NETWORK_H

#include "study/plan/system.h"

/* The step of the tables, in the logarithm of time. */
#define NETWORK_STEP	(1.0 / 128)

/* @survival has a table for each component that is in a group. */
struct network {
	const struct system *system;
	double *survival[SYSTEM_MAX_COMPONENTS];
};

void network_init(struct network *network, const struct system *system);
void network_free(struct network *network);

/* The life of a component with its copies, over the life of one copy. */
double redundancy_gain(const struct component *c);

/* The mean time to failure of group number @group, in years. */
double network_group_life(const struct network *network, int group, const double *rates);

/* Failures a year: as in the paper, the sum of the inverse lives of all that is in no group. */
double network_rate(const struct network *network, const double *rates);

#endif
