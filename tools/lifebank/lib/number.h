/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers as people write them: 1234.5, 1234,5, 1,234.5, 1.234,5, 1 234,5, 1.2e3, 61 C. */
#ifndef LIFEBANK_NUMBER_H
#define LIFEBANK_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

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

/*
 * Whether @string is digits and perhaps a point, as nearly every cell of millions is. Up to 15
 * digits, and their power of ten, are exact in a double.
 */
static inline bool number_plain(const char *string, double *value)
{
	const char *at = string, *point = NULL;
	unsigned long long whole = 0, scale = 1;
	unsigned int digit;

	for (; (digit = *at - '0') < 10; at++)
		whole = whole * 10 + digit;
	if (*at == '.') {
		for (point = at++; (digit = *at - '0') < 10; at++, scale *= 10)
			whole = whole * 10 + digit;
	}
	if (*at || (size_t)(at - string - !!point - 1) >= 15)
		return false;
	*value = (double)(long long)whole / (long long)scale;
	return true;
}

/* The value in a file whose decimal mark is @mark. */
double number_value(const struct number *number, char mark);

/* Whether @string is one of the usual ways to write "no value": "", "-", "n/a", "NaN"... */
bool number_is_missing(const char *string);

#endif
