/* SPDX-License-Identifier: GPL-2.0 */
/* Sets of CPU numbers, and the kernel's way of writing them: "0-3,8". */
#ifndef LIFEBANK_CPU_MASK_H
#define LIFEBANK_CPU_MASK_H

#include <lifebank/types.h>

/* The largest NR_CPUS that any architecture offers. */
#define MAX_CPUS 8192

struct cpu_mask {
	u64 bits[MAX_CPUS / 64];
};

static inline void cpu_mask_set(struct cpu_mask *mask, int cpu)
{
	mask->bits[cpu / 64] |= 1ULL << (cpu % 64);
}

static inline void cpu_mask_clear(struct cpu_mask *mask, int cpu)
{
	mask->bits[cpu / 64] &= ~(1ULL << (cpu % 64));
}

static inline bool cpu_mask_has(const struct cpu_mask *mask, int cpu)
{
	return cpu >= 0 && cpu < MAX_CPUS && (mask->bits[cpu / 64] >> (cpu % 64) & 1);
}

/* The lowest member that is @from or more, or -1. */
int cpu_mask_next(const struct cpu_mask *mask, int from);
int cpu_mask_count(const struct cpu_mask *mask);
bool cpu_mask_intersects(const struct cpu_mask *a, const struct cpu_mask *b);
bool cpu_mask_equal(const struct cpu_mask *a, const struct cpu_mask *b);
void cpu_mask_add(struct cpu_mask *mask, const struct cpu_mask *more);
void cpu_mask_keep(struct cpu_mask *mask, const struct cpu_mask *other);
void cpu_mask_remove(struct cpu_mask *mask, const struct cpu_mask *other);

#define for_each_cpu(cpu, mask) \
	for ((cpu) = cpu_mask_next(mask, 0); (cpu) >= 0; (cpu) = cpu_mask_next(mask, (cpu) + 1))

/* Commas or spaces separate; empty text is the empty set. Returns 0, -EINVAL or -ERANGE. */
int cpu_mask_parse(struct cpu_mask *mask, const char *text);

/* Free the result. */
char *cpu_mask_text(const struct cpu_mask *mask);

#endif
