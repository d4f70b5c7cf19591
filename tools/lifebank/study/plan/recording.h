/* SPDX-License-Identifier: GPL-2.0 */
/* Idle periods from a recording. These return 0, or -1 once they have reported. */
#ifndef LIFEBANK_PLAN_RECORDING_H
#define LIFEBANK_PLAN_RECORDING_H

#include "study/plan/idle.h"

/* A row for each idle period. *@busy_s is set only if the file has busy periods too. */
int recording_of_periods(const char *path, struct idle_times *idle, double *busy_s);

/* A load trace, idle wherever demand is at most @idle_demand. */
int recording_of_load(const char *path, double idle_demand, struct idle_times *idle,
		      double *busy_s);

#endif
