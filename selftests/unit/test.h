/* SPDX-License-Identifier: GPL-2.0 */
/* What every unit test includes. Each NAME_test.c is one cmocka program. */
#ifndef LIFEBANK_TEST_H
#define LIFEBANK_TEST_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <lifebank/types.h>

/* Declares a test; cmocka's state argument is there for those that want it. */
#define TEST(name) static void name(void **state __attribute__((unused)))

/* @share of @want is the tolerance. */
#define assert_close(got, want, share) check_close(got, want, share, #got, __FILE__, __LINE__)

static inline void check_close(double got, double want, double share, const char *what,
			       const char *file, int line)
{
	if (fabs(got - want) <= fabs(want) * share)
		return;
	print_error("# %s is %.9g, want %.9g within %g%%\n", what, got, want, share * 100);
	_fail(file, line);
}

#endif
