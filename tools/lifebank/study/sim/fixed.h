/* SPDX-License-Identifier: GPL-2.0 */
/* The cap of an administrator who sets it once. */
#ifndef LIFEBANK_SIM_FIXED_H
#define LIFEBANK_SIM_FIXED_H

#include "study/sim/core.h"

/* The highest step that is safe at full load for ever, or else the lowest. */
unsigned int sim_fixed_step(const struct chip *chip, const struct lb_config *config,
			    const struct lb_qual *qual);

#endif
