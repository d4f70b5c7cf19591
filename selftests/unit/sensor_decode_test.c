// SPDX-License-Identifier: GPL-2.0
/* Register values worked out by hand from coretemp and k10temp. */
#include "../../drivers/cpufreq/lifebank/sensors/x86_decode.h"
#include "test.h"

TEST(intel_temperature)
{
	/* TjMax 100 with an activation offset, which does not move the reading; 58 under it. */
	assert_int_equal(lb_intel_temp_mc(0x05640000, 0x883a0808), 42000);
	assert_int_equal(lb_intel_temp_mc(0x00690a00, 0x88000003), 105000);
	assert_int_equal(lb_intel_temp_mc(0x006e0000, 0x88820000), -20000);
	assert_int_equal(lb_intel_temp_mc(0, 0x883a0000), LB_NO_TEMP);
	assert_true(lb_intel_status_valid(0x883a0808));
	assert_false(lb_intel_status_valid(0x087f0000));
}

/* Whether the core moved with its die by 10 K or not at all, the estimate is within 5 K. */
TEST(intel_sleeping_core)
{
	assert_int_equal(lb_intel_asleep_mc(60000, 70000, 70000), 60000);
	assert_int_equal(lb_intel_asleep_mc(60000, 70000, 80000), 65000);
	assert_int_equal(lb_intel_asleep_mc(60000, 70000, 60000), 55000);
	/* The hottest core stopped work, and the die cooled. */
	assert_int_equal(lb_intel_asleep_mc(90000, 90000, 40000), 40000);
	/* Another did: the gap of 40 K does not outlast it. */
	assert_int_equal(lb_intel_asleep_mc(55000, 95000, 40000), 35000);
}

TEST(intel_voltage)
{
	assert_int_equal(lb_intel_decode_uv(0x0000280000002200), 1250000);
	assert_int_equal(lb_intel_decode_uv(0xffff180000002200), 750000);
	assert_int_equal(lb_intel_decode_uv(0x0000000000002200), 0);
	assert_int_equal(lb_intel_decode_uv(U64_MAX), 0);
}

TEST(delivered_frequency)
{
	assert_int_equal(lb_delivered_khz(3000, 2000, 2400000), 3600000);
	assert_int_equal(lb_delivered_khz(3ULL << 60, 4ULL << 60, 2400000), 1800000);
	assert_int_equal(lb_delivered_khz(1, 0, 2400000), 0);
	assert_int_equal(lb_delivered_khz(U64_MAX, 1, 2400000), 0);
}

TEST(amd_tctl)
{
	assert_int_equal(lb_amd_tctl_mc(0x2d200fef, 0), 45125);
	assert_int_equal(lb_amd_tctl_mc(0x5e280fef, 0), 45125);
	assert_int_equal(lb_amd_tctl_mc(0x5e230fef, 0), 45125);
	assert_int_equal(lb_amd_tctl_mc(0x5e220fef, 0), 94125);
	assert_int_equal(lb_amd_tctl_mc(0x09080000, 0), -40000);
	assert_int_equal(lb_amd_tctl_mc(0x48000fef, 27000), 45000);
	assert_int_equal(lb_amd_tctl_mc(0, 0), LB_NO_TEMP);
	assert_int_equal(lb_amd_tctl_mc(U32_MAX, 0), LB_NO_TEMP);
}

TEST(amd_offsets)
{
	assert_int_equal(lb_amd_tctl_offset_mc(0x17, "AMD Ryzen 7 2700X Eight-Core"), 10000);
	assert_int_equal(lb_amd_tctl_offset_mc(0x17, "AMD Ryzen 7 1800X Eight-Core"), 20000);
	assert_int_equal(lb_amd_tctl_offset_mc(0x17, "AMD Ryzen Threadripper 2990WX"), 27000);
	assert_int_equal(lb_amd_tctl_offset_mc(0x17, "AMD Ryzen 7 2700 Eight-Core"), 0);
	assert_int_equal(lb_amd_tctl_offset_mc(0x19, "AMD EPYC 9354 32-Core Processor"), 0);
}

TEST(amd_dies)
{
	assert_int_equal(lb_amd_tccd_mc(0x00000b42), 55250);
	assert_int_equal(lb_amd_tccd_mc(0x00000342), LB_NO_TEMP);
	assert_int_equal(lb_amd_tccd_mc(U32_MAX), LB_NO_TEMP);
	assert_int_equal(lb_amd_dies(0x17, 0x31).address, 0x59954);
	assert_int_equal(lb_amd_dies(0x19, 0x11).address, 0x59b00);
	assert_int_equal(lb_amd_dies(0x19, 0x11).count, 12);
	assert_int_equal(lb_amd_dies(0x19, 0x61).address, 0x59b08);
	assert_int_equal(lb_amd_dies(0x18, 0x01).count, 4);
	assert_int_equal(lb_amd_dies(0x1a, 0x02).address, 0x599f0);
	assert_int_equal(lb_amd_dies(0x1a, 0x11).count, 16);
	assert_int_equal(lb_amd_dies(0x1a, 0x24).count, 0);
	assert_int_equal(lb_amd_dies(0x1a, 0x44).address, 0x59b08);
	assert_int_equal(lb_amd_dies(0x1a, 0x44).count, 8);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(intel_temperature),
		cmocka_unit_test(intel_sleeping_core),
		cmocka_unit_test(intel_voltage),
		cmocka_unit_test(delivered_frequency),
		cmocka_unit_test(amd_tctl),
		cmocka_unit_test(amd_offsets),
		cmocka_unit_test(amd_dies),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
