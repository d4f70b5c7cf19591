/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel's integer types and plainest macros, for both of the core's homes.
 * Only macros and types come from here: the core links against nothing.
 */
#ifndef _LIFEBANK_TYPES_H
#define _LIFEBANK_TYPES_H

#include <linux/types.h>

#ifdef __KERNEL__
#include <linux/build_bug.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/limits.h>
#include <linux/minmax.h>
#include <linux/stddef.h>
#else
#include <assert.h>
#include <errno.h>
#include <stdbool.h>
#include <stddef.h>

/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define u8	__u8
#define u16	__u16
#define u32	__u32
#define u64	__u64
#define s8	__s8
#define s16	__s16
#define s32	__s32
#define s64	__s64
/* NOLINTEND(bugprone-macro-parentheses) */

#define U8_MAX	0xffU
#define U16_MAX	0xffffU
#define U32_MAX	0xffffffffU
#define U64_MAX	0xffffffffffffffffULL
#define S32_MAX	0x7fffffff
#define S32_MIN	(-S32_MAX - 1)
#define S64_MAX	0x7fffffffffffffffLL
#define S64_MIN	(-S64_MAX - 1)

#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))
#endif

#define LB_NS_PER_MS	1000000ULL
#define LB_NS_PER_S	1000000000ULL
#define LB_NS_PER_DAY	(86400 * LB_NS_PER_S)
#define LB_PPM		1000000

#endif
