// SPDX-License-Identifier: GPL-2.0
/* Messages, JSON and units: how the command speaks. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/output.h"
#include "lib/util.h"

static bool drives_terminal(u32 code)
{
	return code < 0x20 || (code >= 0x7f && code < 0xa0) ||
	       (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
}

/* The length of the harmless UTF-8 character at @s, or 0. */
static int harmless_length(const unsigned char *s)
{
	static const u32 least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	int length = *s < 0x80 ? 1 : *s < 0xc0 ? 0 : *s < 0xe0 ? 2 : *s < 0xf0 ? 3 : 4;
	u32 code = length == 1 ? *s : *s & (0x7f >> length);

	if (!length || *s > 0xf4)
		return 0;
	for (int i = 1; i < length; i++) {
		if ((s[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (s[i] & 0x3f);
	}
	if (code < least[length] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000))
		return 0;
	return drives_terminal(code) ? 0 : length;
}

char *printable(const char *text)
{
	const unsigned char *in = (const unsigned char *)text;
	char *copy = xcalloc(strlen(text) + 1, 4);
	char *out = copy;

	while (*in) {
		int length = harmless_length(in);

		if (length) {
			out = mempcpy(out, in, length);
			in += length;
		} else {
			out += sprintf(out, "\\x%02x", *in++);
		}
	}
	return copy;
}

int vreport(const char *format, va_list args)
{
	char message[2048];
	char *safe;

	vsnprintf(message, sizeof(message), format, args);
	safe = printable(message);
	fprintf(stderr, "lifebank: %s\n", safe);
	free(safe);
	return -1;
}

int report(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vreport(format, args);
	va_end(args);
	return -1;
}

json_t *json_text(const char *text)
{
	json_t *string = json_string(text);

	if (!string) {
		char *safe = printable(text);

		string = json_string(safe);
		free(safe);
	}
	return string;
}

json_t *json_number(double value)
{
	return isfinite(value) ? json_real(value) : json_null();
}

void json_put_number(json_t *object, const char *key, double value)
{
	json_object_set_new(object, key, json_number(value));
}

void print_json(json_t *json)
{
	json_dumpf(json, stdout, JSON_INDENT(2) | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(15));
	putchar('\n');
	json_decref(json);
}

struct duration_text duration_text(double seconds)
{
	static const struct {
		const char *name;
		double seconds;
	} units[] = {
		{ "y", SECONDS_PER_YEAR }, { "d", SECONDS_PER_DAY }, { "h", SECONDS_PER_HOUR },
		{ "min", 60 }, { "s", 1 }, { "ms", 1e-3 }, { "us", 1e-6 },
	};
	const char *sign = seconds < 0 ? "-" : "";
	double size = fabs(seconds), whole, rest;
	struct duration_text out;
	size_t i = 0;

	if (!(size < 1e6 * SECONDS_PER_YEAR)) {
		snprintf(out.text, sizeof(out.text), isnan(size) ? "unknown" : "over a million y");
		return out;
	}
	if (size < 1e-9)
		return (struct duration_text){ "0 s" };

	while (i < ARRAY_SIZE(units) - 1 && size < units[i].seconds)
		i++;
	if (size < 60) {
		snprintf(out.text, sizeof(out.text), "%s%.3g %s", sign,
			 fmin(size / units[i].seconds, 999), units[i].name);
		return out;
	}

	whole = floor(size / units[i].seconds);
	rest = floor(fmod(size, units[i].seconds) / units[i + 1].seconds);
	if (rest && whole < 100)
		snprintf(out.text, sizeof(out.text), "%s%.0f %s %.0f %s", sign, whole,
			 units[i].name, rest, units[i + 1].name);
	else
		snprintf(out.text, sizeof(out.text), "%s%.0f %s", sign, whole, units[i].name);
	return out;
}
