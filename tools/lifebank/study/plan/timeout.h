/* SPDX-License-Identifier: GPL-2.0 */
/* What it costs a component to go to sleep after a given time idle. */
#ifndef LIFEBANK_PLAN_TIMEOUT_H
#define LIFEBANK_PLAN_TIMEOUT_H

#include "study/plan/system.h"

enum failure { FAILURE_EM, FAILURE_TDDB, FAILURE_CYCLING, NR_FAILURES };

/* Long-run means for one working copy. @wait_share is the time lost to waking and low speed. */
struct sleep_cost {
	double power_w;
	double wait_share;
	double sleeps_per_s;
	double failures_per_s[NR_FAILURES];
};

/**
 * struct timeout - one way to treat every idle period
 * @speed: the active state before it and after it
 * @after_s: how long to stay idle first
 * @state: the sleep state to enter then, or -1 to stay awake
 * @periods_per_s: how often an idle period starts
 * @cost: the result
 */
struct timeout {
	int speed;
	double after_s;
	int state;
	double periods_per_s;
	struct sleep_cost cost;
};

/*
 * Every timeout worth considering, by speed and then by rising time; the last is
 * to stay awake at full speed. Returns their number. Free *@list.
 */
int timeouts_list(const struct system *system, const struct component *component,
		  struct timeout **list);

static inline double cost_failures_per_s(const struct sleep_cost *cost)
{
	return cost->failures_per_s[FAILURE_EM] + cost->failures_per_s[FAILURE_TDDB] +
	       cost->failures_per_s[FAILURE_CYCLING];
}

#endif
