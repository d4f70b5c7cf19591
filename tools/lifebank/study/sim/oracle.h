/* SPDX-License-Identifier: GPL-2.0 */
/* The caps of one who knows the whole trace. */
#ifndef LIFEBANK_SIM_ORACLE_H
#define LIFEBANK_SIM_ORACLE_H

#include "study/sim/machine.h"

struct oracle;

/* Plan for @machine, which is yet to start. */
struct oracle *oracle_new(const struct sim_machine *machine);
void oracle_free(struct oracle *oracle);

/* Set each core's limit_step for the interval that starts at @time_s, once it has its demand. */
void oracle_step(struct oracle *oracle, struct sim_machine *machine, double time_s);

#endif
