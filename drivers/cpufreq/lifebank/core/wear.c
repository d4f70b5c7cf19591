// SPDX-License-Identifier: GPL-2.0
/* The wear formula of wear.h. */
#include <lifebank/wear.h>

/**
 * struct stress - a point, in the terms that all mechanisms share
 * @entry: the table entry at or under the temperature
 * @past_entry_mc: how far the temperature is above that entry
 * @log_voltage: log v
 * @log_current: log j
 * @excess_uv: dV, or 0 where the voltage is estimated
 */
struct stress {
	u32 entry;
	s32 past_entry_mc;
	s32 log_voltage;
	s32 log_current;
	s32 excess_uv;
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

static s32 between(s32 low, s32 high, const struct stress *stress)
{
	return low + ((s64)(high - low) * stress->past_entry_mc >> LB_TABLE_SHIFT);
}

static u64 term_rate(const struct lb_term *term, const struct stress *stress,
		     const struct lb_point *point)
{
	const struct lb_table_entry *entry = &term->table[stress->entry];
	s64 log = between(entry[0].log_rate, entry[1].log_rate, stress);
	u64 rate;

	if (entry[0].field_exponent)
		log += lb_power(stress->log_voltage,
				between(entry[0].field_exponent, entry[1].field_exponent, stress));
	if (term->current_exponent)
		log += lb_power(stress->log_current, term->current_exponent);
	if (term->per_uv)
		log += (s64)stress->excess_uv * term->per_uv >> 20;
	if (term->swing_exponent)
		log += lb_log_swing(term, point->temp_mc - term->ambient_mc);

	rate = lb_exp2(log);
	if (term->needs_current)
		rate = lb_scale(rate, lb_ratio_from_ppm(point->busy_ppm));
	return rate;
}

u64 lb_wear_rates(const struct lb_config *config, const struct lb_qual *qual,
		  const struct lb_point *point, u64 rates[LB_BUDGETS])
{
	const struct lb_term *term, *end = config->terms + config->term_count;
	struct stress stress = stress_at(config, qual, point);
	u64 pooled = 0;

	for (term = config->terms; term < end; term++) {
		u64 rate = term == config->cycling ? 0 : term_rate(term, &stress, point);

		rates[term->id] = rate;
		pooled += lb_scale(rate, term->share);
	}
	rates[LB_POOLED] = pooled;
	return pooled;
}
