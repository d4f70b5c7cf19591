/* SPDX-License-Identifier: GPL-2.0 */
/* Keeps the balance from going under zero, whatever a policy asks for. */
#ifndef _LIFEBANK_GUARD_H
#define _LIFEBANK_GUARD_H

#include <lifebank/heating.h>

/**
 * struct lb_outlook - the wear of a busy core at one step, kept to save working it out
 * @level: the wear
 * @temp_mc: the temperature that it holds for, a little above the one asked about, or LB_NO_TEMP
 */
struct lb_outlook {
	s32 level;
	s32 temp_mc;
};

/**
 * struct lb_guard - all zeros is a new core's
 * @reserve_ns: the funds that the core needs to cool down on
 * @cooling_ns: for how long
 * @warmed_level: from this wear at its lowest step, should its package do its worst
 * @hot_ns: for how long even the lowest step would have worn faster than income
 * @samples: counts them, to renew the outlooks; 0 does so at once
 * @low_speed: the lowest step as a part of the top one, renewed with them
 * @relief_mc: how far one sample at the lowest step would cool the core
 * @low_voltage_uv: as last measured at the lowest step, or 0
 * @low: at the lowest step, and the temperature that one sample there would leave
 * @warmed: the same, with what the package may add
 * @top: at the top step, and the temperature that one sample there would bring
 * @after_top: at the lowest step, after that
 * @boost: like @top, at the first step of boost
 */
struct lb_guard {
	s64 reserve_ns;
	s64 cooling_ns;
	s32 warmed_level;
	s64 hot_ns;
	u32 samples;
	s32 low_speed;
	s32 relief_mc;
	u32 low_voltage_uv;
	struct lb_outlook low;
	struct lb_outlook warmed;
	struct lb_outlook top;
	struct lb_outlook after_top;
	struct lb_outlook boost;
};

/* One outlook serves for this many samples. */
#define LB_OUTLOOK_SAMPLES 64

/* Whether this is one of the samples at which the outlooks are renewed. */
static inline bool lb_guard_renewed(const struct lb_guard *guard)
{
	return guard->samples % LB_OUTLOOK_SAMPLES == 1;
}

/* The wear of a busy core at step number @step. */
s32 lb_guard_level(const struct lb_guard *guard, const struct lb_view *view, u32 step, s32 temp_mc);

/* Sets the first three fields. Call once a sample, before the others below. */
void lb_guard_watch(struct lb_guard *guard, const struct lb_heating *heating,
		    const struct lb_view *view);

/* The highest step, up to number @step, that the funds cover: one busy sample, and the cooling. */
u32 lb_guard_step(struct lb_guard *guard, const struct lb_heating *heating,
		  const struct lb_view *view, u32 step);

/* The same for the others on its sensor, from @own up, while the core itself keeps to @own. */
u32 lb_guard_sensor_step(struct lb_guard *guard, const struct lb_heating *heating,
			 const struct lb_view *view, u32 own, u32 step);

/* The wear of one busy sample at the first step of boost. */
s32 lb_guard_boost_level(struct lb_guard *guard, const struct lb_heating *heating,
			 const struct lb_view *view);

#endif
