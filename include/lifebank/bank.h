/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A core's life, earned and used.
 *
 * A balance under zero is split in two. The debt is repaid out of income over
 * the remaining life, and the policies never see it. What is left is theirs to
 * spend or, for a small overdraft, to make good at once.
 */
#ifndef _LIFEBANK_BANK_H
#define _LIFEBANK_BANK_H

#include <lifebank/wear.h>

/**
 * struct lb_totals - sums that only grow, each stopping at S64_MAX (292 years)
 * @age_ns: life used, by each mechanism's own clock and at LB_POOLED
 * @earned_ns: the integral of income
 * @counted_ns: time with a believable temperature
 * @blind_ns: time without one
 */
struct lb_totals {
	u64 age_ns[LB_BUDGETS];
	u64 earned_ns;
	u64 counted_ns;
	u64 blind_ns;
};

/**
 * struct lb_bank - all zeros is a new core's
 * @totals: since the core was new
 * @age_carry: fractions of a nanosecond, in 64 bits, that @totals has yet to receive
 * @earned_carry: the same
 * @debt_ns: for each budget; the mechanisms' are up to date only if @strict
 * @strict: the last settlement was under the strict budget
 */
struct lb_bank {
	struct lb_totals totals;
	u64 age_carry[LB_BUDGETS];
	u64 earned_carry;
	u64 debt_ns[LB_BUDGETS];
	bool strict;
};

/* @budget is a mechanism or LB_POOLED. */
static inline s64 lb_balance_ns(const struct lb_totals *totals, int budget)
{
	/* An age that no longer counts must not look affordable. */
	if (totals->age_ns[budget] == S64_MAX)
		return -S64_MAX;
	return (s64)totals->earned_ns - (s64)totals->age_ns[budget];
}

/* What a policy may spend: the balance, with the debt set aside. */
static inline s64 lb_spendable_ns(const struct lb_bank *bank, int budget)
{
	return lb_balance_ns(&bank->totals, budget) + (s64)bank->debt_ns[budget];
}

/* The balance that counts: the pooled one, or under the strict budget the lowest of all. */
static inline s64 lb_tightest_ns(const struct lb_totals *totals, const struct lb_config *config)
{
	s64 balance_ns = lb_balance_ns(totals, LB_POOLED);
	const struct lb_term *term;

	if (lb_is_strict(config))
		lb_for_each_term(term, config)
			balance_ns = lb_min(balance_ns, lb_balance_ns(totals, term->id));
	return balance_ns;
}

/* The rate at which a debt is repaid. */
u64 lb_bank_repayment(const struct lb_bank *bank, const struct lb_config *config, int budget);

/* Income, less what goes to the debt. */
static inline u64 lb_bank_income(const struct lb_bank *bank, const struct lb_config *config,
				 int budget)
{
	if (lb_rarely(bank->debt_ns[budget]))
		return config->income - lb_bank_repayment(bank, config, budget);
	return config->income;
}

/* Count @dt_ns at @rates, as lb_wear_rates() fills them. */
void lb_bank_charge(struct lb_bank *bank, const struct lb_config *config,
		    const u64 rates[LB_BUDGETS], u64 dt_ns);

/*
 * Bring the debts up to date once @dt_ns has been charged. @banking says that a
 * policy that minds the balance was in control; if not, any shortfall is debt.
 */
void lb_bank_settle(struct lb_bank *bank, const struct lb_config *config, u64 dt_ns, bool banking);

#endif
