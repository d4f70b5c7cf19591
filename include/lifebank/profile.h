/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The demand that a core has seen, by hour of the day and of the week, and the
 * plan that the auto policy makes from it.
 *
 * Demand is kept as the level of wear that it would cause with no cap, cut into
 * bands. A band's value is how full it was on average. What any allowance would
 * have spent is then the sum of the bands under it, each times its width. A core
 * that is held at its cap hides its demand, and is taken to fill every band.
 */
#ifndef _LIFEBANK_PROFILE_H
#define _LIFEBANK_PROFILE_H

#include <lifebank/purse.h>

#define LB_NS_PER_HOUR	((s64)(3600 * LB_NS_PER_S))
#define LB_DAY_HOURS	24
#define LB_WEEK_HOURS	168
#define LB_BANDS	8

/* The bands come first. The other two are only there to be read out. */
enum { LB_FACT_LOAD = LB_BANDS, LB_FACT_HELD, LB_FACTS };

/* Facts are shares with 24 fraction bits, or in a slot, out of U8_MAX. */
#define LB_FACT_BITS	24
#define LB_FACT_ONE	((s32)1 << LB_FACT_BITS)

/* What a forecast can go by. */
enum lb_source { LB_BY_MEAN, LB_BY_DAY, LB_BY_WEEK, LB_SOURCES };

/* The level at which each band starts, and then where the last one ends. */
extern const s32 lb_band_edges[LB_BANDS + 1];

/**
 * struct lb_slot - one hour of the day or of the week
 * @facts: a running mean over the times that it was seen
 * @seen: how many those were, up to U8_MAX
 */
struct lb_slot {
	u8 facts[LB_FACTS];
	u8 seen;
};

/**
 * struct lb_tally - the samples since the profile was last brought up to date
 * @total_ns: their length
 * @ended_ns: the time for which the level ended in each band; last, above them all
 * @inside_ns: for each band, that time multiplied by how far in the level was
 * @load_ns: the time that the work done would have taken at the top step
 * @held_ns: the time held at the cap
 */
struct lb_tally {
	s64 total_ns;
	s64 ended_ns[LB_BANDS + 1];
	s64 inside_ns[LB_BANDS];
	s64 load_ns;
	s64 held_ns;
};

/**
 * struct lb_persistence - whether the forecast's errors last, as sums over about a week
 * @earlier: the error of the last hour or two, a part
 * @covariance: of each hour's error with @earlier
 * @variance: of each hour's error
 */
struct lb_persistence {
	s32 earlier;
	s32 covariance;
	s32 variance;
};

/**
 * struct lb_profile - all zeros knows nothing
 * @age_ns: for how long it has learned
 * @mean: the facts of the last few days
 * @misses: the recent squared error of each source
 * @day: by UTC
 * @week: from Thursday 00:00 UTC, where the clock starts
 * @hour: the present one, counted from the clock's start
 * @hour_end_ns: when it ends; 0 before the first sample
 * @hour_ns: how much of it has been seen
 * @hour_facts: the mean over that time
 * @surprise: for each band, how far the last twenty minutes were above their forecast
 * @persistence: how far to believe that
 * @tally: what is not yet in any of these
 *
 * The ledger keeps the fields up to @week.
 */
struct lb_profile {
	s64 age_ns;
	s32 mean[LB_FACTS];
	s32 misses[LB_SOURCES];
	struct lb_slot day[LB_DAY_HOURS];
	struct lb_slot week[LB_WEEK_HOURS];
	u32 hour;
	u64 hour_end_ns;
	s64 hour_ns;
	s32 hour_facts[LB_FACTS];
	s32 surprise[LB_BANDS];
	struct lb_persistence persistence;
	struct lb_tally tally;
};

static inline s32 lb_slot_fact(const struct lb_slot *slot, int fact)
{
	return slot->facts[fact] * (LB_FACT_ONE / U8_MAX);
}

/* Returns whether the profile was brought up to date, which calls for a new plan. */
bool lb_profile_learn(struct lb_profile *profile, const struct lb_view *view);

/* How far each source is trusted, for lb_profile_forecast(). */
void lb_profile_trust(const struct lb_profile *profile, u32 trust[LB_SOURCES]);

/* The facts expected in hour number @hour. */
void lb_profile_forecast(const struct lb_profile *profile, const u32 trust[LB_SOURCES], u32 hour,
			 s32 facts[LB_FACTS]);

/* The highest steady allowance that @funds_ns and income cover at every hour to come. */
s32 lb_profile_plan(const struct lb_profile *profile, s64 funds_ns, u64 clock_ns);

#endif
