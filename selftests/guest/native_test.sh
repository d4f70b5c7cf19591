#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: acpi
# cpus: 4
# zones: 4
# kmods: selftests/native/kmod
#
# The Intel and AMD sources, on the made-up registers of selftests/native/kmod.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

REGISTERS=/sys/module/lifebank_native/parameters

native()
{
	modprobe lifebank_native "$@"
}

# status CELSIUS...: IA32_THERM_STATUS, valid, for a TjMax of 100 C.
status()
{
	local celsius values=()

	for celsius; do
		values+=($((1 << 31 | (100 - celsius) << 16)))
	done
	(IFS=,; echo "${values[*]}")
}

intel()
{
	native target=$((100 << 16)) "package_status=$(status 80)" \
		"status=$(status 61 62 63 64)" "$@"
}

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

test_intel_idle_core_borrows_the_package_and_is_not_polled()
{
	local before after counted

	taskset -p 1 $BASHPID
	intel
	load 0 100
	wait_for is 3 temp_mc 80000
	IFS=, read -ra before < $REGISTERS/polls
	counted=$(get 3 counted_ns)
	wait_for has 3 counted_ns "> $counted + 5000000000"
	IFS=, read -ra after < $REGISTERS/polls
	note "polls in 5 s: $((after[0] - before[0])) busy, $((after[3] - before[3])) idle"
	holds "${after[0]} - ${before[0]} > 2 * (${after[3]} - ${before[3]})"
	is 3 blind_ns 0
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

run_tests "$@"
