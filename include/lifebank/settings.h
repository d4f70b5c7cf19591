/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What an operator can set, with the names and ranges that sysfs and the
 * configuration file share. Documentation/ABI gives the meaning of each.
 */
#ifndef _LIFEBANK_SETTINGS_H
#define _LIFEBANK_SETTINGS_H

#include <lifebank/types.h>

/* Readings outside these ranges are not believed. */
#define LB_TEMP_MIN_MC		(-50000)
#define LB_TEMP_MAX_MC		150000
#define LB_VOLTAGE_MIN_UV	300000
#define LB_VOLTAGE_MAX_UV	2000000

#define LB_QUAL_FREQ_MIN_KHZ	10000
#define LB_QUAL_FREQ_MAX_KHZ	20000000

enum lb_policy { LB_MONITOR, LB_DTM, LB_S_DRM, LB_P_DRM, LB_AUTO, LB_POLICIES };
enum lb_enforce { LB_ENFORCE_GOVERNOR, LB_ENFORCE_ALL };
enum lb_boost_mode { LB_BOOST_KEEP, LB_BOOST_BANK };
enum lb_model { LB_MODEL_RAMP, LB_MODEL_EM, LB_MODEL_DATASHEET, LB_MODEL_FULL, LB_MODELS };
enum lb_budget_kind { LB_BUDGET_POOLED, LB_BUDGET_STRICT };

/* Ledgers store ages in this order: add to the end. */
enum lb_mechanism_id { LB_EM, LB_SM, LB_TDDB, LB_TC, LB_BTI, LB_DATASHEET, LB_MECHANISMS };

/* Each list ends with NULL. */
extern const char *const lb_policy_names[LB_POLICIES + 1];
extern const char *const lb_model_names[LB_MODELS + 1];
extern const char *const lb_mechanism_names[LB_MECHANISMS + 1];

/* One way of wearing out, as constants of the formula in wear.h. */
struct lb_mechanism {
	s32 weight;
	s32 activation_uev;
	s32 activation_mev_k;
	s32 temp_exponent_ppm;
	s32 stress_free_mc;
	s32 stress_exponent_ppm;
	s32 field_exponent_ppm;
	s32 field_slope_ppm;
	s32 current_exponent_ppm;
	s32 per_volt_ppm;
	s32 ambient_mc;
	s32 swing_exponent_ppm;
	s32 cycle_period_s;
	s32 cycle_gate_mc;
	s32 needs_current;
};

/* The rating, if there is one, is loaded by lb_settings_load_rating(). */
struct lb_settings {
	s32 policy;
	s32 enforce;
	s32 model;
	s32 budget;
	s32 qual_temp_mc;
	s32 max_temp_mc;
	s32 design_life_days;
	s32 target_life_days;
	s32 hot_phase_s;
	s32 interval_ms;
	s32 headroom_percent;
	s32 feed_timeout_ms;
	s32 voltage_exponent_ppm;
	s32 sleep_guard;
	s32 sleep_latency_us;
	s32 boost;
	s32 read_isolated;
	s32 extrapolate;
	struct lb_mechanism mechanisms[LB_MECHANISMS];
	const struct lb_rating *rating;
};

/**
 * struct lb_setting - describes one field of the two structures above
 * @name: the field's, and its sysfs file's
 * @offset: where it is in its structure
 * @min: its lowest value
 * @max: its highest
 * @words: names for the values from 0 on, ending with NULL; NULL for a number
 */
struct lb_setting {
	const char *name;
	size_t offset;
	s32 min;
	s32 max;
	const char *const *words;
};

#define LB_GLOBAL_SETTINGS	(offsetof(struct lb_settings, mechanisms) / sizeof(s32))
#define LB_MECHANISM_SETTINGS	(sizeof(struct lb_mechanism) / sizeof(s32))

extern const struct lb_setting lb_global_settings[LB_GLOBAL_SETTINGS];
extern const struct lb_setting lb_mechanism_settings[LB_MECHANISM_SETTINGS];

/* Stands for a mechanism's number where a setting is one of lb_global_settings. */
#define LB_GLOBAL (-1)

void lb_settings_init(struct lb_settings *settings);
void lb_settings_load_model(struct lb_settings *settings, enum lb_model model);

s32 lb_setting_get(const struct lb_settings *settings, int mechanism,
		   const struct lb_setting *setting);

/* Returns 0 or -ERANGE. Setting the model loads its constants, and drops a rating. */
int lb_setting_set(struct lb_settings *settings, int mechanism,
		   const struct lb_setting *setting, s64 value);

/* Says which settings contradict each other, or returns NULL. */
const char *lb_settings_conflict(const struct lb_settings *settings);

#endif
