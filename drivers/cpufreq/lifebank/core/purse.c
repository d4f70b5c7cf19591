// SPDX-License-Identifier: GPL-2.0
/* Turn the bank into funds and levels, and guard the last of the funds. */
#include <lifebank/purse.h>

/* Nine years of income: more makes no difference to any policy. */
#define FUNDS_MAX_NS		((s64)1 << 58)

/* Looking ahead costs two wear evaluations, so one result serves this far and this long. */
#define LOOK_AHEAD_MC		512
#define LOOK_AHEAD_SAMPLES	32

/*
 * No thermal constant is known here. A core is taken to cool within this many
 * times as long as it has been hot, and within ten minutes in any case.
 */
#define COOLING_FACTOR		8
#define COOLING_MAX_NS		((s64)(600 * LB_NS_PER_S))

static bool is_strict(const struct lb_config *config)
{
	return config->settings.budget == LB_BUDGET_STRICT;
}

static u64 in_incomes(u64 value, u64 income)
{
	return income == LB_ONE ? value : lb_scale(value, lb_div(U64_MAX, income));
}

static s32 to_level(u64 rate, u64 income)
{
	return lb_min(in_incomes(rate, income) >> (LB_RATIO_BITS - LB_UNIT_BITS), LB_LEVEL_MAX);
}

static void consider_budget(struct lb_view *view, int budget)
{
	const struct lb_bank *bank = &view->account->bank;
	u64 income = lb_bank_income(bank, view->config, budget);
	s64 spendable_ns = lb_spendable_ns(bank, budget);
	s64 size_ns = lb_min(in_incomes(lb_abs(spendable_ns), income), FUNDS_MAX_NS);
	s64 funds_ns = spendable_ns < 0 ? -size_ns : size_ns;

	if (funds_ns < view->spendable_ns) {
		view->spendable_ns = funds_ns;
		view->income = income;
	}
}

/* Counted cycles come in spikes that no cap can follow; they only come off the funds. */
static s32 fastest_mechanism(const struct lb_view *view, const u64 *rates)
{
	const struct lb_config *config = view->config;
	s32 level = 0;
	int i;

	for (i = 0; i < config->term_count; i++) {
		int id = config->terms[i].id;
		u64 income = lb_bank_income(&view->account->bank, config, id);

		if (&config->terms[i] != config->cycling)
			level = lb_max(level, to_level(rates[id], income));
	}
	return level;
}

static s32 level_of_rates(const struct lb_view *view, const u64 *rates)
{
	const struct lb_term *cycling = view->config->cycling;
	s64 rate = rates[LB_POOLED];

	if (is_strict(view->config))
		return fastest_mechanism(view, rates);
	if (cycling)
		rate = lb_max(rate - (s64)lb_scale(rates[cycling->id], cycling->share), 0);
	return to_level(rate, view->income);
}

void lb_purse_open(struct lb_view *view)
{
	const struct lb_config *config = view->config;
	int i;

	view->spendable_ns = S64_MAX;
	/* The pooled balance can be the tightest after a change of model. */
	consider_budget(view, LB_POOLED);
	for (i = 0; is_strict(config) && i < config->term_count; i++)
		consider_budget(view, config->terms[i].id);
	view->level = level_of_rates(view, view->account->rates);
}

/* Where voltage is measured, what it would be at @khz. */
static u32 voltage_at(const struct lb_guard *guard, const struct lb_view *view, u32 khz)
{
	u32 now_khz = view->point->freq_khz, now_uv = view->point->voltage_uv;
	u32 low_khz = view->steps->khz[0], low_uv = guard->low_voltage_uv;
	s64 log;

	if (!lb_voltage_used(&view->account->qual, now_uv))
		return 0;
	if (now_khz && khz > now_khz) {
		log = lb_power(lb_log2(khz) - lb_log2(now_khz), view->config->voltage_exponent);
		return lb_min(lb_scale(now_uv, lb_exp2(log)), LB_VOLTAGE_MAX_UV);
	}
	/* Real curves flatten towards the bottom, so count on no drop that was not seen. */
	if (!low_uv || low_uv >= now_uv || now_khz <= low_khz)
		return now_uv;
	return low_uv + lb_mul_div(now_uv - low_uv, khz - low_khz, now_khz - low_khz);
}

static s32 busy_level(const struct lb_guard *guard, const struct lb_view *view, u32 step,
		      s32 temp_mc)
{
	struct lb_point point = {
		.temp_mc = temp_mc,
		.freq_khz = view->steps->khz[step],
		.voltage_uv = voltage_at(guard, view, view->steps->khz[step]),
		.busy_ppm = LB_PPM,
	};
	u64 rates[LB_BUDGETS];

	lb_wear_rates(view->config, &view->account->qual, &point, rates);
	return level_of_rates(view, rates);
}

static void look_ahead(struct lb_guard *guard, const struct lb_view *view)
{
	s32 temp_mc = view->point->temp_mc;

	if (guard->uses_left && temp_mc <= guard->temp_mc &&
	    temp_mc >= guard->temp_mc - 2 * LOOK_AHEAD_MC) {
		guard->uses_left--;
		return;
	}
	guard->uses_left = LOOK_AHEAD_SAMPLES;
	guard->temp_mc = lb_min(temp_mc + LOOK_AHEAD_MC, LB_TEMP_MAX_MC);
	guard->low_level = busy_level(guard, view, 0, guard->temp_mc);
	guard->top_level = busy_level(guard, view, view->steps->count - 1, guard->temp_mc);
}

s64 lb_guard_reserve_ns(struct lb_guard *guard, const struct lb_view *view)
{
	const struct lb_point *point = view->point;
	s64 cooling_ns;

	if (point->freq_khz && point->freq_khz <= view->steps->khz[0] + (view->steps->khz[0] >> 5))
		guard->low_voltage_uv = lb_voltage_plausible(point->voltage_uv) ?
					point->voltage_uv : 0;
	look_ahead(guard, view);
	if (guard->low_level <= LB_UNIT) {
		guard->hot_ns = 0;
		return 0;
	}
	guard->hot_ns = lb_min(guard->hot_ns + view->dt_ns, COOLING_MAX_NS);
	cooling_ns = lb_min(COOLING_FACTOR * guard->hot_ns + 2 * view->period_ns, COOLING_MAX_NS);
	return lb_scale(cooling_ns, (u64)(guard->low_level - LB_UNIT) << LB_UNIT_BITS);
}

static bool affords(const struct lb_view *view, s32 level, s64 funds_ns)
{
	return lb_times(view->period_ns, level - LB_UNIT) <= funds_ns;
}

u32 lb_guard_step(const struct lb_guard *guard, const struct lb_view *view, s64 funds_ns, u32 step)
{
	s32 temp_mc = view->point->temp_mc;
	u32 low = 0;

	if (affords(view, guard->top_level, funds_ns) ||
	    affords(view, busy_level(guard, view, step, temp_mc), funds_ns))
		return step;
	while (step - low > 1) {
		u32 middle = (low + step) / 2;

		if (affords(view, busy_level(guard, view, middle, temp_mc), funds_ns))
			low = middle;
		else
			step = middle;
	}
	return low;
}
