// SPDX-License-Identifier: GPL-2.0
/* Turn the bank into funds and levels. */
#include <lifebank/purse.h>

/* Under the overdraft that the bank turns into debt, or a policy could borrow for ever. */
#define LARGEST_LOAN_NS		((s64)(400 * LB_NS_PER_S))

static u64 in_incomes(u64 value, u64 income)
{
	return income == LB_ONE ? value : lb_scale(value, lb_div(U64_MAX, income));
}

static s32 to_level(u64 rate, u64 income)
{
	return lb_ratio_to_level(in_incomes(rate, income));
}

/*
 * Counted cycles are charged in lumps. Paying one off at the lowest step would
 * cool the core, and so cause the next. The policies are lent each lump instead,
 * and see a steady instalment. It goes on until one whole cycle has been put by,
 * from which later lumps are paid with no overdraft.
 */
static void spread_cycles(struct lb_view *view, s64 *owed_ns)
{
	const struct lb_config *config = view->config;
	int id = config->cycling->id;
	s64 cycle_ns = config->settings.mechanisms[id].cycle_period_s * LB_NS_PER_S;
	s64 lump_ns = lb_min(lb_scale(view->dt_ns, view->account->rates[id]), 4 * cycle_ns);
	s64 owed = lb_clamp(*owed_ns + lump_ns, -cycle_ns, 8 * cycle_ns);
	u64 incomes = (u64)lb_level_of(owed + cycle_ns + 4 * lb_max(owed, 0), cycle_ns)
		      << LB_UNIT_BITS;

	view->instalment = lb_scale(config->income, incomes);
	view->cycles_owed_ns = owed - (s64)lb_scale(view->dt_ns, view->instalment);
	*owed_ns = view->cycles_owed_ns;
}

static s64 spendable_with_loan_ns(const struct lb_view *view, int budget)
{
	const struct lb_term *cycling = view->config->cycling;
	s64 spendable_ns = lb_spendable_ns(&view->account->bank, budget);
	s64 size_ns = lb_abs(view->cycles_owed_ns);

	if (!cycling || (budget != LB_POOLED && budget != cycling->id))
		return spendable_ns;
	if (budget == LB_POOLED)
		size_ns = lb_scale(size_ns, cycling->share);
	if (view->cycles_owed_ns > 0)
		return lb_min(spendable_ns, LB_FUNDS_MAX_NS) + lb_min(size_ns, LARGEST_LOAN_NS);
	return spendable_ns - lb_clamp(spendable_ns, 0, size_ns);
}

static void consider_budget(struct lb_view *view, int budget)
{
	const struct lb_bank *bank = &view->account->bank;
	u64 income = lb_bank_income(bank, view->config, budget);
	s64 spendable_ns = spendable_with_loan_ns(view, budget);
	s64 size_ns = lb_min(in_incomes(lb_abs(spendable_ns), income), LB_FUNDS_MAX_NS);
	s64 funds_ns = spendable_ns < 0 ? -size_ns : size_ns;

	if (funds_ns < view->spendable_ns) {
		view->spendable_ns = funds_ns;
		view->income = income;
	}
}

static s32 fastest_mechanism(const struct lb_view *view, const u64 *rates)
{
	const struct lb_config *config = view->config;
	const struct lb_term *term;
	s32 level = 0;

	lb_for_each_term(term, config) {
		u64 income = lb_bank_income(&view->account->bank, config, term->id);
		u64 rate = term == config->cycling ? view->instalment : rates[term->id];

		level = lb_max(level, to_level(rate, income));
	}
	return level;
}

s32 lb_purse_level(const struct lb_view *view, const u64 *rates)
{
	const struct lb_term *cycling = view->config->cycling;
	s64 rate = rates[LB_POOLED];

	if (lb_is_strict(view->config))
		return fastest_mechanism(view, rates);
	if (cycling)
		rate = lb_max(rate - (s64)lb_scale(rates[cycling->id], cycling->share), 0) +
		       lb_scale(view->instalment, cycling->share);
	return to_level(rate, view->income);
}

void lb_purse_open_any(struct lb_view *view, s64 *cycles_owed_ns)
{
	const struct lb_config *config = view->config;
	const struct lb_term *term;

	if (config->cycling)
		spread_cycles(view, cycles_owed_ns);
	view->spendable_ns = S64_MAX;
	/* The pooled balance can be the tightest after a change of model. */
	consider_budget(view, LB_POOLED);
	if (lb_is_strict(config))
		lb_for_each_term(term, config)
			consider_budget(view, term->id);
	view->level = lb_purse_level(view, view->account->rates);
}
