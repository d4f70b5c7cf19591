// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "lib/margin.h"
#include "lib/util.h"

/**
 * struct trial - a core, to be tried under other conditions
 * @config: the model
 * @core: the core
 * @scale: for each mechanism, what makes the profile's wear the true mean rate
 */
struct trial {
	const struct lb_config *config;
	const struct evidence *core;
	double scale[LB_MECHANISMS];
};

/* Under the strict budget, a chip lasts as long as its fastest mechanism lets it. */
double lifetime_s(const struct lb_config *config, const struct lb_totals *totals)
{
	double age_ns = totals->age_ns[LB_POOLED];

	for (int i = 0; lb_is_strict(config) && i < config->term_count; i++)
		age_ns = fmax(age_ns, totals->age_ns[config->terms[i].id]);
	if (!totals->counted_ns)
		return NAN;
	return config->settings.design_life_days * SECONDS_PER_DAY * totals->counted_ns / age_ns;
}

bool target_beyond_rating(const struct lb_config *config)
{
	const struct lb_rating *rating = config->settings.rating;

	if (!rating || config->settings.extrapolate)
		return false;
	for (int i = 0; i < rating->cell_count; i++) {
		if (life_meets_target(config, rating->cells[i].hours * SECONDS_PER_HOUR))
			return false;
	}
	return true;
}

double share_above(const struct lb_mission *mission, s32 temp_mc)
{
	double above_ns = 0;

	for (u32 i = 0; i < mission->count; i++) {
		if (lb_mission_point(mission, i).temp_mc > temp_mc)
			above_ns += mission->cells[i].time_ns;
	}
	return above_ns ? above_ns / lb_mission_time_ns(mission) : 0;
}

u32 top_voltage_uv(const struct lb_mission *mission)
{
	u32 top_uv = 0;

	for (u32 i = 0; i < mission->count; i++)
		top_uv = lb_max(top_uv, lb_mission_point(mission, i).voltage_uv);
	return top_uv;
}

const struct lb_rated_limit *broken_limit(const struct lb_config *config,
					  const struct lb_mission *mission, s32 warmer_mc)
{
	const struct lb_rating *rating = config->settings.rating;

	for (int i = 0; rating && i < rating->limit_count; i++) {
		const struct lb_rated_limit *limit = &rating->limits[i];

		if (share_above(mission, limit->temp_mc - warmer_mc) >
		    limit->share_ppm / 1e6 + 1e-9)
			return limit;
	}
	return NULL;
}

/* Fills @mean with each budget's mean rate. Returns whether every cell is rated. */
static bool wear_of(const struct trial *trial, const struct lb_qual *qual, s32 warmer_mc,
		    double mean[LB_BUDGETS])
{
	const struct lb_mission *mission = trial->core->mission;
	u64 rates[LB_BUDGETS] = { 0 };
	double time_ns = lb_mission_time_ns(mission);
	bool rated = true;

	for (int i = 0; i < LB_BUDGETS; i++)
		mean[i] = 0;
	for (u32 cell = 0; cell < mission->count; cell++) {
		struct lb_point point = lb_mission_point(mission, cell), hottest = point;
		s32 edge_mc = lb_mission_bin_floor_mc(lb_mission_bin(point.temp_mc) + 1);

		hottest.temp_mc = lb_min(edge_mc, mission->peak_mc) + warmer_mc;
		point.temp_mc = lb_clamp(point.temp_mc + warmer_mc, LB_TEMP_MIN_MC, LB_TEMP_MAX_MC);
		rated &= lb_point_rated(trial->config, qual, &hottest);
		lb_wear_rates(trial->config, qual, &point, rates);
		for (int i = 0; i < LB_BUDGETS; i++)
			mean[i] += ratio_to_double(rates[i]) * mission->cells[cell].time_ns;
	}
	for (int i = 0; i < LB_BUDGETS; i++)
		mean[i] /= time_ns;
	return rated;
}

static double true_rate(const struct trial *trial, int budget)
{
	return (double)trial->core->totals->age_ns[budget] / trial->core->totals->counted_ns;
}

static struct trial trial_of(const struct lb_config *config, const struct evidence *core)
{
	struct trial trial = { config, core, { 0 } };
	double mean[LB_BUDGETS];

	wear_of(&trial, core->qual, 0, mean);
	/* Rates this small are mostly rounding. */
	for (int i = 0; i < LB_MECHANISMS; i++)
		trial.scale[i] = mean[i] > 1e-6 ? true_rate(&trial, i) / mean[i] : 1;
	return trial;
}

static bool lasts(const struct trial *trial, const struct lb_qual *qual, s32 warmer_mc)
{
	const struct lb_config *config = trial->config;
	double mean[LB_BUDGETS], pooled = 0, fastest = 0;
	const struct lb_term *term;

	if (!wear_of(trial, qual, warmer_mc, mean) && warmer_mc > 0)
		return false;
	lb_for_each_term(term, config) {
		/* A warmer room leaves the swings as they are. */
		double rate = term == config->cycling ? true_rate(trial, term->id) :
							mean[term->id] * trial->scale[term->id];

		pooled += rate * ratio_to_double(term->share);
		fastest = fmax(fastest, rate);
	}
	return life_meets_target(config, config->settings.design_life_days * SECONDS_PER_DAY /
					 (lb_is_strict(config) ? fastest : pooled));
}

static bool lasts_warmer(const struct trial *trial, long centikelvin)
{
	return !broken_limit(trial->config, trial->core->mission, 10 * centikelvin) &&
	       lasts(trial, trial->core->qual, 10 * centikelvin);
}

/* Counted downwards, so that as with temperature the answer turns from yes to no. */
static bool lasts_qualified_at(const struct trial *trial, long minus_mv)
{
	struct lb_qual qual;

	lb_qual_set(&qual, trial->core->qual->freq_khz, -minus_mv * 1000);
	return lasts(trial, &qual, 0);
}

/* The last whole number from @low to @high that passes, or @known if that is less. */
static double last_passing(const struct trial *trial, bool (*passes)(const struct trial *, long),
			   long low, long high, double known)
{
	if (known < (double)low)
		return known;
	high = lrint(fmin(high, known));
	if (passes(trial, high))
		return known;
	if (!passes(trial, low))
		return -INFINITY;
	while (high - low > 1) {
		long middle = low + (high - low) / 2;

		*(passes(trial, middle) ? &low : &high) = middle;
	}
	return low;
}

double margin_kelvin(const struct lb_config *config, const struct evidence *core, double least_k)
{
	struct trial trial = trial_of(config, core);

	return last_passing(&trial, lasts_warmer, -100L * MARGIN_MOST_K, 100L * MARGIN_MOST_K,
			    100 * least_k) / 100;
}

double margin_volts(const struct lb_config *config, const struct evidence *core, double most_v)
{
	struct trial trial;

	/* A rating states its own voltages. */
	if (!top_voltage_uv(core->mission) || config->settings.rating)
		return most_v;
	trial = trial_of(config, core);
	return last_passing(&trial, lasts_qualified_at, -LB_VOLTAGE_MAX_UV / 1000,
			    -LB_VOLTAGE_MIN_UV / 1000, -1000 * most_v) / -1000;
}
