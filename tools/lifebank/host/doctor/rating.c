// SPDX-License-Identifier: GPL-2.0
/* Suggests a vendor's rating in place of the default guess. */
#include <string.h>

#include "host/doctor/doctor.h"
#include "lib/rating.h"

/* It holds strings one after another, from the board's to the chip family's. */
#define COMPATIBLE "/sys/firmware/devicetree/base/compatible"

static bool fits_this_board(const struct rating *rating)
{
	char strings[4096] = {};
	ssize_t length = machine_read_bytes(strings, sizeof(strings) - 1, COMPATIBLE);

	for (const char *at = strings; at - strings < length; at += strlen(at) + 1) {
		if (rating_fits(rating, at))
			return true;
	}
	return false;
}

void check_rating(struct exam *exam)
{
	const struct config *config = &exam->config.module;
	struct rating rating;

	if (config->settings.rating) {
		finding(exam, OK, "The configuration names the rating %s.",
			config->settings.rating->name);
		return;
	}
	for (size_t i = 0; rating_builtin(&rating, i); i++) {
		if (!fits_this_board(&rating))
			continue;
		finding(exam, NOTE,
			"The device tree suggests that the vendor's hours for the %s apply (%s). It names the family and not the grade, so the choice is yours%s%s.",
			rating.part, rating.source, *rating.note ? ": " : "", rating.note);
		remedy(exam, "if that is your part, " SET("rating = %s", "lifebank"),
		       rating.table.name);
	}
}
