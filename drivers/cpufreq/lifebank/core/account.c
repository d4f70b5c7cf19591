// SPDX-License-Identifier: GPL-2.0
/* Join the wear formula and the count of cycles to the bank. */
#include <lifebank/account.h>

/* Half a cycle of @range_mc, in whole cycles of the qualification swing. */
static u64 half_cycle(const void *term, s32 range_mc)
{
	return lb_exp2(lb_log_swing(term, range_mc) - LB_LOG_ONE);
}

static void add_cycles(struct lb_account *account, const struct lb_config *config,
		       const struct lb_sample *sample)
{
	const struct lb_term *term = config->cycling;
	const struct lb_mechanism *mechanism = &config->settings.mechanisms[term->id];
	u64 cycles = lb_rainflow_add(&account->cycles, sample->point.temp_mc,
				     mechanism->cycle_gate_mc, half_cycle, term);
	u64 rate = lb_mul_div(cycles, mechanism->cycle_period_s * LB_NS_PER_S, sample->dt_ns);

	account->rates[term->id] = lb_min(rate, LB_RATE_MAX);
	account->rates[LB_POOLED] += lb_scale(account->rates[term->id], term->share);
}

void lb_account_charge(struct lb_account *account, const struct lb_config *config,
		       const struct lb_sample *sample)
{
	struct lb_totals *totals = &account->bank.totals;
	int i;

	for (i = 0; i < LB_BUDGETS; i++)
		account->rates[i] = 0;

	account->blind = !lb_temp_believable(sample->point.temp_mc);
	if (account->blind) {
		totals->blind_ns = lb_add(totals->blind_ns, sample->dt_ns);
		return;
	}

	lb_wear_rates(config, &account->qual, &sample->point, account->rates);
	if (config->cycling && sample->dt_ns)
		add_cycles(account, config, sample);
	lb_bank_charge(&account->bank, config, account->rates, sample->dt_ns);
	if (account->mission)
		lb_mission_add(account->mission, &sample->point, sample->dt_ns);
}

u64 lb_account_idle_rate(const struct lb_account *account, const struct lb_config *config)
{
	const struct lb_term *term;
	u64 rate = 0;

	lb_for_each_term(term, config)
		if (!term->needs_current)
			rate += lb_scale(account->rates[term->id], term->share);
	return rate;
}

/* Released once a hundred samples' income is in hand, so that the guard does not flap. */
bool lb_account_guards_sleep(const struct lb_account *account, const struct lb_config *config,
			     bool guarded)
{
	const struct lb_settings *settings = &config->settings;
	s64 margin_ns = lb_scale(100 * LB_NS_PER_MS * settings->interval_ms, config->income);

	/* Without a count of cycles, the wear is that of heat, and staying awake adds to it. */
	if (!settings->sleep_guard || !config->cycling)
		return false;
	return lb_balance_ns(&account->bank.totals, LB_TC) < (guarded ? margin_ns : 0);
}
