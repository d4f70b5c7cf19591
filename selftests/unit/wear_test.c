// SPDX-License-Identifier: GPL-2.0
/* The wear models against doubles, the reference table and a vendor's figures. */
#include <stdio.h>
#include <stdlib.h>

#include "core.h"
#include "doubles.h"

static double worst;

/* Within 0.1% from 1e-4 to 1e4, and beyond that on the right side of the range. */
static void check_rate(int budget, double want)
{
	if (want < 1e-4) {
		assert_true(rate(budget) < 1.001e-4);
	} else if (want > 1e4) {
		assert_true(rate(budget) > 0.999e4);
	} else {
		assert_close(rate(budget), want, 0.001);
		worst = fmax(worst, fabs(rate(budget) / want - 1));
	}
}

static void check_point(double qual_c, double temp_c, double freq, double voltage, double busy)
{
	struct conditions at = { qual_c + ZERO_C, temp_c + ZERO_C, freq,
				 voltage ?: estimated_voltage(freq), busy };
	double rates[4], mean = ramp(&at, rates);

	charge(1, temp_c, freq, voltage, busy);
	switch (settings.model) {
	case LB_MODEL_EM:
		check_rate(LB_POOLED, lu_em(&at));
		break;
	case LB_MODEL_DATASHEET:
		check_rate(LB_POOLED,
			   arrhenius(&at, 0.7) * (voltage ? exp(10 * (voltage - 1)) : 1));
		break;
	case LB_MODEL_FULL:
		check_rate(LB_BTI, bti(&at));
		break;
	default:
		for (int i = 0; i < 4; i++)
			check_rate(i, rates[i]);
		check_rate(LB_POOLED, mean);
	}
}

static void sweep(enum lb_model model, double qual_c)
{
	static const double loads[][3] = {
		{ 1, 0, 1 }, { 0.3, 0, 1 }, { 1.2, 0, 0.5 }, { 0.77, 0.83, 0.01 }, { 1.1, 1.31, 1 },
		{ 0.1, 0.31, 0 },
	};

	new_core(model, qual_c);
	for (size_t i = 0; i < ARRAY_SIZE(loads); i++) {
		for (int mc = -50000; mc < 150000; mc += 37)
			check_point(qual_c, mc / 1e3, loads[i][0], loads[i][1], loads[i][2]);
		check_point(qual_c, 150, loads[i][0], loads[i][1], loads[i][2]);
	}
}

TEST(every_model_matches_doubles_from_minus_50_to_150_c)
{
	static const double quals[] = { 26, 72, 90, 126.85, 150 };

	for (int model = 0; model < LB_MODELS; model++)
		for (size_t i = 0; i < ARRAY_SIZE(quals); i++)
			sweep(model, quals[i]);
	print_message("# worst error %.4f%%\n", 100 * worst);
}

TEST(reference_table)
{
	FILE *file = fopen("../shared/reference/rates.csv", "r");
	double row[11];
	char line[512];
	int rows = 0;

	if (!file) {
		skip();
		return;
	}
	assert_non_null(fgets(line, sizeof(line), file));
	for (worst = 0; fgets(line, sizeof(line), file); rows++) {
		char *at = line;

		for (int i = 0; i < 11; i++, at++)
			row[i] = strtod(at, &at);
		new_core(LB_MODEL_EM, row[0]);
		charge(1, row[1], row[2], row[3], row[4]);
		check_rate(LB_POOLED, row[5]);
		new_core(LB_MODEL_RAMP, row[0]);
		charge(1, row[1], row[2], row[3], row[4]);
		for (int i = 0; i < 4; i++)
			check_rate(i, row[6 + i]);
		check_rate(LB_POOLED, row[10]);
	}
	fclose(file);
	assert_int_equal(rows, 70);
	print_message("# worst error %.4f%%\n", 100 * worst);
}

/* Microchip's lifetime multipliers against 125 C, from 25 C in steps of 5. */
TEST(datasheet_matches_the_vendors_multipliers)
{
	static const double multipliers[21] = {
		937.50, 598.14, 387.23, 254.20, 169.09, 113.90, 77.66, 53.56, 37.35, 26.32, 18.73,
		13.46, 9.76, 7.15, 5.27, 3.92, 2.94, 2.22, 1.69, 1.30, 1,
	};

	new_core(LB_MODEL_DATASHEET, 125);
	worst = 0;
	for (int i = 0; i < 21; i++) {
		charge(1, 25 + 5 * i, 1, 0, 1);
		assert_close(1 / rate(LB_POOLED), multipliers[i], 0.005);
		worst = fmax(worst, fabs(1 / rate(LB_POOLED) / multipliers[i] - 1));
	}
	print_message("# worst error %.2f%%\n", 100 * worst);
}

TEST(promise_6_the_default_qualification_point_has_rate_1)
{
	new_core(LB_MODEL_EM, 50);
	lb_settings_init(&settings);
	rebuild();
	charge(1, 90, 1, 0, 1);
	assert_int_equal(account.rates[LB_POOLED], LB_ONE);
	assert_int_equal(lb_account_balance_ns(&account), 0);
}

TEST(promise_7_only_a_plausible_qualified_voltage_counts)
{
	double estimated;

	new_core(LB_MODEL_RAMP, 90);
	charge(1, 90, 0.9, 0, 1);
	estimated = rate(LB_POOLED);
	charge(1, 90, 0.9, 1.05, 1);
	assert_true(rate(LB_POOLED) > 2 * estimated);
	charge(1, 90, 0.9, 0.29, 1);
	assert_close(rate(LB_POOLED), estimated, 0);
	charge(1, 90, 0.9, 2.01, 1);
	assert_close(rate(LB_POOLED), estimated, 0);
	lb_qual_set(&account.qual, QUAL_KHZ, 0);
	charge(1, 90, 0.9, 1.05, 1);
	assert_close(rate(LB_POOLED), estimated, 0);
}

/* Each constant at either end of its range; the sanitizers watch the arithmetic. */
static void set_extreme_constants(unsigned int bits)
{
	for (size_t i = 0; i < LB_MECHANISM_SETTINGS; i++) {
		const struct lb_setting *setting = &lb_mechanism_settings[i];

		lb_setting_set(&settings, LB_EM, setting,
			       bits >> i & 1 ? setting->max : setting->min);
	}
	settings.mechanisms[LB_EM].weight = 1000;
	settings.mechanisms[LB_EM].cycle_period_s = 0;
	settings.mechanisms[LB_EM].ambient_mc = LB_TEMP_MIN_MC;
	settings.voltage_exponent_ppm = 2 * LB_PPM;
	rebuild();
}

static void check_saturation(double temp_c)
{
	static const u32 rising_khz[] = { 1, LB_QUAL_FREQ_MIN_KHZ, QUAL_KHZ, U32_MAX };
	struct lb_sample sample = sample_of(1, temp_c, 1, 0, 1);
	u64 last = 0;

	for (size_t i = 0; i < ARRAY_SIZE(rising_khz); i++) {
		sample.point.freq_khz = rising_khz[i];
		lb_account_charge(&account, &config, &sample);
		assert_in_range(account.rates[LB_POOLED], last, LB_RATE_MAX + LB_ONE);
		last = account.rates[LB_POOLED];
	}
}

TEST(rates_saturate_and_never_wrap)
{
	for (unsigned int bits = 0; bits < 1U << LB_MECHANISM_SETTINGS; bits += 37) {
		new_core(LB_MODEL_EM, bits & 1 ? 0 : 150);
		lb_qual_set(&account.qual,
			    bits & 2 ? LB_QUAL_FREQ_MIN_KHZ : LB_QUAL_FREQ_MAX_KHZ, 0);
		set_extreme_constants(bits);
		check_saturation(-50);
		check_saturation(150);
	}
	new_core(LB_MODEL_RAMP, 26);
	charge(1, 150, 5, 2, 1);
	assert_int_equal(account.rates[LB_TDDB], LB_RATE_MAX);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_model_matches_doubles_from_minus_50_to_150_c),
		cmocka_unit_test(reference_table),
		cmocka_unit_test(datasheet_matches_the_vendors_multipliers),
		cmocka_unit_test(promise_6_the_default_qualification_point_has_rate_1),
		cmocka_unit_test(promise_7_only_a_plausible_qualified_voltage_counts),
		cmocka_unit_test(rates_saturate_and_never_wrap),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
