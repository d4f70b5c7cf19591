/* SPDX-License-Identifier: GPL-2.0 */
/* The temperatures that no balance buys a way past: max_temp_mc, and a rating's. */
#ifndef _LIFEBANK_CEILING_H
#define _LIFEBANK_CEILING_H

#include <lifebank/regulator.h>

/* Above any temperature that is believed or feared, and safe to subtract from. */
#define LB_NO_CEILING_MC (S32_MAX / 2)

/**
 * struct lb_ceiling - all zeros starts afresh
 * @thermostat: holds @limit_mc calmly
 * @limit_mc: the temperature that not even the lowest step may pass
 * @barred: how many steps, from the top, could pass their limit within a sample
 */
struct lb_ceiling {
	struct lb_thermostat thermostat;
	s32 limit_mc;
	u32 barred;
};

/* Returns the number of the step that it allows. */
u32 lb_ceiling_step(struct lb_ceiling *ceiling, const struct lb_heating *heating,
		    const struct lb_view *view);

#endif
