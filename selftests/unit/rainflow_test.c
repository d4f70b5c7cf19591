// SPDX-License-Identifier: GPL-2.0
/* The online count against the standard's example, and against an offline count. */
#include <stdlib.h>
#include <string.h>

#include <lifebank/rainflow.h>

#include "test.h"

#define LENGTH	2000
#define SPAN	60

static u64 reaches(const void *threshold, s32 range)
{
	return range >= *(const s32 *)threshold;
}

/* How many half cycles have a range of @threshold or more. */
static u64 online(const s32 *series, int length, s32 gate, s32 threshold)
{
	struct lb_rainflow flow = { 0 };
	u64 halves = 0;

	for (int i = 0; i < length; i++)
		halves += lb_rainflow_add(&flow, series[i], gate, reaches, &threshold);
	return halves;
}

static int reversals(const s32 *series, int length, s32 *peaks)
{
	int count = 1;

	peaks[0] = series[0];
	for (int i = 1; i < length; i++) {
		s32 step = series[i] - peaks[count - 1];

		if (count > 1 && step * (peaks[count - 1] - peaks[count - 2]) > 0)
			peaks[count - 1] = series[i];
		else if (step)
			peaks[count++] = series[i];
	}
	return count;
}

/* The four-point method, over the whole series: another algorithm with the same answer. */
static u64 offline(const s32 *series, int length, s32 threshold)
{
	s32 peaks[LENGTH];
	int count = reversals(series, length, peaks);
	u64 halves = 0;

	for (int i = 0; i + 3 < count; i++) {
		s32 inner = abs(peaks[i + 2] - peaks[i + 1]);

		if (inner > abs(peaks[i + 1] - peaks[i]) ||
		    inner > abs(peaks[i + 3] - peaks[i + 2]))
			continue;
		halves += 2 * (inner >= threshold);
		memmove(&peaks[i + 1], &peaks[i + 3], (count - i - 3) * sizeof(*peaks));
		count -= 2;
		i = -1;
	}
	for (int i = 1; i < count; i++)
		halves += abs(peaks[i] - peaks[i - 1]) >= threshold;
	return halves;
}

TEST(the_example_of_astm_e1049)
{
	static const s32 series[] = { -2, 1, -3, 5, -1, 3, -4, 4, -2 };
	static const u64 halves[11] = { [3] = 1, [4] = 3, [6] = 1, [8] = 2, [9] = 1 };

	for (s32 range = 1; range <= 10; range++)
		assert_int_equal(online(series, 9, 0, range) - online(series, 9, 0, range + 1),
				 halves[range]);
}

TEST(seeded_series_match_an_offline_count)
{
	s32 series[LENGTH] = { 0 };

	for (int seed = 0; seed < 40; seed++) {
		srand48(seed);
		for (int i = 1; i < LENGTH; i++)
			series[i] = seed % 2 ? lrand48() % SPAN : series[i - 1] + lrand48() % 7 - 3;
		for (s32 range = 1; range <= SPAN; range += 1 + range / 6)
			assert_int_equal(online(series, LENGTH, 0, range),
					 offline(series, LENGTH, range));
	}
}

TEST(noise_under_the_gate_is_not_counted)
{
	static const s32 series[] = { 50, 51, 49, 60, 58, 70, 68, 70, 40, 42, 40 };

	assert_int_equal(online(series, 11, 3, 1), 2);
	assert_int_equal(online(series, 11, 3, 30), 1);
}

TEST(a_swing_that_dies_away_fits_in_bounded_memory)
{
	s32 series[10 * LB_RAINFLOW_DEPTH];
	const int length = ARRAY_SIZE(series);

	for (int i = 0; i < length; i++)
		series[i] = (length - i) * (i % 2 ? 1 : -1);
	for (s32 range = 1; range < 2 * length; range += 50)
		assert_int_equal(online(series, length, 0, range), offline(series, length, range));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_example_of_astm_e1049),
		cmocka_unit_test(seeded_series_match_an_offline_count),
		cmocka_unit_test(noise_under_the_gate_is_not_counted),
		cmocka_unit_test(a_swing_that_dies_away_fits_in_bounded_memory),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
