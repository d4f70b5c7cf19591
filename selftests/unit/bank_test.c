// SPDX-License-Identifier: GPL-2.0
/* Sums over years, blind time, debt, and the sleep guard's rule. */
#include "core.h"
#include "doubles.h"
#include "lib/util.h"

#define YEAR_S SECONDS_PER_YEAR

static double balance_s(void)
{
	return lb_account_balance_ns(&account) / 1e9;
}

static double income(void)
{
	return ratio_to_double(lb_bank_income(&account.bank, &config, LB_POOLED));
}

/*
 * Small steps leave the bank, carries and all, just as one long step does. So
 * it is enough to take a long one to know what ten years of small ones give.
 */
TEST(small_steps_lose_nothing)
{
	const int steps = 1000003;
	struct lb_bank stepped;

	new_core(LB_MODEL_RAMP, 90);
	settings.target_life_days = 1234;
	rebuild();
	for (int i = 0; i < steps; i++)
		charge(0.1, -7.3, 0.4, 0, 0.03);
	stepped = account.bank;

	account.bank = (struct lb_bank){ 0 };
	charge(0.1 * steps, -7.3, 0.4, 0, 0.03);
	assert_memory_equal(&stepped.totals, &account.bank.totals, sizeof(stepped.totals));
	assert_memory_equal(stepped.age_carry, account.bank.age_carry, sizeof(stepped.age_carry));
}

TEST(twenty_years_of_hours_match_doubles)
{
	double want = 0, rates[4];

	new_core(LB_MODEL_RAMP, 90);
	for (int hour = 0; hour < 20 * 8766; hour++) {
		double temp_c = 20 + hour % 89, freq = 0.5 + hour % 11 * 0.05;
		struct conditions at = { 90 + ZERO_C, temp_c + ZERO_C, freq,
					 estimated_voltage(freq), 0.5 };

		charge(3600, temp_c, freq, 0, 0.5);
		want += 3600 * ramp(&at, rates);
	}
	assert_close(age_s(LB_POOLED), want, 1e-4);
	assert_close(balance_s(), 20 * YEAR_S - want, 1e-4);
}

TEST(sums_stop_at_the_top_and_the_balance_says_so)
{
	struct lb_sample forever = sample_of(0, 150, 5, 2, 1);
	u64 last = 0;

	new_core(LB_MODEL_FULL, 26);
	settings.target_life_days = 37;
	rebuild();
	for (int bit = 0; bit < 64; bit++) {
		forever.dt_ns = U64_MAX >> (63 - bit);
		lb_account_charge(&account, &config, &forever);
		lb_bank_settle(&account.bank, &config, forever.dt_ns, bit % 3);
		assert_in_range(lb_account_age_ns(&account), last, S64_MAX);
		assert_true(lb_account_balance_ns(&account) < 0);
		last = lb_account_age_ns(&account);
	}
	assert_int_equal(last, S64_MAX);
	assert_int_equal(account.bank.totals.earned_ns, S64_MAX);
}

TEST(promise_5_blind_time_neither_earns_nor_spends)
{
	static const s32 readings[] = { LB_NO_TEMP, -50001, 150001, S32_MAX };
	struct lb_sample sample = sample_of(2, 0, 1, 0, 1);
	struct lb_totals before;

	new_core(LB_MODEL_RAMP, 90);
	charge(10, 50, 1, 0, 1);
	before = account.bank.totals;
	for (size_t i = 0; i < ARRAY_SIZE(readings); i++) {
		sample.point.temp_mc = readings[i];
		lb_account_charge(&account, &config, &sample);
		assert_true(account.blind);
		assert_int_equal(account.rates[LB_POOLED], 0);
	}
	before.blind_ns = 8 * LB_NS_PER_S;
	assert_memory_equal(&before, &account.bank.totals, sizeof(before));
}

/* A day at exactly @wanted, whatever conditions would give that. */
static void day_at(double wanted, bool banking)
{
	u64 rates[LB_BUDGETS] = { [LB_EM] = wanted * LB_ONE, [LB_POOLED] = wanted * LB_ONE };

	lb_bank_charge(&account.bank, &config, rates, LB_NS_PER_DAY);
	lb_bank_settle(&account.bank, &config, LB_NS_PER_DAY, banking);
}

TEST(promise_2_a_debt_is_repaid_over_the_remaining_life)
{
	new_core(LB_MODEL_EM, 90);
	for (int day = 0; day < 365; day++)
		day_at(3, false);
	assert_close(balance_s(), -730 * SECONDS_PER_DAY, 1e-6);
	assert_int_equal(lb_spendable_ns(&account.bank, LB_POOLED), 0);
	assert_close(income(), 1 - 730.0 / (3652 - 365), 1e-6);

	for (int day = 365; day < 3652; day++) {
		assert_true(income() > 0.77);
		day_at(income(), true);
	}
	assert_true(balance_s() > -0.03 * 730 * SECONDS_PER_DAY);
}

TEST(blind_years_shorten_the_time_left_to_repay_in)
{
	new_core(LB_MODEL_EM, 90);
	day_at(101, false);
	charge(2000.0 * SECONDS_PER_DAY, 200, 1, 0, 1);
	assert_true(account.blind);
	assert_close(income(), 1 - 100.0 / (3652 - 2001), 1e-6);
}

TEST(a_hopeless_debt_leaves_a_quarter_of_income)
{
	new_core(LB_MODEL_EM, 90);
	day_at(9999, false);
	assert_close(income(), 0.25, 1e-6);
}

TEST(a_long_overdraft_becomes_debt_and_savings_cancel_it)
{
	new_core(LB_MODEL_EM, 90);
	day_at(2, true);
	assert_close(lb_spendable_ns(&account.bank, LB_POOLED) / 1e9, -600, 1e-6);
	day_at(0, true);
	assert_int_equal(account.bank.debt_ns[LB_POOLED], 0);
	assert_close(income(), 1, 0);
}

TEST(a_change_to_the_strict_budget_turns_shortfalls_into_debt)
{
	new_core(LB_MODEL_RAMP, 90);
	charge(3600, 100, 1, 0, 1);
	lb_bank_settle(&account.bank, &config, 3600 * LB_NS_PER_S, true);
	assert_true(lb_balance_ns(&account.bank.totals, LB_EM) < -1000 * (s64)LB_NS_PER_S);

	settings.budget = LB_BUDGET_STRICT;
	rebuild();
	lb_bank_settle(&account.bank, &config, 0, true);
	assert_int_equal(lb_spendable_ns(&account.bank, LB_EM), 0);

	/* From then on, an overdraft is the policy's to make good. */
	charge(10, 100, 1, 0, 1);
	lb_bank_settle(&account.bank, &config, 10 * LB_NS_PER_S, true);
	assert_close(lb_spendable_ns(&account.bank, LB_EM) / 1e9, 10 - age_s(LB_EM) / 361, 1e-3);
}

TEST(a_whole_swing_costs_its_period_and_a_small_one_its_power)
{
	new_core(LB_MODEL_FULL, 90);
	charge(1, 25, 1, 0, 1);
	charge(1, 90, 1, 0, 1);
	charge(1, 25, 1, 0, 1);
	assert_close(age_s(LB_TC), 3600, 1e-4);
	charge(1, 45, 1, 0, 1);
	charge(1, 25, 1, 0, 1);
	assert_close(age_s(LB_TC), 3600 * (1 + pow(20 / 65.0, 2.35)), 1e-4);
	assert_close(age_s(LB_POOLED), (age_s(LB_EM) + age_s(LB_SM) + age_s(LB_TDDB) +
					age_s(LB_TC) + age_s(LB_BTI)) / 5, 1e-6);
}

TEST(the_sleep_guard_holds_until_cycling_has_some_life_in_hand)
{
	new_core(LB_MODEL_FULL, 90);
	charge(1, 90, 1, 0, 1);
	charge(1, 25, 1, 0, 1);
	assert_false(lb_account_guards_sleep(&account, &config, false));
	settings.sleep_guard = 1;
	rebuild();
	assert_true(lb_account_guards_sleep(&account, &config, false));
	charge(1800, 25, 1, 0, 1);
	assert_true(lb_account_guards_sleep(&account, &config, true));
	assert_false(lb_account_guards_sleep(&account, &config, false));
	charge(10, 25, 1, 0, 1);
	assert_false(lb_account_guards_sleep(&account, &config, true));
}

TEST(the_idle_rate_is_what_an_idle_core_would_have)
{
	u64 idle;

	new_core(LB_MODEL_RAMP, 90);
	charge(1, 80, 0.9, 0, 0.7);
	idle = lb_account_idle_rate(&account, &config);
	charge(1, 80, 0.9, 0, 0);
	assert_close(idle, account.rates[LB_POOLED], 1e-8);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(small_steps_lose_nothing),
		cmocka_unit_test(twenty_years_of_hours_match_doubles),
		cmocka_unit_test(sums_stop_at_the_top_and_the_balance_says_so),
		cmocka_unit_test(promise_5_blind_time_neither_earns_nor_spends),
		cmocka_unit_test(promise_2_a_debt_is_repaid_over_the_remaining_life),
		cmocka_unit_test(blind_years_shorten_the_time_left_to_repay_in),
		cmocka_unit_test(a_hopeless_debt_leaves_a_quarter_of_income),
		cmocka_unit_test(a_long_overdraft_becomes_debt_and_savings_cancel_it),
		cmocka_unit_test(a_change_to_the_strict_budget_turns_shortfalls_into_debt),
		cmocka_unit_test(a_whole_swing_costs_its_period_and_a_small_one_its_power),
		cmocka_unit_test(the_sleep_guard_holds_until_cycling_has_some_life_in_hand),
		cmocka_unit_test(the_idle_rate_is_what_an_idle_core_would_have),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
