// SPDX-License-Identifier: GPL-2.0
/* The wear that the guard expects of a step, against doubles. */
#include <lifebank/guard.h>

#include "core.h"
#include "doubles.h"

static const u32 khz[] = { 2000000, 3000000, 3600000, QUAL_KHZ };
static const struct lb_steps steps = { khz, ARRAY_SIZE(khz) };
static struct lb_heating heating;
static struct lb_guard guard;
static struct lb_scene scene;
static struct lb_point point;
static struct lb_view view;

/* The guard sees a sample at 80 C, at step number @step and @volts. */
static void observe(u32 step, double volts)
{
	point = (struct lb_point){ 80000, khz[step], lrint(volts * 1e6), LB_PPM };
	view = (struct lb_view){
		.account = &account, .config = &config, .point = &point, .steps = &steps,
		.scene = &scene, .dt_ns = LB_NS_PER_S, .period_ns = LB_NS_PER_S, .income = LB_ONE,
	};
	lb_guard_watch(&guard, &heating, &view);
}

static void start(void)
{
	new_core(LB_MODEL_RAMP, 90);
	guard = (struct lb_guard){ 0 };
	scene = (struct lb_scene){ 0 };
	/* A die that is known not to answer at all. */
	heating = (struct lb_heating){ .temp_mc = 80000, .evidence = LB_UNIT };
}

static double in_doubles(u32 step, double volts)
{
	struct conditions at = { 90 + ZERO_C, 80 + ZERO_C, (double)khz[step] / QUAL_KHZ, volts, 1 };
	double rates[4];

	return ramp(&at, rates);
}

static double expected(u32 step)
{
	return (double)lb_guard_level(&guard, &view, step, 80000) / LB_UNIT;
}

TEST(a_measured_voltage_is_carried_to_the_other_steps)
{
	start();
	observe(2, 1.1);
	assert_close(expected(2), in_doubles(2, 1.1), 0.001);
	assert_close(expected(3), in_doubles(3, 1.1 * estimated_voltage(4 / 3.6)), 0.002);
	/* No drop is counted on until the lowest step has shown one. */
	assert_close(expected(1), in_doubles(1, 1.1), 0.001);
	observe(0, 1.02);
	observe(2, 1.1);
	assert_close(expected(1), in_doubles(1, 1.07), 0.001);
}

TEST(a_table_of_voltages_comes_first_where_voltage_counts)
{
	static const u32 uv[] = { 800000, 850000, 900000, 1150000 };

	start();
	scene.step_uv = uv;
	observe(2, 0.9);
	assert_close(expected(3), in_doubles(3, 1.15), 0.001);
	lb_qual_set(&account.qual, QUAL_KHZ, 0);
	assert_close(expected(3), in_doubles(3, 1), 0.001);
}

/* Five seconds pay for a sample at the top by the estimate, but not from a measured 1.05 V. */
TEST(an_overvolted_core_is_kept_from_a_step_that_it_cannot_pay_for)
{
	for (int measured = 0; measured < 2; measured++) {
		start();
		observe(0, measured ? 0.8 : 0);
		observe(2, measured ? 1.05 : 0);
		view.spendable_ns = 5 * LB_NS_PER_S;
		assert_int_equal(lb_guard_step(&guard, &heating, &view, 3), measured ? 2 : 3);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_measured_voltage_is_carried_to_the_other_steps),
		cmocka_unit_test(a_table_of_voltages_comes_first_where_voltage_counts),
		cmocka_unit_test(an_overvolted_core_is_kept_from_a_step_that_it_cannot_pay_for),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
