#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: acpi
# cpus: 4
# zones: 4
# kmods: selftests/native/kmod
#
# The Intel and AMD sources, on the made-up registers of selftests/native/kmod.
# shellcheck source=selftests/guest/native.sh
. "$(dirname "$0")/native.sh"

test_intel_cores_read_their_own_sensors()
{
	local cpu

	intel
	for cpu in 0 1 2 3; do
		load $cpu 100
		wait_for is $cpu temp_mc $((61000 + 1000 * cpu))
		is $cpu sensor intel
		load $cpu 0
	done
}

test_intel_idle_core_stays_near_its_own_sensor_and_is_not_polled()
{
	local before after i

	taskset -p 1 $BASHPID
	intel
	load 0 100
	for ((i = 0; i < 30; i++)); do
		((i != 15)) || load 3 100
		((i != 18)) || load 3 0
		is 3 temp_mc 64000
		sleep 0.1
	done
	# Each process that ends gives RCU work, which may wake any CPU. So start none.
	sleep 1
	IFS=, read -ra before < $REGISTERS/polls
	sleep 3
	IFS=, read -ra after < $REGISTERS/polls
	note "polls in 3 s: $((after[0] - before[0])) busy, $((after[3] - before[3])) idle"
	holds "${after[0]} - ${before[0]} > 2 * (${after[3]} - ${before[3]})"
	is 3 blind_ns 0

	echo 3 > $REGISTERS/asleep
	status 88 > $REGISTERS/package_status
	wait_for is 3 temp_mc 68000
}

test_intel_dies_of_one_package_have_a_register_each()
{
	taskset -p 1 $BASHPID
	intel die_of=0,0,1,1 "package_status=$(status 80 70)"
	load 0 100
	load 2 100
	advances 3 counted_ns 500
	echo 1 > $REGISTERS/asleep
	# Die 0 heats, and only its sleeping core follows.
	status 98 70 > $REGISTERS/package_status
	wait_for is 1 temp_mc 71000
	advances 3 counted_ns 500
	is 3 temp_mc 64000
}

test_intel_socket_that_sleeps_for_minutes_goes_on_earning()
{
	local balance_ns

	taskset -p 1 $BASHPID
	intel die_of=0,0,1,1 "package_status=$(status 80 70)"
	put interval_ms 1000
	echo 2 > $REGISTERS/asleep
	echo 3 > $REGISTERS/asleep
	sleep 65
	balance_ns=$(get 3 balance_ns)
	sleep 5
	has 3 balance_ns "> $balance_ns"
}

test_intel_invalid_reading_blinds_only_its_core()
{
	intel
	load 1 100
	load 2 100
	echo "$(status 61),$((40 << 16)),$(status 63 64)" > $REGISTERS/status
	wait_for is 1 state blind
	wait_for is 2 temp_mc 63000
	status 61 55 63 64 > $REGISTERS/status
	wait_for is 1 temp_mc 55000
}

test_intel_without_tjmax_is_not_used()
{
	intel target=0
	is 0 sensor none
	! put 0 sensor intel || fail "a source that is absent was accepted"
}

# 0x2000 is one volt. At 1.0 V against 1.1 V the datasheet's rate is exp(-1).
test_promise_7_voltage_needs_to_be_plausible_and_qualified()
{
	intel perf_status=$((0x2000 << 32))
	put model datasheet
	put qual_temp_mc 61000
	load 0 100
	wait_for is 0 temp_mc 61000
	wait_for is 0 voltage_uv 1000000
	is 0 voltage_source estimated
	wait_for is 0 rate_ppm 1000000

	put 0 qual_voltage_uv 1100000
	wait_for is 0 voltage_source measured
	wait_for has 0 rate_ppm '/ 100 == 3678'

	echo 1 > $REGISTERS/perf_status
	wait_for is 0 voltage_source estimated
	wait_for is 0 rate_ppm 1000000
}

test_counters_give_the_delivered_frequency()
{
	intel khz=2500000,4000000,1,1
	load 0 100
	load 1 100
	wait_for is 0 freq_khz 2500000
	# Turbo beyond the top is warranted, until the user qualifies the core.
	wait_for is 1 freq_khz 3600000
	put 1 qual_freq_khz 3000000
	wait_for is 1 freq_khz 4000000
}

test_counters_show_a_cap_that_is_ignored()
{
	intel khz=3600000,3600000,3600000,3600000
	put qual_temp_mc 40000
	put policy dtm
	put enforce all
	load 0 100
	wait_for is 0 state cap_ignored
	is 0 freq_khz 3600000
}

test_counters_show_that_firmware_holds_the_core_down()
{
	intel khz=1200000,1,1,1
	load 0 100
	wait_for is 0 limited_by hardware
}

# Tctl counts eighths of a degree from bit 21, and bit 19 moves it down by 49 C.
test_amd_nodes_read_tctl_less_its_offset()
{
	native vendor=amd family=23 model=1 'name=AMD Ryzen Threadripper 1950X' \
		tctl=$((87 * 8 << 21)),$(((97 + 49) * 8 << 21 | 1 << 19))
	is 0 sensor amd
	wait_for is 1 temp_mc 60000
	is 2 temp_mc 70000

	echo 0,$((97 * 8 << 21)) > $REGISTERS/tctl
	wait_for is 0 state blind
	is 3 temp_mc 70000
}

test_amd_takes_the_hottest_die_though_numbers_skip()
{
	local die=$((1 << 11))

	native vendor=amd family=25 model=17 tccd_address=$((0x59b00)) \
		tctl=$((50 * 8 << 21)),$((51 * 8 << 21)) \
		tccd=$((die | (55 + 49) * 8)),0,0xffffffff,0,0,0,0,0,0,0,$((die | (66 + 49) * 8))
	wait_for is 0 temp_mc 66000
	is 2 temp_mc 51000
}

test_amd_zen_5_has_sixteen_dies()
{
	native vendor=amd family=26 model=2 tccd_address=$((0x599f0)) \
		tctl=$((50 * 8 << 21)),$((51 * 8 << 21)) \
		tccd=0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,$((1 << 11 | (58 + 49) * 8))
	wait_for has 0 counted_ns '> 0'
	is 0 temp_mc 58000
}

test_amd_die_far_from_tctl_is_not_believed()
{
	native vendor=amd family=25 model=17 tccd_address=$((0x59b00)) \
		tctl=$((39 * 8 << 21)),$((51 * 8 << 21)) \
		tccd=$((1 << 11 | 1590)),$((1 << 11 | (41 + 49) * 8))
	wait_for has 0 counted_ns '> 0'
	is 0 temp_mc 41000
}

run_tests "$@"
