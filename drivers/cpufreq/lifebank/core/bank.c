// SPDX-License-Identifier: GPL-2.0
/* Integrate wear and income, and amortise debt. */
#include <lifebank/bank.h>

/*
 * An overdraft beyond this, as when even the lowest frequency overspends for a
 * summer, becomes debt. Otherwise it would hold the core down for the autumn.
 */
#define MAX_OVERDRAFT_NS	((s64)(600 * LB_NS_PER_S))

/* The part of a step under 2^32 ns takes one multiplication, and cannot wrap a total. */
static u64 add_short(u64 *total, u64 *carry, u64 rate, u32 dt_ns)
{
	u64 whole, fraction = lb_mul_wide(rate, (u64)dt_ns << 32, &whole);

	whole += *total + __builtin_add_overflow(*carry, fraction, carry);
	*total = whole;
	return whole;
}

/* The rest has no fraction. This also brings a total that has passed the top back to it. */
static void add_long(u64 *total, u64 rate, u64 dt_ns)
{
	*total = lb_add(*total, lb_scale(dt_ns >> 32 << 32, rate));
}

static void charge_long(struct lb_totals *totals, const struct lb_config *config,
			const u64 rates[LB_BUDGETS], u64 dt_ns)
{
	const struct lb_term *term;

	lb_for_each_term(term, config)
		add_long(&totals->age_ns[term->id], rates[term->id], dt_ns);
	add_long(&totals->age_ns[LB_POOLED], rates[LB_POOLED], dt_ns);
	add_long(&totals->earned_ns, config->income, dt_ns);
}

void lb_bank_charge(struct lb_bank *bank, const struct lb_config *config,
		    const u64 rates[LB_BUDGETS], u64 dt_ns)
{
	struct lb_totals *totals = &bank->totals;
	const struct lb_term *term;
	u64 bits;

	totals->counted_ns = lb_add(totals->counted_ns, dt_ns);
	bits = add_short(&totals->earned_ns, &bank->earned_carry, config->income, dt_ns) |
	       add_short(&totals->age_ns[LB_POOLED], &bank->age_carry[LB_POOLED],
			 rates[LB_POOLED], dt_ns);
	lb_for_each_term(term, config) {
		int id = term->id;

		bits |= add_short(&totals->age_ns[id], &bank->age_carry[id], rates[id], dt_ns);
	}
	if (lb_rarely(dt_ns > U32_MAX || bits > S64_MAX))
		charge_long(totals, config, rates, dt_ns);
}

/*
 * A core near or past its target life still gets a sixteenth of that life to
 * pay in, and always keeps a quarter of its income.
 */
u64 lb_bank_repayment(const struct lb_bank *bank, const struct lb_config *config, int budget)
{
	s64 lived_ns = lb_add(bank->totals.counted_ns, bank->totals.blind_ns);
	s64 life_ns = config->target_life_ns;

	return lb_min(lb_ratio(bank->debt_ns[budget], lb_max(life_ns - lived_ns, life_ns >> 4)),
		      config->income - (config->income >> 2));
}

static void settle(struct lb_bank *bank, const struct lb_config *config, int budget,
		   u64 dt_ns, bool banking)
{
	s64 shortfall_ns = -lb_balance_ns(&bank->totals, budget);
	s64 debt_ns = lb_max(shortfall_ns, 0);

	if (debt_ns && banking) {
		debt_ns = bank->debt_ns[budget] -
			  lb_scale(dt_ns, lb_bank_repayment(bank, config, budget));
		debt_ns = lb_max(lb_max(debt_ns, 0), shortfall_ns - MAX_OVERDRAFT_NS);
	}
	bank->debt_ns[budget] = debt_ns;
}

void lb_bank_settle(struct lb_bank *bank, const struct lb_config *config, u64 dt_ns, bool banking)
{
	const struct lb_term *term;

	/* What a mechanism overspent while nothing minded it is debt. */
	if (lb_rarely(lb_is_strict(config)))
		lb_for_each_term(term, config)
			settle(bank, config, term->id, dt_ns, banking && bank->strict);
	bank->strict = lb_is_strict(config);
	settle(bank, config, LB_POOLED, dt_ns, banking);
}
