// SPDX-License-Identifier: GPL-2.0
#include "lib/util.h"
#include "study/trace/table/clock.h"

double clock_wrap_s(const struct date *date, double back_s)
{
	double round_s = SECONDS_PER_DAY * (!date->has_day ? 1 : date->no_year ? 366 : 0);

	return back_s > round_s / 2 ? round_s : 0;
}

double clock_follow(struct clock *clock, const struct date *date, double now_s, struct text *text)
{
	double back_s = clock->started ? clock->last_s - now_s - clock->shift_s : 0;

	clock->shift_s += clock_wrap_s(date, back_s);
	if (back_s > 0 && !date->has_zone && clock->step_s && back_s <= SECONDS_PER_HOUR &&
	    back_s >= SECONDS_PER_HOUR - 2 * clock->step_s &&
	    date->second <= 3 * SECONDS_PER_HOUR + 2 * clock->step_s) {
		clock->shift_s += SECONDS_PER_HOUR;
		note(&text->notes,
		     "line %ld: the clock goes back an hour, taken as summer time ending",
		     text->number);
	}
	return now_s + clock->shift_s;
}
