// SPDX-License-Identifier: GPL-2.0
/* Turn settings into the tables and exponents that wear.c evaluates. */
#include <lifebank/wear.h>

/* log2(e) 2^48 / 10^6 */
#define BITS_PER_UV	406082553

static s32 exponent_from_ppm(s64 ppm)
{
	return lb_mul_div_signed(ppm, LB_LOG_ONE, LB_PPM);
}

/* -E / kT, where the energy E may itself fall as the temperature does. */
static s64 log_arrhenius(const struct lb_mechanism *mechanism, s32 temp_mk)
{
	s64 energy_nev = mechanism->activation_uev * 1000LL -
			 lb_mul_div(mechanism->activation_mev_k, 1000000000, temp_mk);

	return -lb_mul_div_signed(energy_nev, LB_BITS_PER_EV_K, temp_mk * 1000000ULL);
}

/* L(T), short of the constant that makes it 0 at the qualification point. */
static s64 log_thermal(const struct lb_mechanism *mechanism, s32 temp_mc)
{
	s32 temp_mk = temp_mc + LB_ZERO_C_MK;

	return log_arrhenius(mechanism, temp_mk) -
	       lb_power(lb_log2(temp_mk), exponent_from_ppm(mechanism->temp_exponent_ppm)) +
	       lb_power(lb_log2(mechanism->stress_free_mc - temp_mc),
			exponent_from_ppm(mechanism->stress_exponent_ppm));
}

static s32 field_exponent(const struct lb_mechanism *mechanism, s32 temp_mc)
{
	s64 fall_ppm = lb_mul_div(mechanism->field_slope_ppm, temp_mc + LB_ZERO_C_MK, 1000);

	return exponent_from_ppm(lb_max(mechanism->field_exponent_ppm - fall_ppm, 0));
}

/* How far from the pole a table is within 0.015% of the swing's power. */
static s32 pole_radius_mc(const struct lb_mechanism *mechanism)
{
	return 8 * (1000 + mechanism->swing_exponent_ppm / 1000);
}

static void build_table(struct lb_term *term, const struct lb_config *config,
			const struct lb_mechanism *mechanism)
{
	s64 at_qual = log_thermal(mechanism, config->settings.qual_temp_mc);
	s32 low_mc = config->table_start_mc, high_mc;
	int i;

	term->near_pole_mc = S32_MIN;
	for (i = 0; i < LB_TABLE_ENTRIES; i++, low_mc = high_mc) {
		s64 low, high;

		high_mc = low_mc + (1 << LB_TABLE_SHIFT);
		low = log_thermal(mechanism, low_mc) - at_qual;
		high = log_thermal(mechanism, high_mc) - at_qual;
		if (term->swing_exponent && low_mc < term->ambient_mc + pole_radius_mc(mechanism)) {
			term->near_pole_mc = high_mc;
		} else if (term->swing_exponent) {
			low += lb_log_swing(term, low_mc - term->ambient_mc);
			high += lb_log_swing(term, high_mc - term->ambient_mc);
		}
		term->table[i] = (struct lb_table_entry){
			.log_rate = lb_clamp(low, S32_MIN, S32_MAX),
			.log_rate_gain = high - low,
			.field_exponent = field_exponent(mechanism, low_mc),
			.field_exponent_gain = field_exponent(mechanism, high_mc) -
					       field_exponent(mechanism, low_mc),
		};
	}
}

static void build_term(struct lb_term *term, const struct lb_config *config, int id, s32 weights)
{
	const struct lb_mechanism *mechanism = &config->settings.mechanisms[id];
	s32 qual_temp_mc = config->settings.qual_temp_mc;
	int i;

	term->id = id;
	term->needs_current = mechanism->needs_current;
	term->electrical = mechanism->field_exponent_ppm || mechanism->current_exponent_ppm ||
			   mechanism->per_volt_ppm;
	term->rated = id == LB_DATASHEET && config->settings.rating;
	term->share = lb_ratio(mechanism->weight, weights);
	term->half_share = term->share << 31;
	term->current_exponent = exponent_from_ppm(mechanism->current_exponent_ppm);
	term->per_uv = lb_mul_div(mechanism->per_volt_ppm, BITS_PER_UV, LB_PPM);
	term->swing_exponent = exponent_from_ppm(mechanism->swing_exponent_ppm);
	term->ambient_mc = mechanism->ambient_mc;
	term->log_qual_swing = lb_log2(lb_max(qual_temp_mc - mechanism->ambient_mc, 1));

	build_table(term, config, mechanism);

	/* Counted cycles have no rate at a point: a table that gives 0 saves a test on each. */
	if (mechanism->cycle_period_s) {
		term->electrical = false;
		term->near_pole_mc = S32_MIN;
		for (i = 0; i < LB_TABLE_ENTRIES; i++)
			term->table[i] = (struct lb_table_entry){ .log_rate = S32_MIN };
	}
}

void lb_config_build(struct lb_config *config, const struct lb_settings *settings)
{
	s32 entries_below = ((settings->qual_temp_mc - LB_TEMP_MIN_MC) >> LB_TABLE_SHIFT) + 1;
	s32 weights = 0;
	int i;

	config->settings = *settings;
	if (settings->rating) {
		lb_rated_build(&config->rated, settings);
		config->settings.rating = &config->rated.rating;
	}
	config->income = lb_ratio(settings->design_life_days, settings->target_life_days);
	config->target_life_ns = settings->target_life_days * LB_NS_PER_DAY;
	config->voltage_exponent = exponent_from_ppm(settings->voltage_exponent_ppm);
	config->table_start_mc = settings->qual_temp_mc - (entries_below << LB_TABLE_SHIFT);

	for (i = 0; i < LB_MECHANISMS; i++)
		weights += settings->mechanisms[i].weight;
	config->term_count = 0;
	config->cycling = NULL;
	for (i = 0; i < LB_MECHANISMS; i++) {
		if (!settings->mechanisms[i].weight)
			continue;
		if (settings->mechanisms[i].cycle_period_s)
			config->cycling = &config->terms[config->term_count];
		build_term(&config->terms[config->term_count++], config, i, weights);
	}
	config->terms_end = &config->terms[config->term_count];
}

void lb_qual_set(struct lb_qual *qual, u32 freq_khz, u32 voltage_uv)
{
	qual->freq_khz = freq_khz;
	qual->voltage_uv = voltage_uv;
	qual->log_freq = lb_log2(freq_khz);
	qual->log_voltage = lb_log2(voltage_uv);
}
