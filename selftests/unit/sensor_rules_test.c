// SPDX-License-Identifier: GPL-2.0
/* The rules for thermal zones, on boards as their device trees describe them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <lifebank/sensor_rules.h>

#include "test.h"

#define MOST 26

/*
 * @cpus has a digit for each: its cluster, whose top rises with the digit. @zones are
 * TYPE[:CLUSTERS COOLED]. Gives for each CPU its zones as letters, a for the first.
 */
static const char *choices(const char *cpus, const char *zones, bool partial)
{
	static char answer[1024];
	struct lb_survey survey = { .nr_cpus = strlen(cpus), .partial = partial };
	struct lb_probe probes[MOST] = {};
	struct lb_site sites[MOST] = {};
	char *text = strdup(zones), *rest = text, *cooled, *at = answer;
	int count = 0;

	for (int cpu = 0; cpus[cpu]; cpu++) {
		sites[cpu] = (struct lb_site){
			.next = survey.sites, .cpu = cpu, .top_khz = 1000000 + cpus[cpu],
			.clock = (int)(strchr(cpus, cpus[cpu]) - cpus),
		};
		survey.sites = &sites[cpu];
	}
	for (; (cooled = strsep(&rest, " ")); count++) {
		probes[count] = (struct lb_probe){ .next = survey.probes, .name = strsep(&cooled, ":") };
		for (; cooled && *cooled; cooled++)
			probes[count].cooled |= lb_clock_bit((int)(strchr(cpus, *cooled) - cpus));
		survey.probes = &probes[count];
	}
	lb_survey_study(&survey);

	for (int cpu = 0; cpus[cpu]; cpu++) {
		enum lb_fit best = LB_FIT_SOC;
		char *start = at;

		for (int i = 0; i < count; i++) {
			enum lb_fit fit = lb_probe_fit(&survey, &probes[i], &sites[cpu]);

			if (fit > best) {
				best = fit;
				at = start;
			}
			if (fit == best)
				*at++ = (char)('a' + i);
		}
		*at++ = cpus[cpu + 1] ? ' ' : '\0';
	}
	free(text);
	return answer;
}

#define BOARD(cpus, zones, want) assert_string_equal(choices(cpus, zones, false), want)

TEST(cooling_devices_place_a_zone)
{
	/* i.MX8QM, RK3588, and an Exynos whose names say nothing. */
	BOARD("000011", "cpu0-thermal:0 cpu1-thermal:1 gpu0-thermal", "a a a a b b");
	BOARD("00001122", "package-thermal bigcore0-thermal:1 bigcore2-thermal:2 littlecore-thermal:0",
	      "d d d d b b c c");
	BOARD("0011", "atlas0-thermal:1 apollo-thermal:0", "b b a a");
	/* R-Car H3, and a chip whose one sensor slows only its big cores. */
	BOARD("0011", "sensor1-thermal sensor2-thermal sensor3-thermal:01", "c c c c");
	BOARD("0011", "cpu-thermal:1", "a a a a");
}

TEST(what_only_slows_the_cpus_does_not_measure_them)
{
	BOARD("0011", "skin-thermal:1 gpu-thermal:1 bigcpu-reg-thermal:1 cpu-thermal:01", "d d d d");
	BOARD("00", "battery-thermal:0 iwlwifi_1 acpitz", " ");
}

TEST(a_number_is_a_cpus_only_if_every_cpu_has_one)
{
	BOARD("0011", "cpu0-thermal:0 cpu1-thermal:0 cpu2-top:1 cpu2-bottom:1 cpu3-top:1 cluster0",
	      "a b cd e");
	/* As on SC7180, which has two numbers for each big core. */
	BOARD("0011", "cpu0:0 cpu1:0 cpu2:1 cpu3:1 cpu4:1 cpu5:1", "ab ab cdef cdef");
	/* Snapdragon X, and then MSM8916, whose numbers are a range of CPUs. */
	BOARD("001122", "cpu0-0-top cpu0-1-top cpu1-0-top cpu1-1-top cpu2-0-top cpuss0-top",
	      "ab ab cd cd e e");
	BOARD("0000", "cpu0-1-thermal:0 cpu2-3-thermal:0", "ab ab ab ab");
	BOARD("0000", "cpu0-thermal cpu1-thermal cpu99999999999", "abc abc abc abc");
}

TEST(big_and_little_go_by_speed)
{
	/* Vendors' kernels for RK3588, where only the SoC's zone has cooling devices, and A523. */
	BOARD("00001122", "soc-thermal:012 bigcore0-thermal bigcore1-thermal littlecore-thermal",
	      "d d d d b b c c");
	BOARD("1100", "cpul_thermal_zone cpub_thermal_zone", "b b a a");
	BOARD("001122", "LITTLE BIG", "a a b b b b");
	assert_string_equal(choices("1122", "bigcore0 bigcore1 littlecore", true), "abc abc abc abc");
}

TEST(a_set_speaks_through_its_hottest_unless_one_has_failed)
{
	struct lb_probe cool = {}, hot = {}, silent = {};

	lb_probe_take(&cool, 40000);
	lb_probe_take(&hot, 60000);
	lb_probe_take(&silent, LB_NO_TEMP);
	assert_true(lb_probe_prevails(&hot, &cool));
	assert_false(lb_probe_prevails(&silent, &cool));
	assert_true(lb_probe_prevails(&cool, &silent));
	lb_probe_take(&cool, -19296);
	assert_int_equal(cool.temp_mc, LB_NO_TEMP);
	assert_true(lb_probe_prevails(&cool, &hot));
	lb_probe_take(&cool, -19296);
	assert_int_equal(cool.temp_mc, -19296);
}

TEST(types_of_cooling_devices)
{
	assert_int_equal(lb_cooled_cpu("cpufreq-cpu12"), 12);
	assert_int_equal(lb_cooled_cpu("thermal-cpufreq-1"), LB_ANY_CPU);
	assert_int_equal(lb_cooled_cpu("Processor"), LB_NO_CPU);
	assert_int_equal(lb_cooled_cpu("devfreq-fb000000.gpu"), LB_NO_CPU);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(cooling_devices_place_a_zone),
		cmocka_unit_test(what_only_slows_the_cpus_does_not_measure_them),
		cmocka_unit_test(a_number_is_a_cpus_only_if_every_cpu_has_one),
		cmocka_unit_test(big_and_little_go_by_speed),
		cmocka_unit_test(a_set_speaks_through_its_hottest_unless_one_has_failed),
		cmocka_unit_test(types_of_cooling_devices),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
