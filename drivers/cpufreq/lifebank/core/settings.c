// SPDX-License-Identifier: GPL-2.0
/* Names, ranges and defaults of the settings, and the rules between them. */
#include <lifebank/settings.h>

#define YEAR_S		(366 * 86400)
#define CENTURY_DAYS	36525
#define MAX_INCOME	100

const char *const lb_policy_names[] = {
	[LB_MONITOR]	= "monitor",
	[LB_DTM]	= "dtm",
	[LB_S_DRM]	= "s_drm",
	[LB_P_DRM]	= "p_drm",
	[LB_AUTO]	= "auto",
	NULL
};

static const char *const enforce_names[] = { "governor", "all", NULL };
static const char *const boost_names[] = { "keep", "bank", NULL };
static const char *const budget_names[] = { "pooled", "strict", NULL };

#define FIELD(type, field, low, high, list) \
	{ #field, offsetof(struct type, field), low, high, list }
#define CHOICE(field, list)		FIELD(lb_settings, field, 0, ARRAY_SIZE(list) - 2, list)
#define NUMBER(field, low, high)	FIELD(lb_settings, field, low, high, NULL)
#define CONSTANT(field, low, high)	FIELD(lb_mechanism, field, low, high, NULL)

const struct lb_setting lb_global_settings[] = {
	CHOICE(policy, lb_policy_names),
	CHOICE(enforce, enforce_names),
	CHOICE(model, lb_model_names),
	CHOICE(budget, budget_names),
	NUMBER(qual_temp_mc, 0, LB_TEMP_MAX_MC),
	NUMBER(max_temp_mc, 0, LB_TEMP_MAX_MC),
	NUMBER(design_life_days, 1, CENTURY_DAYS),
	NUMBER(target_life_days, 1, CENTURY_DAYS),
	NUMBER(hot_phase_s, 0, YEAR_S),
	NUMBER(interval_ms, 10, 10000),
	NUMBER(headroom_percent, 0, 400),
	NUMBER(feed_timeout_ms, 100, 600000),
	NUMBER(voltage_exponent_ppm, 0, 2 * LB_PPM),
	NUMBER(sleep_guard, 0, 1),
	NUMBER(sleep_latency_us, 1, 1000000),
	CHOICE(boost, boost_names),
	NUMBER(read_isolated, 0, 1),
	NUMBER(extrapolate, 0, 1),
};

/* These ranges keep every exponent, and every entry of the tables, inside a log. */
const struct lb_setting lb_mechanism_settings[] = {
	CONSTANT(weight, 0, 1000),
	CONSTANT(activation_uev, 0, 2000000),
	CONSTANT(activation_mev_k, 0, 200000),
	CONSTANT(temp_exponent_ppm, 0, 10 * LB_PPM),
	CONSTANT(stress_free_mc, 175000, 1000000),
	CONSTANT(stress_exponent_ppm, 0, 10 * LB_PPM),
	CONSTANT(field_exponent_ppm, 0, 120 * LB_PPM),
	CONSTANT(field_slope_ppm, 0, 200000),
	CONSTANT(current_exponent_ppm, 0, 10 * LB_PPM),
	CONSTANT(per_volt_ppm, 0, 100 * LB_PPM),
	CONSTANT(ambient_mc, LB_TEMP_MIN_MC, LB_TEMP_MAX_MC),
	CONSTANT(swing_exponent_ppm, 0, 12 * LB_PPM),
	CONSTANT(cycle_period_s, 0, YEAR_S),
	CONSTANT(cycle_gate_mc, 0, 50000),
	CONSTANT(needs_current, 0, 1),
};

void lb_settings_init(struct lb_settings *settings)
{
	*settings = (struct lb_settings){
		.policy			= LB_AUTO,
		.qual_temp_mc		= 90000,
		.design_life_days	= 3652,
		.target_life_days	= 3652,
		.interval_ms		= 100,
		.headroom_percent	= 25,
		.feed_timeout_ms	= 5000,
		.voltage_exponent_ppm	= 422060,
		.sleep_latency_us	= 20,
	};
	lb_settings_load_model(settings, LB_MODEL_RAMP);
}

static size_t offset_of(int mechanism, const struct lb_setting *setting)
{
	if (mechanism == LB_GLOBAL)
		return setting->offset;
	return offsetof(struct lb_settings, mechanisms) +
	       mechanism * sizeof(struct lb_mechanism) + setting->offset;
}

s32 lb_setting_get(const struct lb_settings *settings, int mechanism,
		   const struct lb_setting *setting)
{
	return *(const s32 *)((const char *)settings + offset_of(mechanism, setting));
}

int lb_setting_set(struct lb_settings *settings, int mechanism,
		   const struct lb_setting *setting, s64 value)
{
	s32 *field = (s32 *)((char *)settings + offset_of(mechanism, setting));

	if (value < setting->min || value > setting->max)
		return -ERANGE;
	*field = value;
	if (field == &settings->model)
		lb_settings_load_model(settings, value);
	return 0;
}

const char *lb_settings_conflict(const struct lb_settings *settings)
{
	s32 weights = 0;
	int i;

	if (settings->max_temp_mc && settings->max_temp_mc < settings->qual_temp_mc)
		return "the temperature ceiling is under the qualification temperature";
	if (settings->design_life_days > MAX_INCOME * settings->target_life_days ||
	    settings->target_life_days > MAX_INCOME * settings->design_life_days)
		return "the design life and the target life are more than 100 times apart";

	for (i = 0; i < LB_MECHANISMS; i++) {
		const struct lb_mechanism *mechanism = &settings->mechanisms[i];

		if (mechanism->cycle_period_s && (i != LB_TC || !mechanism->swing_exponent_ppm))
			return "only tc, with a swing exponent, can have a cycle period";
		if (mechanism->weight && mechanism->swing_exponent_ppm &&
		    mechanism->ambient_mc >= settings->qual_temp_mc)
			return "the qualification temperature is not above the ambient";
		weights += mechanism->weight;
	}
	return weights ? NULL : "no mechanism has a weight";
}
