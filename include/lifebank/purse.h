/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a policy has to spend.
 *
 * Policies measure everything in incomes, so that debts, budgets and target
 * lives end here. A level is a rate over the income, and a part is a share of
 * some whole; both have 16 fraction bits. Funds are nanoseconds of income.
 */
#ifndef _LIFEBANK_PURSE_H
#define _LIFEBANK_PURSE_H

#include <lifebank/account.h>

#define LB_UNIT_BITS	16
#define LB_UNIT		((s32)1 << LB_UNIT_BITS)
#define LB_LEVEL_MAX	(4096 * LB_UNIT)

/* Nine years of income: more makes no difference to any policy. */
#define LB_FUNDS_MAX_NS	((s64)1 << 58)

static inline s32 lb_ratio_to_level(u64 ratio)
{
	return lb_min(ratio >> (LB_RATIO_BITS - LB_UNIT_BITS), LB_LEVEL_MAX);
}

/* @amount over @whole, which is positive, as a level or a part. */
static inline s32 lb_level_of(s64 amount, s64 whole)
{
	u64 size = lb_abs(amount), level;

	/* Stay within 64 bits, where division is quick. */
	if (size >> (63 - LB_UNIT_BITS))
		level = lb_div(size, whole >> LB_UNIT_BITS);
	else
		level = lb_div(size << LB_UNIT_BITS, whole);
	level = lb_min(level, LB_LEVEL_MAX);
	return amount < 0 ? -(s32)level : (s32)level;
}

/* @value times a level or a part. The product must fit in 63 bits. */
static inline s64 lb_times(s64 value, s64 level)
{
	return value * level >> LB_UNIT_BITS;
}

/**
 * struct lb_steps - the frequencies that a core can be capped at
 * @khz: in rising order
 * @count: how many; 0 for a core without cpufreq, whose cap is then 0
 */
struct lb_steps {
	const u32 *khz;
	u32 count;
};

static inline u32 lb_top_khz(const struct lb_steps *steps)
{
	return steps->khz[steps->count - 1];
}

/**
 * struct lb_scene - what a core's policy is told of the rest of its chip
 * @cap_khz: the cap that was in force, whoever set it; 0 for none
 * @others_held_ppm: lb_held_ppm() of the busiest core that this one's wish held back
 * @shares_sensor: the next three are set
 * @sensor_held: some core on its sensor was held at its cap
 * @sensor_activity: the highest of those cores', as in heating.h
 * @crowd: how many of them would go faster for each that holds itself back, a level
 * @shares_package: the next two are set
 * @package_activity: the mean over the cores of its package
 * @package_peak: the highest among them
 * @clock_busy_ppm: the highest busy share on its clock
 * @step_uv: the voltage of each step, or NULL
 * @base_steps: how many steps need no boost; 0 if there is no switch
 * @hidden_turbo: the last of those is not offered while the switch is on
 * @boost_on: how the switch stands
 * @banks_boost: the balance decides that
 * @boost_wanted: and the switch has been asked to be on
 */
struct lb_scene {
	u32 cap_khz;
	u32 others_held_ppm;
	bool shares_sensor;
	bool sensor_held;
	s32 sensor_activity;
	s32 crowd;
	bool shares_package;
	s32 package_activity;
	s32 package_peak;
	u32 clock_busy_ppm;
	const u32 *step_uv;
	u32 base_steps;
	bool hidden_turbo;
	bool boost_on;
	bool banks_boost;
	bool boost_wanted;
};

/**
 * struct lb_view - one sample, as all parts of a policy see it
 * @account: the core's
 * @config: the settings in force
 * @point: the sample's conditions, with a believable temperature
 * @steps: the core's
 * @scene: its surroundings
 * @clock_ns: the wall clock
 * @dt_ns: the sample's length, within bounds that keep products small
 * @period_ns: how long the next may be; never under @dt_ns, and never 0
 * @weight: @dt_ns as a part of @period_ns
 * @load: the busy share times the frequency, as a part of the top step
 * @activity: of the work that its sensor answers to, as in heating.h
 * @threat_mc: what the rest of its package may add to its temperature within a sample
 * @held: its last cap held it or another core, which may have wanted more
 * @saturated: that core had no time to spare
 * @allowance: the level that its last cap was set for, or 0
 * @cycles_owed_ns: counted cycles that are yet to be paid, by their mechanism's clock
 * @instalment: the rate at which they are, a ratio
 * @income: of the tightest budget, a ratio
 * @level: the sample's wear; under the strict budget, the fastest mechanism's
 * @spendable_ns: the funds of the tightest budget
 */
struct lb_view {
	const struct lb_account *account;
	const struct lb_config *config;
	const struct lb_point *point;
	const struct lb_steps *steps;
	const struct lb_scene *scene;
	u64 clock_ns;
	s64 dt_ns;
	s64 period_ns;
	s32 weight;
	s32 load;
	s32 activity;
	s32 threat_mc;
	bool held;
	bool saturated;
	s32 allowance;
	s64 cycles_owed_ns;
	u64 instalment;
	u64 income;
	s32 level;
	s64 spendable_ns;
};

static inline u32 lb_top_step(const struct lb_view *view)
{
	return view->steps->count - 1;
}

/* Step number @step as a part of the top one. */
static inline s32 lb_step_speed(const struct lb_view *view, u32 step)
{
	if (step == lb_top_step(view))
		return LB_UNIT;
	return lb_level_of(view->steps->khz[step], lb_top_khz(view->steps));
}

/* Fill in the fields from @cycles_owed_ns on. The caller keeps that one between samples. */
void lb_purse_open_any(struct lb_view *view, s64 *cycles_owed_ns);

/* The same, and quick where there is one budget, no loan and an income of 1. */
static inline void lb_purse_open(struct lb_view *view, s64 *cycles_owed_ns)
{
	const struct lb_bank *bank = &view->account->bank;
	const struct lb_config *config = view->config;

	if (config->cycling || lb_is_strict(config) || config->income != LB_ONE ||
	    bank->debt_ns[LB_POOLED]) {
		lb_purse_open_any(view, cycles_owed_ns);
		return;
	}
	view->income = LB_ONE;
	view->level = lb_ratio_to_level(view->account->rates[LB_POOLED]);
	view->spendable_ns = lb_clamp(lb_balance_ns(&bank->totals, LB_POOLED), -LB_FUNDS_MAX_NS,
				      LB_FUNDS_MAX_NS);
}

/* The level of @rates, which are as lb_wear_rates() fills them. */
s32 lb_purse_level(const struct lb_view *view, const u64 *rates);

#endif
