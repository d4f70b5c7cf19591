/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Rainflow counting as ASTM E1049 defines it, one reading at a time.
 *
 * Ranges that are still open count as half cycles, as they would if the series
 * ended now. So damage arrives while a swing grows, not in a lump when it
 * closes, and the total is at every moment that of an offline count.
 */
#ifndef _LIFEBANK_RAINFLOW_H
#define _LIFEBANK_RAINFLOW_H

#include <lifebank/types.h>

/* Swings nested deeper than this forget the outermost, which stays a half cycle. */
#define LB_RAINFLOW_DEPTH 32

/**
 * struct lb_rainflow - the reversals that have not yet closed a cycle
 * @count: how many of @points are in use; start at 0
 * @points: alternate peaks and valleys; the last is the tip of the present swing
 */
struct lb_rainflow {
	u32 count;
	s32 points[LB_RAINFLOW_DEPTH];
};

/* The damage of half a cycle of @range. It must not fall as @range grows. */
typedef u64 (*lb_damage_fn)(const void *context, s32 range);

/* Returns the damage that @value adds. A turn of less than @gate is no reversal. */
u64 lb_rainflow_add(struct lb_rainflow *flow, s32 value, s32 gate,
		    lb_damage_fn damage, const void *context);

#endif
