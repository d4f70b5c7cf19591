/* SPDX-License-Identifier: GPL-2.0 */
/* A wall clock, followed through a log. */
#ifndef LIFEBANK_TRACE_CLOCK_H
#define LIFEBANK_TRACE_CLOCK_H

#include "lib/text.h"
#include "study/trace/table/date.h"

/**
 * struct clock - starts zeroed
 * @started: it has had a time
 * @last_s: the last
 * @step_s: and the step that led to it
 * @shift_s: makes up for midnights passed and clocks put back
 */
struct clock {
	bool started;
	double last_s, step_s, shift_s;
};

/* From 2001 to 2039. */
static inline bool is_unix_time(double value)
{
	return value > 1e9 && value < 2.2e9;
}

/* The day or year that has begun anew, if that is why @date is @back_s before the last; or 0. */
double clock_wrap_s(const struct date *date, double back_s);

/* The time of @date, which is written as @now_s. */
double clock_follow(struct clock *clock, const struct date *date, double now_s, struct text *text);

static inline void clock_step(struct clock *clock, double now_s)
{
	if (clock->started && now_s > clock->last_s)
		clock->step_s = now_s - clock->last_s;
	clock->started = true;
	clock->last_s = now_s;
}

#endif
