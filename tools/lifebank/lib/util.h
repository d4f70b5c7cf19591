/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LIFEBANK_UTIL_H
#define LIFEBANK_UTIL_H

#include <stddef.h>

#include <lifebank/fixed.h>

#define SECONDS_PER_HOUR	3600.0
#define SECONDS_PER_DAY		86400.0
#define SECONDS_PER_YEAR	(365.25 * SECONDS_PER_DAY)
#define KELVIN_AT_0_C		273.15

/* From the core's fixed point. */
static inline double ratio_to_double(u64 ratio)
{
	return (double)ratio / LB_ONE;
}

/* These end the program when memory runs out. */
void *xcalloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *xreallocarray(void *old, size_t count, size_t size) __attribute__((returns_nonnull));
char *xstrdup(const char *text) __attribute__((returns_nonnull));
char *xasprintf(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

/* @array with room for element number @count. It must have grown only by this, from NULL. */
void *xgrow(void *array, size_t count, size_t size) __attribute__((returns_nonnull));

/* Make the missing folders above the file @path. Returns 0, or the first negative errno. */
int make_folders_above(const char *path);

/* Seconds on the monotonic clock. */
double now_s(void);

#endif
