// SPDX-License-Identifier: GPL-2.0
/* Fixed point against libm and 128-bit integers, multiplying as a 32-bit machine does. */
#define LB_NARROW
#include <stdlib.h>

#include <lifebank/fixed.h>

#include "test.h"

/* Of every magnitude, and often all ones. */
static u64 any_number(void)
{
	u64 bits = (u64)mrand48() << 32 | (u32)mrand48();

	return (lrand48() % 8 ? bits : U64_MAX) >> lrand48() % 64;
}

static u64 saturated(__uint128_t value)
{
	return value > S64_MAX ? S64_MAX : value;
}

TEST(products_and_quotients_are_exact)
{
	srand48(1);
	for (int i = 0; i < 200000; i++) {
		u64 a = any_number(), b = any_number(), divisor = any_number();
		__uint128_t product = (__uint128_t)a * b;

		assert_int_equal(lb_scale(a, b), saturated(product >> 32));
		assert_int_equal(lb_mul_high(a, b), product >> 64);
		assert_int_equal(lb_mul_div(a, b, divisor),
				 divisor ? saturated(product / divisor) : S64_MAX);
		assert_int_equal(lb_add(a, b), saturated((__uint128_t)a + b));
	}
}

TEST(logs_match_libm)
{
	srand48(2);
	for (int i = 0; i < 200000; i++) {
		u64 value = any_number() ?: 1;

		assert_true(fabs((double)lb_log2(value) / LB_LOG_ONE - log2(value)) < 3e-6);
	}
}

TEST(powers_match_libm_and_saturate)
{
	for (s32 log = -8 * LB_LOG_ONE; log < LB_LOG_MAX; log += 4099)
		assert_close((double)lb_exp2(log) / LB_ONE, exp2((double)log / LB_LOG_ONE), 1.1e-5);
	for (s32 log = LB_LOG_MIN; log <= LB_LOG_MAX; log += 0x10000)
		assert_true(lb_exp2(log - 1) <= lb_exp2(log));
	assert_int_equal(lb_exp2(S64_MIN), 0);
	assert_int_equal(lb_exp2(S64_MAX), LB_RATE_MAX);
}

TEST(millionths_survive_a_round_trip)
{
	for (u32 ppm = 0; ppm <= LB_PPM; ppm++)
		assert_int_equal(lb_ratio_to_ppm(lb_ratio_from_ppm(ppm)), ppm);
	assert_int_equal(lb_ratio_from_ppm(LB_PPM), LB_ONE);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(products_and_quotients_are_exact),
		cmocka_unit_test(logs_match_libm),
		cmocka_unit_test(powers_match_libm_and_saturate),
		cmocka_unit_test(millionths_survive_a_round_trip),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
