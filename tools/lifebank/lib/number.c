// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/number.h"
#include "lib/util.h"

#define MINUS_SIGN	"\xe2\x88\x92"
#define MAX_SPELLING	80
#define MAX_GROUPS	8

/* The runs of digits in a spelling, and the mark before each but the first. */
struct groups {
	char digits[MAX_SPELLING + 1];
	int length[MAX_GROUPS];
	char mark[MAX_GROUPS];
	int count;
};

static bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static bool scan_plain(const char *string, struct number *number)
{
	const char *point;
	size_t length;

	if (!number_plain(string, &number->value))
		return false;
	point = strchr(string, '.');
	length = strlen(string);
	number->mark = point ? '.' : 0;
	number->ambiguous = length > 4 && length <= 7 && point == string + length - 4 &&
			    *string != '0';
	number->rest = string + length;
	return true;
}

/* The length of a space of any width at @at, or 0. */
static int space_length(const char *at)
{
	if (!strncmp(at, "\xe2\x80\xaf", 3) || !strncmp(at, "\xe2\x80\x89", 3))
		return 3;
	return !strncmp(at, "\xc2\xa0", 2) ? 2 : *at == ' ';
}

/* Returns the end of the digits and marks, or NULL if there are too many. */
static const char *scan_groups(const char *at, struct groups *groups)
{
	int digits = 0;

	for (groups->count = 1;; groups->count++) {
		int skip;

		for (; is_digit(*at); at++) {
			if (digits == MAX_SPELLING)
				return NULL;
			groups->digits[digits++] = *at;
			groups->length[groups->count - 1]++;
		}
		skip = *at == '.' || *at == ',' || *at == '\'' ? 1 : space_length(at);
		if (!skip || !is_digit(at[skip]))
			return digits ? at : NULL;
		if (groups->count == MAX_GROUPS)
			return NULL;
		groups->mark[groups->count] = *at == '.' || *at == ',' ? *at : ' ';
		at += skip;
	}
}

/* Whether the first @count groups are spelled as thousands are. */
static bool are_thousands(const struct groups *groups, int count)
{
	if (!groups->length[0] || groups->length[0] > 3 || groups->digits[0] == '0')
		return false;
	for (int i = 1; i < count; i++) {
		if (groups->length[i] != 3 || groups->mark[i] != groups->mark[1])
			return false;
	}
	return true;
}

/* Returns how many digits are decimals, or -1 if the marks make no number. */
static int read_marks(const struct groups *groups, struct number *number)
{
	int last = groups->count - 1;
	char mark = groups->mark[last];

	if (!last)
		return 0;
	if (mark == ' ' || (last > 1 && mark == groups->mark[1])) {
		number->mark = mark == ' ' ? 0 : mark == '.' ? ',' : '.';
		return are_thousands(groups, groups->count) ? 0 : -1;
	}
	if (last > 1 && !are_thousands(groups, last))
		return -1;
	number->mark = mark;
	number->ambiguous = last == 1 && are_thousands(groups, 2);
	return groups->length[last];
}

static const char *scan_exponent(const char *at, long *exponent)
{
	char *end;

	if ((*at != 'e' && *at != 'E') || !is_digit(at[1 + (at[1] == '-' || at[1] == '+')]))
		return at;
	*exponent = fmax(-9999, fmin(strtol(at + 1, &end, 10), 9999));
	return end;
}

bool number_scan(const char *string, struct number *number)
{
	char spelling[MAX_SPELLING + 32];
	bool negative = false;
	const char *end;
	long exponent = 0;
	int decimals;

	if (scan_plain(string, number))
		return true;

	struct groups groups = { 0 };

	*number = (struct number){ 0 };
	if (*string == '-' || *string == '+' || !strncmp(string, MINUS_SIGN, 3)) {
		negative = *string != '+';
		string += *string == MINUS_SIGN[0] ? 3 : 1;
	}
	end = scan_groups(string, &groups);
	decimals = end ? read_marks(&groups, number) : -1;
	if (decimals < 0)
		return false;

	number->rest = scan_exponent(end, &exponent);
	number->ambiguous &= number->rest == end;
	while (space_length(number->rest))
		number->rest += space_length(number->rest);

	/* With no decimal mark left in it, strtod() reads this alike in every locale. */
	snprintf(spelling, sizeof(spelling), "%s%se%ld", negative ? "-" : "", groups.digits,
		 exponent - decimals);
	number->value = strtod(spelling, NULL);
	return isfinite(number->value);
}

double number_value(const struct number *number, char mark)
{
	return number->ambiguous && number->mark != mark ? round(number->value * 1000) :
							   number->value;
}

bool number_is_missing(const char *string)
{
	static const char *const spellings[] = {
		"", "-", "--", "?", "n/a", "na", "#n/a", "nan", "-nan", "null", "none",
		"undefined",
	};

	for (size_t i = 0; i < ARRAY_SIZE(spellings); i++) {
		if (!strcasecmp(string, spellings[i]))
			return true;
	}
	return false;
}
