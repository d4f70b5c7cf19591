// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "lib/html/series.h"

static void add_to(struct bucket *bucket, const struct bucket *more)
{
	if (!(more->time_s > 0))
		return;
	if (!bucket->time_s || more->low < bucket->low)
		bucket->low = more->low;
	if (!bucket->time_s || more->high > bucket->high)
		bucket->high = more->high;
	bucket->time_s += more->time_s;
	bucket->sum += more->sum;
}

static void join_pairs(struct series *series)
{
	const size_t half = SERIES_BUCKETS / 2;

	for (size_t i = 0; i < half; i++) {
		series->bucket[i] = series->bucket[2 * i];
		add_to(&series->bucket[i], &series->bucket[2 * i + 1]);
	}
	memset(series->bucket + half, 0, half * sizeof(*series->bucket));
	series->width_s *= 2;
}

void series_add_ramp(struct series *series, double start_s, double dt_s, double from, double to)
{
	double end_s = start_s + dt_s, slope = (to - from) / dt_s;

	if (!(start_s >= 0 && dt_s > 0 && isfinite(end_s) && isfinite(slope)))
		return;
	/* A width that divides the first step keeps even steps from straddling buckets. */
	if (!series->width_s)
		series->width_s = MAX(dt_s / 512, 1e-12);
	while (end_s > series->width_s * SERIES_BUCKETS)
		join_pairs(series);
	series->end_s = MAX(series->end_s, end_s);

	for (int i = start_s / series->width_s;
	     i < SERIES_BUCKETS && i * series->width_s < end_s; i++) {
		double left_s = MAX(start_s, i * series->width_s);
		double right_s = MIN(end_s, (i + 1) * series->width_s);
		double left = from + slope * (left_s - start_s);
		double right = from + slope * (right_s - start_s);

		add_to(&series->bucket[i], &(struct bucket){
			right_s - left_s, (right_s - left_s) * (left + right) / 2,
			MIN(left, right), MAX(left, right)
		});
	}
}
