/* SPDX-License-Identifier: GPL-2.0 */
/* Which sensor is a core's, and what to make of its reading. */
#ifndef _LIFEBANK_SENSOR_RULES_H
#define _LIFEBANK_SENSOR_RULES_H

#include <lifebank/wear.h>

#define LB_OFFSET_MAX_MC 50000

/* A reading plus the user's offset, which can neither mend an absurd one nor blind a hot core. */
static inline s32 lb_temp_corrected(s64 temp_mc, s32 offset_mc)
{
	if (!lb_temp_believable(temp_mc))
		return LB_NO_TEMP;
	temp_mc += offset_mc;
	if (temp_mc < LB_TEMP_MIN_MC)
		return LB_TEMP_MIN_MC;
	return temp_mc > LB_TEMP_MAX_MC ? LB_TEMP_MAX_MC : temp_mc;
}

#endif
