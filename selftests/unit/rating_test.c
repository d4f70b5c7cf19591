// SPDX-License-Identifier: GPL-2.0
/* A rating as the model, against the vendors' hours and Arrhenius in doubles. */
#include <stdlib.h>
#include <string.h>

#include "core.h"

#define EV_PER_K 8.617333262e-5

static struct rating rating;

static void rate_as(const char *name)
{
	new_core(LB_MODEL_RAMP, 90);
	assert_int_equal(rating_load(&rating, name), 0);
	rating_apply(&rating, &settings);
	rebuild();
}

static double hours(double temp_c, double mhz, double volts)
{
	charge(1, temp_c, mhz * 1e3 / QUAL_KHZ, volts, 0.3);
	return settings.design_life_days * 24 / rate(LB_POOLED);
}

static double colder_by(double from_c, double to_c)
{
	return 1 / (to_c + KELVIN_AT_0_C) - 1 / (from_c + KELVIN_AT_0_C);
}

TEST(cells_hold_whatever_the_design_life)
{
	rate_as("am335x");
	assert_int_equal(settings.design_life_days, 4167);
	assert_int_equal(settings.qual_temp_mc, 90000);
	assert_close(hours(105, 1000, 0), 37000, 1e-4);
	settings.design_life_days = 100;
	settings.qual_temp_mc = 61234;
	rebuild();
	assert_close(hours(105, 1000, 0), 37000, 1e-4);
	assert_close(hours(125, 300, 0), 95000, 1e-4);
}

TEST(between_cells_it_interpolates)
{
	rate_as("am335x");
	for (int mc = 90000; mc <= 105000; mc += 137) {
		double part = colder_by(90, mc / 1e3) / colder_by(90, 105);

		assert_close(hours(mc / 1e3, 1000, 0), 1e5 * pow(0.37, part), 2e-4);
		assert_close(hours(mc / 1e3, 850, 0),
			     1e5 * pow(pow(0.37, 0.25) * pow(0.8, 0.75), part), 2e-4);
	}
	assert_close(hours(125, 100, 0), 95000, 1e-4);
}

TEST(cold_earns_nothing_more_unless_asked)
{
	rate_as("am335x");
	assert_close(hours(-50, 300, 0), 1e5, 1e-4);
	assert_close(hours(60, 1000, 0), 1e5, 1e-4);
	settings.extrapolate = 1;
	rebuild();
	assert_close(hours(60, 1000, 0), 1e5 * exp(0.7 / EV_PER_K * colder_by(90, 60)), 1e-3);
	assert_close(hours(105, 1000, 0), 37000, 1e-4);

	/* This table's own slope is gentler than 0.7 eV. */
	rate_as("am64x");
	settings.extrapolate = 1;
	rebuild();
	assert_close(hours(60, 1000, 0),
		     2e5 * pow(2, colder_by(85, 60) / colder_by(105, 85)), 1e-3);
}

TEST(unrated_cells_are_known_and_cost_more)
{
	rate_as("am335x");
	assert_int_equal(lb_rated_temp_mc(&config, 275000), 125000);
	assert_int_equal(lb_rated_temp_mc(&config, 601000), 125000);
	assert_int_equal(lb_rated_temp_mc(&config, 650000), 105000);
	assert_int_equal(lb_rated_temp_mc(&config, 1000000), 105000);
	assert_int_equal(lb_rated_temp_mc(&config, 1100000), LB_NO_TEMP);
	assert_close(hours(120, 1000, 0),
		     37000 * pow(0.37, colder_by(105, 120) / colder_by(90, 105)), 1e-3);
	assert_close(hours(90, 1100, 0), 1e5 / exp(13.25 * (pow(1.1, 0.42206) - 1)), 1e-3);
	new_core(LB_MODEL_DATASHEET, 90);
	assert_int_equal(lb_rated_temp_mc(&config, 1100000), S32_MAX);
}

TEST(voltage_chooses_among_steps_with_no_frequency)
{
	rate_as("sam9x7");
	assert_close(hours(125, 800, 1.05), 2347 * 2.72, 1e-3);
	assert_close(hours(125, 800, 1.10), 2347 * sqrt(2.72), 1e-3);
	assert_close(hours(125, 800, 1.25), 2347 / M_E, 1e-3);
	assert_close(hours(125, 800, 0), 2347, 1e-3);
	assert_close(hours(-40, 800, 1.15), 2347 * 937.5, 1e-3);
}

TEST(hotter_or_faster_never_lasts_longer)
{
	for (size_t i = 0; rating_builtin(&rating, i / 2); i++) {
		rating_apply(&rating, &settings);
		settings.extrapolate = i % 2;
		rebuild();
		for (int mc = -50000; mc < 149000; mc += 777) {
			for (int mhz = 200; mhz < 1200; mhz += 40) {
				double here = 1.0001 * hours(mc / 1e3, mhz, 0);

				assert_true(hours(mc / 1e3 + 0.777, mhz, 0) <= here);
				assert_true(hours(mc / 1e3, mhz + 40, 0) <= here);
			}
		}
	}
}

TEST(a_model_drops_the_rating)
{
	rate_as("am335x");
	lb_settings_load_model(&settings, LB_MODEL_DATASHEET);
	rebuild();
	assert_close(hours(105, 1000, 0),
		     4167 * 24 * exp(0.7 / EV_PER_K * colder_by(90, 105)), 1e-3);
}

TEST(a_device_tree_finds_its_rating)
{
	rate_as("am335x");
	assert_true(rating_fits(&rating, "ti,am33xx"));
	assert_false(rating_fits(&rating, "ti,am33"));
	strcpy(rating.compatible, "a,one  b,two");
	assert_true(rating_fits(&rating, "b,two"));
}

TEST(the_text_for_sysfs_is_strict)
{
	static const char *const bad[] = {
		"", "name", "\ncell 0 0 90000 1", "a b\ncell 0 0 90000 1", "a\ncell 0 0 90000",
		"a\ncell 0 0 90000 1 1", "a\ncell 0 0 90500 1", "a\ncell 0 0 90000 0",
		"a\ncell 0 0 90000 4294967297", "a\ncell 0 0 90000 1\ncell 0 0 80000 1",
		"a\ncell 20000 0 90000 1\ncell 10000 0 90000 1", "a\nlimit 0 0\ncell 0 0 0 1",
		"a\ncell 0 0 90000 1\nlimit 0 1000001",
	};
	struct lb_rating table;

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_int_equal(lb_rating_parse(&table, bad[i]), -EINVAL);
	assert_int_equal(lb_rating_parse(&table, "a\ncell 0 0 -40000 7\nlimit 1000 5\n"), 0);
	assert_int_equal(table.cells[0].temp_mc, -40000);
	assert_int_equal(table.limits[0].share_ppm, 5);
}

TEST(the_largest_rating_fits_a_page)
{
	struct lb_rating table = { .cell_count = LB_RATING_CELLS, .limit_count = LB_RATING_LIMITS };
	struct lb_rating back;
	char *text;

	memset(table.name, 'x', LB_RATING_NAME - 1);
	for (int i = 0; i < LB_RATING_CELLS; i++)
		table.cells[i] = (struct lb_rated_cell){
			10000000 + i / 5, 2000000, 100000 + i % 5 * 1000, LB_RATING_MAX_HOURS
		};
	for (int i = 0; i < LB_RATING_LIMITS; i++)
		table.limits[i] = (struct lb_rated_limit){ 100000 + i * 1000, LB_PPM };
	text = rating_sysfs_text(&table);
	assert_in_range(strlen(text), 3000, LB_RATING_TEXT - 3);
	assert_int_equal(lb_rating_parse(&back, text), 0);
	assert_memory_equal(&back, &table, sizeof(table));
	free(text);
	table.cells[LB_RATING_CELLS - 1].khz++;
	table.cells[LB_RATING_CELLS - 1].temp_mc = 100000;
	assert_non_null(strstr(lb_rated_cell_fault(&table, LB_RATING_CELLS - 1), "more steps"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(cells_hold_whatever_the_design_life),
		cmocka_unit_test(between_cells_it_interpolates),
		cmocka_unit_test(cold_earns_nothing_more_unless_asked),
		cmocka_unit_test(unrated_cells_are_known_and_cost_more),
		cmocka_unit_test(voltage_chooses_among_steps_with_no_frequency),
		cmocka_unit_test(hotter_or_faster_never_lasts_longer),
		cmocka_unit_test(a_model_drops_the_rating),
		cmocka_unit_test(a_device_tree_finds_its_rating),
		cmocka_unit_test(the_text_for_sysfs_is_strict),
		cmocka_unit_test(the_largest_rating_fits_a_page),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
