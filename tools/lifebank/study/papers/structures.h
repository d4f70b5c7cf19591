/* SPDX-License-Identifier: GPL-2.0 */
/* RAMP's processor in steady state: structures that each have a temperature and an activity. */
#ifndef LIFEBANK_PAPERS_STRUCTURES_H
#define LIFEBANK_PAPERS_STRUCTURES_H

#include <lifebank/wear.h>

#include "study/sim/chip.h"

#define RAMP_APPLICATIONS	9
#define RAMP_STRUCTURES		8

/* A row of the paper's table 2. @watts is at 4 GHz, with leakage. */
struct application {
	const char *name;
	double ipc, watts;
	bool floating;
};

/* @area and @peak_power are shares of the core's. */
struct structure {
	const char *name;
	double area, peak_power;
};

/* The hottest application comes first. */
extern const struct application applications[RAMP_APPLICATIONS];
extern const struct structure structures[RAMP_STRUCTURES];

/**
 * struct steady - where an application settles at one step
 * @khz: the step
 * @temp_c: of each structure
 * @busy: its activity, as a share of its highest in any application
 * @peak_c: the hottest
 * @rates: by mechanism and at LB_POOLED, summed over the structures by area
 */
struct steady {
	u32 khz;
	double temp_c[RAMP_STRUCTURES], busy[RAMP_STRUCTURES];
	double peak_c;
	double rates[LB_BUDGETS];
};

/**
 * steady_state() - run an application for ever
 * @chip: its two resistances lead to the hottest spot of the hottest application
 * @application: one of the table's
 * @adapt: take the highest step whose rate is at most 1, and not the qualification step
 */
struct steady steady_state(const struct chip *chip, const struct application *application,
			   bool adapt);

#endif
