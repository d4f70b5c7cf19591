// SPDX-License-Identifier: GPL-2.0
/* Turn the bank into funds and levels. */
#include <lifebank/purse.h>

/* Nine years of income: more makes no difference to any policy. */
#define FUNDS_MAX_NS		((s64)1 << 58)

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

s32 lb_purse_level(const struct lb_view *view, const u64 *rates)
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
	view->level = lb_purse_level(view, view->account->rates);
}
