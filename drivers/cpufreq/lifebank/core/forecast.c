// SPDX-License-Identifier: GPL-2.0
/*
 * Plan the allowance. Wear is convex in speed, so the most work comes from one
 * steady allowance: the highest with which the balance, run forward through the
 * forecast, never goes under zero.
 */
#include <lifebank/profile.h>

/* Funds that are short of their mark are made up by saving at most this much. */
#define MOST_SAVED		(LB_UNIT / 16)

/*
 * Demand above the forecast is expected to go on as far as past surprises did,
 * and half of that for this long. It fades as a hyperbola, since a load that has
 * lasted tends to last. Demand under the forecast is not counted on: running dry
 * costs more than saving too much.
 */
#define SURPRISE_HALF_NS	(24 * LB_NS_PER_HOUR)

/* Surprises are taken to last, until errors of more than this have shown otherwise. */
#define FIRST_VARIANCE		(LB_UNIT / 16)

/* Errors as small as this do not tell sources apart. */
#define LEAST_MISS		(LB_FACT_ONE / 2048)

/* Inside the plan, a unit of time is such that the horizon has at most this many bits. */
#define TIME_BITS		24

/* Narrow just above income, where a machine that is mostly busy lives. */
const s32 lb_band_edges[LB_BANDS + 1] = {
	0, LB_UNIT, LB_UNIT * 5 / 4, LB_UNIT * 3 / 2, LB_UNIT * 2,
	LB_UNIT * 3, LB_UNIT * 5, LB_UNIT * 9, LB_UNIT * 17,
};

/* As the inverse square of its error, and never quite 0. */
void lb_profile_trust(const struct lb_profile *profile, u32 trust[LB_SOURCES])
{
	s32 least = S32_MAX;
	int i;

	for (i = 0; i < LB_SOURCES; i++)
		least = lb_min(least, profile->misses[i]);
	for (i = 0; i < LB_SOURCES; i++) {
		s32 part = lb_level_of(least + LEAST_MISS, profile->misses[i] + LEAST_MISS);

		trust[i] = (lb_times(part, part) >> 4) + 1;
	}
}

void lb_profile_forecast(const struct lb_profile *profile, const u32 trust[LB_SOURCES], u32 hour,
			 s32 facts[LB_FACTS])
{
	const struct lb_slot *day = &profile->day[hour % LB_DAY_HOURS];
	const struct lb_slot *week = &profile->week[hour % LB_WEEK_HOURS];
	u32 by_day = day->seen ? trust[LB_BY_DAY] : 0, by_week = week->seen ? trust[LB_BY_WEEK] : 0;
	u32 total = trust[LB_BY_MEAN] + by_day + by_week;
	int i;

	by_day = by_day * LB_UNIT / total;
	by_week = by_week * LB_UNIT / total;
	for (i = 0; i < LB_FACTS; i++)
		facts[i] = ((s64)profile->mean[i] * (LB_UNIT - by_day - by_week) +
			    (s64)lb_slot_fact(day, i) * by_day +
			    (s64)lb_slot_fact(week, i) * by_week) >> LB_UNIT_BITS;
}

/* The allowance that spends @budget on bands that are full for the times @full. */
static s32 allowance_for(const s64 *full, s64 budget)
{
	int band;

	for (band = 0; band < LB_BANDS - 1; band++) {
		s64 cost = lb_times(full[band], lb_band_edges[band + 1] - lb_band_edges[band]);

		if (cost > budget)
			break;
		budget -= cost;
	}
	if (!full[band])
		return LB_LEVEL_MAX;
	return lb_min(lb_band_edges[band] + lb_level_of(budget, full[band]), LB_LEVEL_MAX);
}

/* Add a stretch of @length in which @facts, and the part @lasting of the surprise, hold. */
static void add_stretch(const struct lb_profile *profile, const s32 *facts, s32 lasting,
			s64 length, s64 *full)
{
	int band;

	for (band = 0; band < LB_BANDS; band++) {
		s64 fact = facts[band] + lb_times(lb_max(profile->surprise[band], 0), lasting);

		full[band] += lb_min(fact, LB_FACT_ONE) * length >> (LB_FACT_BITS - LB_UNIT_BITS);
	}
}

static s32 persistence_of(const struct lb_persistence *sums)
{
	return lb_clamp(lb_level_of(sums->covariance + FIRST_VARIANCE,
				    sums->variance + FIRST_VARIANCE), 0, LB_UNIT);
}

/* Half as far ahead as has been seen; from two days on, more slowly, and at most a week. */
static s64 horizon_of(const struct lb_profile *profile)
{
	s64 slowly_ns = 2 * LB_DAY_HOURS * LB_NS_PER_HOUR + (profile->age_ns >> 4);

	return lb_clamp(lb_min(profile->age_ns >> 1, slowly_ns), 1, LB_WEEK_HOURS * LB_NS_PER_HOUR);
}

s32 lb_profile_plan(const struct lb_profile *profile, s64 funds_ns, u64 clock_ns)
{
	s64 horizon_ns = horizon_of(profile);
	int shift = lb_max((lb_log2(horizon_ns) >> LB_LOG_BITS) + 1 - TIME_BITS, 0);
	s64 funds = lb_min(funds_ns >> shift, (s64)(LB_LEVEL_MAX / LB_UNIT) << TIME_BITS);
	s64 end_ns = lb_clamp(profile->hour_end_ns - clock_ns, 1, LB_NS_PER_HOUR);
	s64 lasting_ns = lb_times(SURPRISE_HALF_NS, persistence_of(&profile->persistence));
	s64 start_ns = 0, full[LB_BANDS] = { 0 };
	s32 allowance = LB_LEVEL_MAX, facts[LB_FACTS];
	u32 trust[LB_SOURCES], hour = profile->hour;

	if (funds_ns < 0)
		return LB_UNIT - lb_min(lb_level_of(-funds_ns, horizon_ns), MOST_SAVED);
	lb_profile_trust(profile, trust);
	for (; start_ns < horizon_ns; start_ns = end_ns, end_ns += LB_NS_PER_HOUR) {
		s32 lasting;

		end_ns = lb_min(end_ns, horizon_ns);
		lasting = lb_level_of(lasting_ns, SURPRISE_HALF_NS + ((start_ns + end_ns) >> 1));
		lb_profile_forecast(profile, trust, hour++, facts);
		add_stretch(profile, facts, lasting, (end_ns >> shift) - (start_ns >> shift), full);
		allowance = lb_min(allowance,
				   allowance_for(full, (funds + (end_ns >> shift)) * LB_UNIT));
	}
	return lb_max(allowance, LB_UNIT);
}
