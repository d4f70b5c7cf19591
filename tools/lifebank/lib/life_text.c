// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "lib/life_text.h"
#include "lib/util.h"

/* The models say nothing useful about a life longer than this. */
#define LONGEST_LIFE_YEARS 1000

struct duration_text life_text(double seconds)
{
	struct duration_text out = duration_text(seconds);

	if (seconds > LONGEST_LIFE_YEARS * SECONDS_PER_YEAR)
		snprintf(out.text, sizeof(out.text), "over %d y", LONGEST_LIFE_YEARS);
	else if (seconds >= SECONDS_PER_YEAR)
		snprintf(out.text, sizeof(out.text), "%.1f y", seconds / SECONDS_PER_YEAR);
	return out;
}
