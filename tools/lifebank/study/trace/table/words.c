// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "lib/util.h"
#include "study/trace/table/words.h"

enum kind { BREAK, LOWER, UPPER, DIGIT, WIDE };

static const struct {
	const char *sign, *word;
} signs[] = {
	{ "%", "percent" },
	{ "\xc2\xb0", "" },		/* degree */
	{ "\xc2\xba", "" },		/* ordinal, typed for a degree */
	{ "\xc2\xa0", "" },		/* no-break space */
	{ "\xef\xbf\xbd", "" },		/* a degree lost in an earlier conversion */
	{ "\xc3\x82\xc2\xb0", "" },	/* a degree converted twice */
	{ "\xe2\x84\x83", "c" },
	{ "\xe2\x84\x89", "f" },
	{ "\xc2\xb5s", "us" },
	{ "\xc2\xb5V", "uv" },
	{ "k10temp", "cputemp" },	/* a driver, and no kelvin */
};

static enum kind kind_of(unsigned char c)
{
	if (c >= '0' && c <= '9')
		return DIGIT;
	if (c >= 'A' && c <= 'Z')
		return UPPER;
	/* The first byte of a Chinese, Japanese or Korean sign, which no blank sets apart. */
	if (c >= 0xe3)
		return WIDE;
	return (c >= 'a' && c <= 'z') || c >= 0x80 ? LOWER : BREAK;
}

static size_t sign_at(const char *at)
{
	size_t i = 0;

	while (i < ARRAY_SIZE(signs) && strncmp(at, signs[i].sign, strlen(signs[i].sign)))
		i++;
	return i;
}

/* "cpuTemp" is two words, while "mV" and "kHz" are one each. */
static bool starts_word(enum kind before, enum kind now, int length)
{
	return before == BREAK || (before == DIGIT) != (now == DIGIT) ||
	       (before == WIDE) != (now == WIDE) ||
	       (before == LOWER && now == UPPER && length > 1);
}

char *words_of(const char *name)
{
	char *words = xcalloc(strlen(name) + 1, sizeof("percent")), *out = words;
	enum kind before = BREAK;
	int length = 0;

	while (*name) {
		enum kind now = before == WIDE && (*name & 0xc0) == 0x80 ? WIDE : kind_of(*name);
		size_t sign = strchr("%k", *name) || *name & 0x80 ? sign_at(name) :
								    ARRAY_SIZE(signs);

		if (sign < ARRAY_SIZE(signs)) {
			if (out > words && *signs[sign].word)
				*out++ = ' ';
			out = stpcpy(out, signs[sign].word);
			name += strlen(signs[sign].sign);
			before = BREAK;
			continue;
		}
		if (now != BREAK) {
			if (out > words && starts_word(before, now, length)) {
				*out++ = ' ';
				length = 0;
			}
			*out++ = now == UPPER ? *name - 'A' + 'a' : *name;
			length++;
		}
		before = now;
		name++;
	}
	return words;
}

char *words_of_both(const char *name, const char *more)
{
	__scoped char *both = xasprintf("%s %s", name, more);

	return words_of(both);
}

static bool is_choice(const char *word, size_t length, const char *choices)
{
	while (*choices) {
		size_t size = strcspn(choices, " ");

		if (*choices == '#' ? kind_of(*word) == DIGIT :
				      size == length && !memcmp(word, choices, length))
			return true;
		choices += size + !!choices[size];
	}
	return false;
}

static bool any_word(const char *words, const char *choices, bool chosen)
{
	while (*words) {
		size_t length = strcspn(words, " ");

		if (is_choice(words, length, choices) == chosen)
			return true;
		words += length + !!words[length];
	}
	return false;
}

bool words_have(const char *words, const char *choices)
{
	return any_word(words, choices, true);
}

bool words_within(const char *words, const char *choices)
{
	return !any_word(words, choices, false);
}
