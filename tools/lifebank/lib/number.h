/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers as people write them: 1234.5, 1234,5, 1,234.5, 1.234,5, 1 234,5, 1.2e3, 61 C. */
#ifndef LIFEBANK_NUMBER_H
#define LIFEBANK_NUMBER_H

#include <stdbool.h>

/**
 * struct number - what a spelling says
 * @value: finite; where @ambiguous, with @mark read as the decimal mark
 * @mark: the decimal mark that the spelling shows or implies: '.', ',' or 0
 * @ambiguous: as in 1,234 or 1.234, @mark could also be separating thousands
 * @rest: what follows the number and any blanks: a unit, or ""
 */
struct number {
	double value;
	char mark;
	bool ambiguous;
	const char *rest;
};

/* Returns whether @string starts with a number. */
bool number_scan(const char *string, struct number *number);

/* The value in a file whose decimal mark is @mark. */
double number_value(const struct number *number, char mark);

/* Whether @string is one of the usual ways to write "no value": "", "-", "n/a", "NaN"... */
bool number_is_missing(const char *string);

#endif
