/* SPDX-License-Identifier: GPL-2.0 */
/* Keeps the balance from going under zero, whatever a policy asks for. */
#ifndef _LIFEBANK_GUARD_H
#define _LIFEBANK_GUARD_H

#include <lifebank/heating.h>

/**
 * struct lb_outlook - the wear of a busy core at one step, kept to save working it out
 * @level: the wear
 * @temp_mc: the temperature that it holds for, a little above the one asked about
 * @valid: the two above are set
 */
struct lb_outlook {
	s32 level;
	s32 temp_mc;
	bool valid;
};

/**
 * struct lb_guard - all zeros is a new core's
 * @hot_ns: for how long even the lowest step would have worn faster than income
 * @samples: counts them, to renew the outlooks; 0 does so at once
 * @low_speed: the lowest step as a part of the top one, renewed with them
 * @relief_mc: how far one sample at the lowest step would cool the core
 * @low_voltage_uv: as last measured at the lowest step, or 0
 * @low: at the lowest step, and the temperature that one sample there would leave
 * @top: at the top step, and the temperature that one sample there would bring
 * @after_top: at the lowest step, after that
 */
struct lb_guard {
	s64 hot_ns;
	u32 samples;
	s32 low_speed;
	s32 relief_mc;
	u32 low_voltage_uv;
	struct lb_outlook low;
	struct lb_outlook top;
	struct lb_outlook after_top;
};

/* Returns the funds that a hot core needs to cool down on. Call once a sample. */
s64 lb_guard_reserve_ns(struct lb_guard *guard, const struct lb_heating *heating,
			const struct lb_view *view);

/* The highest step, up to number @step, that the funds cover: one busy sample, and the cooling. */
u32 lb_guard_step(struct lb_guard *guard, const struct lb_heating *heating,
		  const struct lb_view *view, u32 step);

#endif
