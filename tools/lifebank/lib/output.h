/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIFEBANK_OUTPUT_H
#define LIFEBANK_OUTPUT_H

#include <jansson.h>
#include <stdarg.h>

/*
 * Print "lifebank: ..." as one line on standard error, with printable() applied
 * to all of it. Returns -1, so that a caller can report and fail in one line.
 */
int report(const char *format, ...) __attribute__((format(printf, 1, 2)));
int vreport(const char *format, va_list args) __attribute__((format(printf, 1, 0)));

/*
 * A copy of somebody else's text that cannot drive a terminal: controls, marks
 * that reorder text and bytes that are not UTF-8 become \xNN. Free it.
 */
char *printable(const char *text);

/* A JSON string of somebody else's text, made printable() if it is not UTF-8. */
json_t *json_text(const char *text);

/* A JSON number, or null for what is not finite. */
json_t *json_number(double value);
void json_put_number(json_t *object, const char *key, double value);

/* Print @json on standard output, and drop the reference to it. */
void print_json(json_t *json);

struct duration_text {
	char text[32];
};

/* Seconds in the two largest units that apply: "3 d 4 h", "-12 min 5 s". */
struct duration_text duration_text(double seconds);

/* The same as a string, which lasts to the end of the full expression. */
#define human_time(seconds) (duration_text(seconds).text)

#endif
