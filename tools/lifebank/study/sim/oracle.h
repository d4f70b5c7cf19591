/* SPDX-License-Identifier: GPL-2.0 */
/* The cap of one who knows the whole trace. */
#ifndef LIFEBANK_SIM_ORACLE_H
#define LIFEBANK_SIM_ORACLE_H

#include "study/sim/job.h"

struct oracle;

struct oracle *oracle_new(const struct sim_job *job, const struct lb_config *config);
void oracle_free(struct oracle *oracle);

/* The number of the highest step to allow @core in the interval that starts at @time_s. */
unsigned int oracle_step(struct oracle *oracle, const struct sim_core *core, double time_s);

#endif
