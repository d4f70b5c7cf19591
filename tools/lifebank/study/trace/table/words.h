/* SPDX-License-Identifier: GPL-2.0 */
/* Names reduced to their words, so that "Temp (C)", "TEMP_C" and "temp c" are one name. */
#ifndef LIFEBANK_TRACE_WORDS_H
#define LIFEBANK_TRACE_WORDS_H

#include <stdbool.h>
#include <stdlib.h>

/* Before a pointer's declaration: what it points to is freed when it goes out of scope. */
#define __scoped __attribute__((cleanup(free_scoped)))

static inline void free_scoped(void *pointer)
{
	free(*(void **)pointer);
}

/*
 * @name in lower case, with one space between words and none around them. Digits
 * make words of their own, "%" is "percent" and a degree sign is dropped. Free it.
 */
char *words_of(const char *name);

/* The same for @name and then @more. */
char *words_of_both(const char *name, const char *more);

/* Whether @words holds any one of the space-separated @choices, where # is any number. */
bool words_have(const char *words, const char *choices);

/* Whether each of @words is one of @choices. */
bool words_within(const char *words, const char *choices);

#endif
