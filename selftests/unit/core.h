/* SPDX-License-Identifier: GPL-2.0 */
/* For tests of the core's accounting: one core, qualified at 4 GHz and 1 V. */
#ifndef LIFEBANK_TEST_CORE_H
#define LIFEBANK_TEST_CORE_H

#include <lifebank/account.h>

#include "lib/wear_options.h"
#include "test.h"

#define QUAL_KHZ	4000000
#define QUAL_UV		1000000

static struct lb_settings settings;
static struct lb_config config;
static struct lb_account account;

static inline void rebuild(void)
{
	assert_null(lb_settings_conflict(&settings));
	lb_config_build(&config, &settings);
}

static inline void new_core(enum lb_model model, double qual_c)
{
	lb_settings_init(&settings);
	lb_settings_load_model(&settings, model);
	settings.qual_temp_mc = lrint(qual_c * 1000);
	rebuild();
	account = (struct lb_account){ 0 };
	lb_qual_set(&account.qual, QUAL_KHZ, QUAL_UV);
}

/* A voltage of 0 leaves it to be estimated. */
static inline struct lb_sample sample_of(double seconds, double temp_c, double freq,
					 double voltage, double busy)
{
	return (struct lb_sample){
		.point = { lrint(temp_c * 1000), lrint(freq * QUAL_KHZ), lrint(voltage * QUAL_UV),
			   lrint(busy * LB_PPM) },
		.dt_ns = llrint(seconds * 1e9),
	};
}

static inline void charge(double seconds, double temp_c, double freq, double voltage, double busy)
{
	struct lb_sample sample = sample_of(seconds, temp_c, freq, voltage, busy);

	lb_account_charge(&account, &config, &sample);
}

static inline double rate(int budget)
{
	return ratio_to_double(account.rates[budget]);
}

static inline double age_s(int budget)
{
	return account.bank.totals.age_ns[budget] / 1e9;
}

#endif
