/* SPDX-License-Identifier: GPL-2.0 */
/* The times between a log's frames, as a histogram, to tell its pace from its gaps. */
#ifndef LIFEBANK_REPLAY_STEPS_H
#define LIFEBANK_REPLAY_STEPS_H

#include <stdbool.h>

/* 16 for each doubling, from a nanosecond on. */
#define STEP_BINS (64 * 16)

/* Starts zeroed. */
struct steps {
	long count[STEP_BINS];
	double sum_s[STEP_BINS];
	long total;
	double longest_s;
};

/* @step_s is above 0. */
void steps_add(struct steps *steps, double step_s);

/* The median, or 0 if there is no step. */
double steps_usual_s(const struct steps *steps);

/* A step longer than this is a gap; INFINITY if none is. */
double steps_gap_s(const struct steps *steps, bool by_hand);

#endif
