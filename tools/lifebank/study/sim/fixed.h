/* SPDX-License-Identifier: GPL-2.0 */
/* The caps of an administrator who sets them once. */
#ifndef LIFEBANK_SIM_FIXED_H
#define LIFEBANK_SIM_FIXED_H

#include "study/sim/job.h"

/*
 * Fill @caps with the highest cap for each cluster that is safe with every core
 * at full load for ever, or else the lowest. A cap is a step's number, and
 * unless @whole also the share of samples that the next step up gets. Returns
 * whether any is safe.
 */
bool sim_fixed_caps(const struct sim_job *job, const struct lb_config *config, bool whole,
		    double caps[CHIP_MAX_CLUSTERS]);

#endif
