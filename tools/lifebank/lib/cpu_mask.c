// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/cpu_mask.h"
#include "lib/util.h"

#define SEPARATORS ", \t\n"

int cpu_mask_next(const struct cpu_mask *mask, int from)
{
	for (int cpu = from; cpu < MAX_CPUS; cpu = (cpu | 63) + 1) {
		u64 rest = mask->bits[cpu / 64] >> (cpu % 64);

		if (rest)
			return cpu + __builtin_ctzll(rest);
	}
	return -1;
}

int cpu_mask_count(const struct cpu_mask *mask)
{
	int count = 0;

	for (size_t i = 0; i < ARRAY_SIZE(mask->bits); i++)
		count += __builtin_popcountll(mask->bits[i]);
	return count;
}

bool cpu_mask_intersects(const struct cpu_mask *a, const struct cpu_mask *b)
{
	for (size_t i = 0; i < ARRAY_SIZE(a->bits); i++) {
		if (a->bits[i] & b->bits[i])
			return true;
	}
	return false;
}

bool cpu_mask_equal(const struct cpu_mask *a, const struct cpu_mask *b)
{
	return !memcmp(a->bits, b->bits, sizeof(a->bits));
}

void cpu_mask_add(struct cpu_mask *mask, const struct cpu_mask *more)
{
	for (size_t i = 0; i < ARRAY_SIZE(mask->bits); i++)
		mask->bits[i] |= more->bits[i];
}

void cpu_mask_keep(struct cpu_mask *mask, const struct cpu_mask *other)
{
	for (size_t i = 0; i < ARRAY_SIZE(mask->bits); i++)
		mask->bits[i] &= other->bits[i];
}

void cpu_mask_remove(struct cpu_mask *mask, const struct cpu_mask *other)
{
	for (size_t i = 0; i < ARRAY_SIZE(mask->bits); i++)
		mask->bits[i] &= ~other->bits[i];
}

/* The number at *@text, which moves past it, or a negative error. */
static int take_cpu(const char **text)
{
	unsigned long cpu;
	char *end;

	if (!isdigit((unsigned char)**text))
		return -EINVAL;
	cpu = strtoul(*text, &end, 10);
	*text = end;
	return cpu < MAX_CPUS ? (int)cpu : -ERANGE;
}

int cpu_mask_parse(struct cpu_mask *mask, const char *text)
{
	*mask = (struct cpu_mask){};
	for (text += strspn(text, SEPARATORS); *text; text += strspn(text, SEPARATORS)) {
		int first = take_cpu(&text), last = first;

		if (first >= 0 && *text == '-') {
			text++;
			last = take_cpu(&text);
		}
		if (last < 0)
			return last;
		if (last < first)
			return -EINVAL;
		while (first <= last)
			cpu_mask_set(mask, first++);
	}
	return 0;
}

char *cpu_mask_text(const struct cpu_mask *mask)
{
	char *text = xcalloc(cpu_mask_count(mask) + 1, sizeof("8191,"));
	char *end = text;
	int cpu;

	for_each_cpu(cpu, mask) {
		int first = cpu;

		while (cpu_mask_has(mask, cpu + 1))
			cpu++;
		end += sprintf(end, "%s%d", end == text ? "" : ",", first);
		if (cpu > first)
			end += sprintf(end, "-%d", cpu);
	}
	return text;
}
