/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How fast a core ages. Every mechanism is one formula,
 *
 *	log rate = L(T) + E(T) log v + n log j + g dV + q log swing
 *
 * where v is the voltage ratio, j the frequency ratio times v, and L and E come
 * from tables made when the settings change. The swing is part of L too, but
 * for temperatures near the ambient: its log has a pole there that no table follows.
 */
#ifndef _LIFEBANK_WEAR_H
#define _LIFEBANK_WEAR_H

#include <lifebank/fixed.h>
#include <lifebank/rating.h>

#define LB_ZERO_C_MK		273150

/* log2(e) / k: bits for each electronvolt per kelvin, as a log. */
#define LB_BITS_PER_EV_K	280880471803ULL

/* Entries are 0.512 K apart, and one of them is the qualification temperature. */
#define LB_TABLE_SHIFT		9
#define LB_TABLE_ENTRIES	(((LB_TEMP_MAX_MC - LB_TEMP_MIN_MC) >> LB_TABLE_SHIFT) + 2)

/* Arrays by mechanism have one more place, for their weighted mean. */
#define LB_POOLED		LB_MECHANISMS
#define LB_BUDGETS		(LB_MECHANISMS + 1)

/* L and E at one temperature, and what each gains by the next entry. */
struct lb_table_entry {
	s32 log_rate;
	s32 log_rate_gain;
	s32 field_exponent;
	s32 field_exponent_gain;
};

/**
 * struct lb_term - a mechanism that has a weight, ready to evaluate
 * @id: which one
 * @needs_current: it acts only while the core is busy
 * @electrical: voltage or frequency matter to it
 * @rated: its rate comes from the rating, and not from the formula
 * @share: its weight over all weights, a ratio
 * @half_share: half of that with 64 fraction bits, which multiplies in one instruction
 * @current_exponent: n
 * @per_uv: g, in bits for each microvolt, with 48 fraction bits
 * @swing_exponent: q
 * @ambient_mc: what a swing is measured from
 * @near_pole_mc: under this, L leaves the swing out
 * @log_qual_swing: the log of the swing at the qualification point
 * @table: L and E by temperature
 */
struct lb_term {
	u8 id;
	bool needs_current;
	bool electrical;
	bool rated;
	u64 share;
	u64 half_share;
	s64 current_exponent;
	s64 per_uv;
	s32 swing_exponent;
	s32 ambient_mc;
	s32 near_pole_mc;
	s32 log_qual_swing;
	struct lb_table_entry table[LB_TABLE_ENTRIES];
};

/**
 * struct lb_config - settings, and all that follows from them; about 52 KiB
 * @settings: what it was built from
 * @income: design life over target life, a ratio
 * @target_life_ns: the target life
 * @voltage_exponent: estimates the voltage ratio from the frequency ratio
 * @table_start_mc: the temperature of each table's first entry
 * @cycling: the one of @terms that counts cycles, or NULL; so do not copy a config
 * @term_count: how many of @terms are in use
 * @terms_end: the first that is not
 * @terms: the mechanisms that have a weight
 * @rated: the rating in @settings, if there is one
 */
struct lb_config {
	struct lb_settings settings;
	u64 income;
	u64 target_life_ns;
	s32 voltage_exponent;
	s32 table_start_mc;
	const struct lb_term *cycling;
	int term_count;
	const struct lb_term *terms_end;
	struct lb_term terms[LB_MECHANISMS];
	struct lb_rated rated;
};

#define lb_for_each_term(term, config) \
	for (term = (config)->terms; term < (config)->terms_end; term++)

static inline bool lb_is_strict(const struct lb_config *config)
{
	return config->settings.budget == LB_BUDGET_STRICT;
}

/* @settings must be in range, and free of conflicts. */
void lb_config_build(struct lb_config *config, const struct lb_settings *settings);

/**
 * struct lb_qual - the part of the qualification point that differs by core
 * @freq_khz: 0 if unknown
 * @voltage_uv: 0 if unknown
 * @log_freq: the log of @freq_khz
 * @log_voltage: the log of @voltage_uv
 */
struct lb_qual {
	u32 freq_khz;
	u32 voltage_uv;
	s32 log_freq;
	s32 log_voltage;
};

void lb_qual_set(struct lb_qual *qual, u32 freq_khz, u32 voltage_uv);

/* A temperature that is not believed, for a reading that failed. */
#define LB_NO_TEMP S32_MIN

/**
 * struct lb_point - the conditions that a core runs in
 * @temp_mc: its temperature
 * @freq_khz: its frequency while busy; 0 stands for the qualification frequency
 * @voltage_uv: its measured voltage, or 0
 * @busy_ppm: the share of time that it is not idle, up to LB_PPM
 */
struct lb_point {
	s32 temp_mc;
	u32 freq_khz;
	u32 voltage_uv;
	u32 busy_ppm;
};

static inline bool lb_temp_believable(s64 temp_mc)
{
	return temp_mc >= LB_TEMP_MIN_MC && temp_mc <= LB_TEMP_MAX_MC;
}

static inline bool lb_voltage_plausible(s64 voltage_uv)
{
	return voltage_uv >= LB_VOLTAGE_MIN_UV && voltage_uv <= LB_VOLTAGE_MAX_UV;
}

/* Whether @voltage_uv enters the model. If not, it is estimated from frequency. */
static inline bool lb_voltage_used(const struct lb_qual *qual, u32 voltage_uv)
{
	return qual->voltage_uv && lb_voltage_plausible(voltage_uv);
}

/*
 * Fill @rates, for the mechanisms that have a weight and at LB_POOLED, and
 * return the last. The temperature must be believable. Counted cycles have no
 * rate at a point: lb_account_charge() adds them.
 */
u64 lb_wear_rates(const struct lb_config *config, const struct lb_qual *qual,
		  const struct lb_point *point, u64 rates[LB_BUDGETS]);

/*
 * The highest temperature at which the step of @khz is rated. It never rises with
 * @khz. S32_MAX with no rating, and LB_NO_TEMP for a step above all that are rated.
 */
s32 lb_rated_temp_mc(const struct lb_config *config, u32 khz);

/* False if a rating gives no hours for @point, whose rate is then an extrapolation. */
bool lb_point_rated(const struct lb_config *config, const struct lb_qual *qual,
		    const struct lb_point *point);

/* For lb_wear_rates(). */
s64 lb_rated_log_rate(const struct lb_config *config, const struct lb_term *term,
		      const struct lb_qual *qual, const struct lb_point *point);

/* The log of a swing's damage, against the swing at the qualification point. */
static inline s64 lb_log_swing(const struct lb_term *term, s32 swing_mc)
{
	if (swing_mc <= 0)
		return S64_MIN / 2;
	return lb_power(lb_log2(swing_mc) - term->log_qual_swing, term->swing_exponent);
}

#endif
