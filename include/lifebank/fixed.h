/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Fixed point. There are two formats:
 *
 *   a ratio   u64 with 32 fraction bits: rates, incomes and shares
 *   a log     signed with 24 fraction bits: base-2 logarithms and exponents
 *
 * Everything saturates. Divide 64-bit values only through this file, because
 * 32-bit kernels do not link the compiler's helpers.
 */
#ifndef _LIFEBANK_FIXED_H
#define _LIFEBANK_FIXED_H

#include <lifebank/types.h>

#define LB_RATIO_BITS	32
#define LB_ONE		0x100000000ULL
#define LB_LOG_BITS	24
#define LB_LOG_ONE	0x1000000

/* lb_exp2() gives 0 from the first down, and LB_RATE_MAX from the second up. */
#define LB_LOG_MIN	(-33 * LB_LOG_ONE)
#define LB_LOG_MAX	(24 * LB_LOG_ONE)
#define LB_RATE_MAX	(LB_ONE << 24)

#define lb_rarely(condition) __builtin_expect(!!(condition), 0)

/* One octave of each function, in 256 straight pieces. */
extern const u32 lb_log2_table[257];
extern const u32 lb_exp2_table[256];

static inline s64 lb_min(s64 a, s64 b)
{
	return a < b ? a : b;
}

static inline s64 lb_max(s64 a, s64 b)
{
	return a > b ? a : b;
}

static inline s64 lb_clamp(s64 value, s64 low, s64 high)
{
	return lb_min(lb_max(value, low), high);
}

static inline s64 lb_abs(s64 value)
{
	return value < 0 ? -value : value;
}

/* Sums stop at S64_MAX, so that any two of them have a signed difference. */
static inline u64 lb_add(u64 a, u64 b)
{
	return (a | b | (a + b)) > S64_MAX ? S64_MAX : a + b;
}

/* @a * @b in 128 bits: returns the low half. */
static inline u64 lb_mul_wide(u64 a, u64 b, u64 *high)
{
#if defined(__SIZEOF_INT128__) && !defined(LB_NARROW)
	__uint128_t product = (__uint128_t)a * b;

	*high = product >> 64;
	return (u64)product;
#else
	u64 low = (u64)(u32)a * (u32)b;
	u64 cross = (a >> 32) * (u32)b + (low >> 32);
	u64 middle = (b >> 32) * (u32)a + (u32)cross;

	*high = (a >> 32) * (b >> 32) + (cross >> 32) + (middle >> 32);
	return middle << 32 | (u32)low;
#endif
}

/* @value times @ratio, rounded down, at most S64_MAX. */
static inline u64 lb_scale(u64 value, u64 ratio)
{
	u64 high, low = lb_mul_wide(value, ratio, &high);

	return high >> 31 ? S64_MAX : high << 32 | low >> 32;
}

/* The high half of a product: @value times a share that has 64 fraction bits. */
static inline u64 lb_mul_high(u64 value, u64 share)
{
	u64 high;

	lb_mul_wide(value, share, &high);
	return high;
}

/* @a * @b / @divisor, rounded down. S64_MAX if that is more, or @divisor is 0. */
u64 lb_mul_div(u64 a, u64 b, u64 divisor);

/* The same for a signed @a, rounded towards zero. */
static inline s64 lb_mul_div_signed(s64 a, u64 b, u64 divisor)
{
	return a < 0 ? -(s64)lb_mul_div(-(u64)a, b, divisor) : (s64)lb_mul_div(a, b, divisor);
}

static inline u64 lb_div(u64 dividend, u64 divisor)
{
	return lb_mul_div(dividend, 1, divisor);
}

/* @part over @whole, as a ratio. */
static inline u64 lb_ratio(u64 part, u64 whole)
{
	return lb_mul_div(part, LB_ONE, whole);
}

static inline u64 lb_ratio_from_ppm(u32 ppm)
{
	return (u64)ppm * 4294 + ((u64)ppm * 4154504686U >> 32);
}

static inline u64 lb_ratio_to_ppm(u64 ratio)
{
	return (lb_scale(ratio, 2ULL * LB_PPM) + 1) >> 1;
}

/* The log of an integer, within 3e-6. Takes 0 for 1. */
static inline s32 lb_log2(u64 value)
{
	int zeros = __builtin_clzll(value | 1);
	u64 bits = value << zeros >> (63 - LB_LOG_BITS);
	const u32 *entry = &lb_log2_table[(u8)(bits >> 16)];

	return (63 - zeros) * LB_LOG_ONE + entry[0] +
	       ((u64)(entry[1] - entry[0]) * (u16)bits >> 16);
}

/* The log of a ratio. */
static inline s32 lb_log2_ratio(u64 ratio)
{
	return lb_log2(ratio) - LB_RATIO_BITS * LB_LOG_ONE;
}

/* The ratio whose log is @log, within 1.1e-5. It never falls as @log rises. */
static inline u64 lb_exp2(s64 log)
{
	/* Past an entry, 2^x is 1 + x ln 2, and 177 is just under 256 ln 2. */
	u64 mantissa = lb_exp2_table[(u8)(log >> 16)] * (LB_ONE + 177ULL * (u16)log);

	if (lb_rarely(log < LB_LOG_MIN || log > LB_LOG_MAX))
		return log < 0 ? 0 : LB_RATE_MAX;
	return mantissa >> (30 - (log >> LB_LOG_BITS));
}

/* The log of a power: @log times @exponent. */
static inline s64 lb_power(s32 log, s32 exponent)
{
	return (s64)log * exponent >> LB_LOG_BITS;
}

#endif
