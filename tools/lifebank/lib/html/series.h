/* SPDX-License-Identifier: GPL-2.0 */
/* A quantity over time, in fixed memory: when time outgrows the buckets, they join in pairs. */
#ifndef LIFEBANK_HTML_SERIES_H
#define LIFEBANK_HTML_SERIES_H

#define SERIES_BUCKETS 720

/**
 * struct bucket - a stretch of a series
 * @time_s: how much of it has a value; 0 in a gap
 * @sum: the integral of the value
 * @low: the least value
 * @high: the greatest
 */
struct bucket {
	double time_s, sum, low, high;
};

/**
 * struct series - starts zeroed; about 23 KiB
 * @width_s: of each bucket
 * @end_s: the latest time with a value
 * @bucket: from time 0 on
 */
struct series {
	double width_s, end_s;
	struct bucket bucket[SERIES_BUCKETS];
};

/* The quantity goes evenly from @from to @to in the @dt_s after @start_s, which is not negative. */
void series_add_ramp(struct series *series, double start_s, double dt_s, double from, double to);

static inline void series_add(struct series *series, double start_s, double dt_s, double value)
{
	series_add_ramp(series, start_s, dt_s, value, value);
}

#endif
