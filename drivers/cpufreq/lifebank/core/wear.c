// SPDX-License-Identifier: GPL-2.0
/* The wear formula of wear.h. */
#include <lifebank/wear.h>

/* Half a millionth with 64 fraction bits, rounded up so that a busy core loses nothing. */
#define HALF_PPM 9223372036855ULL

/**
 * struct stress - a point, in the terms that all mechanisms share
 * @entry: the table entry at or under the temperature
 * @past_entry_mc: how far the temperature is above that entry
 * @log_voltage: log v
 * @log_current: log j
 * @excess_uv: dV, or 0 where the voltage is estimated
 */
struct stress {
	size_t entry;
	s64 past_entry_mc;
	s64 log_voltage;
	s64 log_current;
	s64 excess_uv;
};

static struct stress stress_at(const struct lb_config *config, const struct lb_qual *qual,
			       const struct lb_point *point)
{
	u32 above_start_mc = point->temp_mc - config->table_start_mc;
	struct stress stress = {
		.entry = above_start_mc >> LB_TABLE_SHIFT,
		.past_entry_mc = above_start_mc & ((1 << LB_TABLE_SHIFT) - 1),
	};
	s32 log_freq = 0;

	if (point->freq_khz && qual->freq_khz)
		log_freq = lb_log2(point->freq_khz) - qual->log_freq;

	if (lb_voltage_used(qual, point->voltage_uv)) {
		stress.log_voltage = lb_log2(point->voltage_uv) - qual->log_voltage;
		stress.excess_uv = (s32)point->voltage_uv - (s32)qual->voltage_uv;
	} else {
		stress.log_voltage = lb_power(log_freq, config->voltage_exponent);
	}
	stress.log_current = log_freq + stress.log_voltage;
	return stress;
}

static s64 between(s64 low, s64 gain, const struct stress *stress)
{
	return low + (gain * stress->past_entry_mc >> LB_TABLE_SHIFT);
}

static u64 term_rate(const struct lb_term *term, const struct stress *stress,
		     const struct lb_point *point)
{
	const struct lb_table_entry *entry = &term->table[stress->entry];
	s64 log = between(entry->log_rate, entry->log_rate_gain, stress);
	u64 rate;

	if (term->electrical)
		log += (stress->log_voltage *
			between(entry->field_exponent, entry->field_exponent_gain, stress) +
			stress->log_current * term->current_exponent +
			stress->excess_uv * term->per_uv) >> LB_LOG_BITS;
	if (point->temp_mc < term->near_pole_mc)
		log += lb_log_swing(term, point->temp_mc - term->ambient_mc);

	rate = lb_exp2(log);
	if (term->needs_current)
		rate = lb_mul_high(2 * rate, point->busy_ppm * HALF_PPM);
	return rate;
}

u64 lb_wear_rates(const struct lb_config *config, const struct lb_qual *qual,
		  const struct lb_point *point, u64 rates[LB_BUDGETS])
{
	const struct lb_term *term;
	struct stress stress = stress_at(config, qual, point);
	u64 pooled = 0;

	lb_for_each_term(term, config) {
		u64 rate = lb_rarely(term->rated) ?
			   lb_exp2(lb_rated_log_rate(config, term, qual, point)) :
			   term_rate(term, &stress, point);

		rates[term->id] = rate;
		pooled += lb_mul_high(rate, term->half_share);
	}
	rates[LB_POOLED] = 2 * pooled;
	return 2 * pooled;
}
