/* SPDX-License-Identifier: GPL-2.0 */
/* The times between a log's rows, as a histogram, to tell its pace from its gaps. */
#ifndef LIFEBANK_TRACE_PACE_H
#define LIFEBANK_TRACE_PACE_H

#include <stdbool.h>

/* 16 for each doubling, from a nanosecond on. */
#define PACE_BINS (64 * 16)

/* Starts zeroed. The last @alike steps were near @run_s; @steady_s is the slowest such pace. */
struct pace {
	long count[PACE_BINS];
	double sum_s[PACE_BINS];
	long total, alike;
	double shortest_s, longest_s, run_s, steady_s;
};

/* @step_s is above 0. */
void pace_add(struct pace *pace, double step_s);

/* The median, or 0 if there is no step. */
double pace_usual_s(const struct pace *pace);

/* Whether the rows are few, far apart, and at odd times. */
bool pace_is_profile(const struct pace *pace);

/* A step longer than this is a gap; INFINITY if none is. */
double pace_gap_s(const struct pace *pace, bool by_hand);

#endif
