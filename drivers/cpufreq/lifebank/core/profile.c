// SPDX-License-Identifier: GPL-2.0
/* Learn the profile, judging each hour against what forecast.c expected of it. */
#include <lifebank/profile.h>

/* Updates come this often, or while the profile is young, 64 times in its life. */
#define UPDATE_NS		((s64)(120 * LB_NS_PER_S))
#define UPDATE_AGE_SHIFT	6

/* An update and its plan cost as much as several samples, so they are at least this many apart. */
#define UPDATE_SAMPLES		16

/* How far back each running mean reaches. */
#define MEAN_MEMORY_NS		(72 * LB_NS_PER_HOUR)
#define SURPRISE_MEMORY_NS	(LB_NS_PER_HOUR / 3)
#define MISS_MEMORY_NS		(LB_WEEK_HOURS * LB_NS_PER_HOUR)
#define DAY_MEMORY		3
#define WEEK_MEMORY		2

/* Less of an hour than this, as after a boot or a jump of the clock, is not kept. */
#define LEAST_HOUR_NS		(LB_NS_PER_HOUR / 4)

/* Sources are judged on the bands that allowances usually fall in. */
#define JUDGED_BANDS		4

static void add_free_sample(struct lb_tally *tally, const struct lb_view *view)
{
	int band = 0;

	while (band < LB_BANDS && view->level >= lb_band_edges[band + 1])
		band++;
	if (band < LB_BANDS)
		tally->inside_ns[band] += lb_times(view->dt_ns, view->level - lb_band_edges[band]);
	tally->ended_ns[band] += view->dt_ns;
}

/* Where the cap takes only headroom, the core would use the same share of any allowance. */
static void add_held_sample(struct lb_tally *tally, const struct lb_view *view)
{
	s64 used_ns = view->dt_ns;

	if (!view->saturated && view->level < view->allowance)
		used_ns = lb_times(used_ns, lb_level_of(view->level, view->allowance));
	tally->ended_ns[LB_BANDS] += used_ns;
	tally->held_ns += view->dt_ns;
}

static void add_sample(struct lb_tally *tally, const struct lb_view *view)
{
	if (view->held)
		add_held_sample(tally, view);
	else
		add_free_sample(tally, view);
	tally->total_ns += view->dt_ns;
	tally->load_ns += lb_times(view->dt_ns, view->load);
}

static s32 fact_of(s64 part_ns, s64 whole_ns)
{
	return lb_min(lb_mul_div(part_ns, LB_FACT_ONE, whole_ns), LB_FACT_ONE);
}

static void tally_facts(const struct lb_tally *tally, s32 *facts)
{
	s64 above_ns = 0;
	int band;

	for (band = LB_BANDS - 1; band >= 0; band--) {
		s32 width = lb_band_edges[band + 1] - lb_band_edges[band];

		above_ns += tally->ended_ns[band + 1];
		facts[band] = fact_of(above_ns + lb_mul_div(tally->inside_ns[band], LB_UNIT, width),
				      tally->total_ns);
	}
	facts[LB_FACT_LOAD] = fact_of(tally->load_ns, tally->total_ns);
	facts[LB_FACT_HELD] = fact_of(tally->held_ns, tally->total_ns);
}

/* Move each of @count running means by the fact @weight towards its new value. */
static void blend(s32 *means, const s32 *values, int count, s32 weight)
{
	int i;

	for (i = 0; i < count; i++)
		means[i] += (s64)(values[i] - means[i]) * weight >> LB_FACT_BITS;
}

static void update(struct lb_profile *profile)
{
	s64 total_ns = profile->tally.total_ns;
	s32 facts[LB_FACTS], expected[LB_FACTS];
	u32 trust[LB_SOURCES];
	int band;

	tally_facts(&profile->tally, facts);
	profile->tally = (struct lb_tally){ 0 };
	profile->age_ns = lb_add(profile->age_ns, total_ns);
	profile->hour_ns = lb_add(profile->hour_ns, total_ns);
	blend(profile->hour_facts, facts, LB_FACTS, fact_of(total_ns, profile->hour_ns));
	blend(profile->mean, facts, LB_FACTS,
	      fact_of(total_ns, lb_min(profile->age_ns, MEAN_MEMORY_NS)));

	lb_profile_trust(profile, trust);
	lb_profile_forecast(profile, trust, profile->hour, expected);
	for (band = 0; band < LB_BANDS; band++)
		facts[band] -= expected[band];
	blend(profile->surprise, facts, LB_BANDS, fact_of(total_ns, SURPRISE_MEMORY_NS));
}

/* The mean squared error of @slot, or without one, of the mean. */
static s32 miss_of(const struct lb_profile *profile, const struct lb_slot *slot)
{
	s64 sum = 0;
	int band;

	for (band = 0; band < JUDGED_BANDS; band++) {
		s64 error = profile->hour_facts[band] -
			    (slot ? lb_slot_fact(slot, band) : profile->mean[band]);

		sum += error * error >> LB_FACT_BITS;
	}
	return (s32)sum / JUDGED_BANDS;
}

static void fill_slot(struct lb_slot *slot, const s32 *facts, int memory)
{
	int i, count;

	slot->seen += slot->seen < U8_MAX;
	count = lb_min(slot->seen, memory);
	for (i = 0; i < LB_FACTS; i++) {
		s32 mean = lb_slot_fact(slot, i) + (facts[i] - lb_slot_fact(slot, i)) / count;

		slot->facts[i] = ((s64)mean * U8_MAX + LB_FACT_ONE / 2) >> LB_FACT_BITS;
	}
}

static void judge_persistence(struct lb_profile *profile)
{
	struct lb_persistence *sums = &profile->persistence;
	s32 expected[LB_FACTS], error = 0;
	u32 trust[LB_SOURCES];
	int band;

	lb_profile_trust(profile, trust);
	lb_profile_forecast(profile, trust, profile->hour, expected);
	for (band = 0; band < JUDGED_BANDS; band++)
		error += (profile->hour_facts[band] - expected[band]) / JUDGED_BANDS;
	error >>= LB_FACT_BITS - LB_UNIT_BITS;

	sums->variance += lb_times(error, error) - sums->variance / LB_WEEK_HOURS;
	sums->covariance += lb_times(error, sums->earlier) - sums->covariance / LB_WEEK_HOURS;
	sums->earlier += (error - sums->earlier) / 2;
}

static void close_hour(struct lb_profile *profile)
{
	struct lb_slot *day = &profile->day[profile->hour % LB_DAY_HOURS];
	struct lb_slot *week = &profile->week[profile->hour % LB_WEEK_HOURS];

	judge_persistence(profile);
	if (day->seen) {
		s32 misses[LB_SOURCES] = {
			[LB_BY_MEAN] = miss_of(profile, NULL),
			[LB_BY_DAY] = miss_of(profile, day),
			[LB_BY_WEEK] = miss_of(profile, week->seen ? week : day),
		};

		blend(profile->misses, misses, LB_SOURCES, fact_of(LB_NS_PER_HOUR, MISS_MEMORY_NS));
	}
	fill_slot(day, profile->hour_facts, DAY_MEMORY);
	fill_slot(week, profile->hour_facts, WEEK_MEMORY);
}

static void start_hour(struct lb_profile *profile, u64 clock_ns)
{
	profile->hour = lb_div(clock_ns, LB_NS_PER_HOUR);
	profile->hour_end_ns = (profile->hour + 1ULL) * LB_NS_PER_HOUR;
	profile->hour_ns = 0;
}

bool lb_profile_learn(struct lb_profile *profile, const struct lb_view *view)
{
	/* The difference wraps if the clock has gone back. */
	bool new_hour = profile->hour_end_ns - 1 - view->clock_ns >= (u64)LB_NS_PER_HOUR;
	s64 due_ns = lb_clamp(profile->age_ns >> UPDATE_AGE_SHIFT, UPDATE_SAMPLES * view->period_ns,
			      UPDATE_NS);

	add_sample(&profile->tally, view);
	if (!new_hour && profile->tally.total_ns <= due_ns)
		return false;
	if (profile->tally.total_ns)
		update(profile);
	if (new_hour) {
		if (profile->hour_ns >= LEAST_HOUR_NS)
			close_hour(profile);
		start_hour(profile, view->clock_ns);
	}
	return true;
}
