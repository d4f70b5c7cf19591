/* SPDX-License-Identifier: GPL-2.0 */
/* What `lifebank sim` does while a run goes on: time series, and word of its progress. */
#ifndef LIFEBANK_SIM_WATCH_H
#define LIFEBANK_SIM_WATCH_H

#include <stdio.h>

#include "study/sim/comparison.h"

/* Run the policies that @sim asks for, and fill it in. @csv may be NULL. */
void sim_run_watched(struct comparison *sim, FILE *csv, double csv_step_s);

#endif
