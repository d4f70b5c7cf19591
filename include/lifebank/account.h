/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One physical core's accounting: samples in, wear and balance out.
 *
 *	lb_settings_init(&settings);
 *	lb_config_build(config, &settings);
 *	lb_qual_set(&account.qual, freq_khz, voltage_uv);
 *	for each sample:
 *		lb_account_charge(&account, config, &sample);
 *		lb_control_step(...);		to be given a cap, see policy.h
 */
#ifndef _LIFEBANK_ACCOUNT_H
#define _LIFEBANK_ACCOUNT_H

#include <lifebank/bank.h>
#include <lifebank/mission.h>
#include <lifebank/rainflow.h>

/**
 * struct lb_sample - a stretch of time that has just passed
 * @point: the conditions during it
 * @dt_ns: its length
 * @clock_ns: the wall clock at its end, which may jump; only the profile uses it
 * @enforced: the last cap was in force
 */
struct lb_sample {
	struct lb_point point;
	u64 dt_ns;
	u64 clock_ns;
	bool enforced;
};

/**
 * struct lb_account - all zeros is a new core's
 * @qual: its qualification frequency and voltage
 * @bank: what it has earned and used
 * @rates: of the last sample, by mechanism and at LB_POOLED; 0 when blind
 * @blind: the last sample had no believable temperature
 * @cycles: the open swings of its temperature
 * @mission: where to count its time at each temperature and speed, or NULL
 */
struct lb_account {
	struct lb_qual qual;
	struct lb_bank bank;
	u64 rates[LB_BUDGETS];
	bool blind;
	struct lb_rainflow cycles;
	struct lb_mission *mission;
};

void lb_account_charge(struct lb_account *account, const struct lb_config *config,
		       const struct lb_sample *sample);

static inline s64 lb_account_balance_ns(const struct lb_account *account)
{
	return lb_balance_ns(&account->bank.totals, LB_POOLED);
}

static inline u64 lb_account_age_ns(const struct lb_account *account)
{
	return account->bank.totals.age_ns[LB_POOLED];
}

/* The part of the last sample's pooled rate that an idle core would have had too. */
u64 lb_account_idle_rate(const struct lb_account *account, const struct lb_config *config);

/* Whether to keep the core out of deep idle, given that it now is (@guarded) or is not. */
bool lb_account_guards_sleep(const struct lb_account *account, const struct lb_config *config,
			     bool guarded);

#endif
