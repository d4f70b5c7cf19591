#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: mock
# cpus: 4
# zones: 4
#
# Thermal zones: how one is found, and how they fail in the field.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

EIO=5 ENODATA=61

test_the_only_zone_serves_every_core_with_its_own_activity()
{
	mock zones=1
	governor performance
	echo 90000 > $MOCK/zone0/temp_mc
	echo 1800000 > $CPU/cpu2/cpufreq/scaling_max_freq
	taskset -pc 0 $BASHPID
	ZONES=1 lifebank_load model=em
	load 1 100
	load 2 100
	advances 3 counted_ns 1000
	equal "$(sort -u $CPU/cpu?/lifebank/sensor)" zone:mock
	wait_for wears_at 1 1000000 1%
	wait_for wears_at 2 '1e6 * 0.5 ^ 1.42206' 1%
	wait_for has 3 rate_ppm '< 100000'
}

test_a_zone_that_never_reads_does_not_count_as_a_choice()
{
	mock zones=2 types=broken,board
	echo $EIO > $MOCK/zone0/error
	ZONES=1 lifebank_load
	is 1 sensor zone:board
}

test_one_of_many_zones_must_be_named()
{
	mock zones=64
	echo 63000 > $MOCK/zone63/temp_mc
	modprobe cpufreq_lifebank
	advances 1 blind_ns
	is 1 sensor none
	is 1 counted_ns 0
	refuses 1 sensor zone:mock 'Invalid argument'
	put 1 sensor 'zone:mock#63'
	wait_for is 1 temp_mc 63000
	is 2 state blind
}

test_zones_named_for_cpus_need_no_configuration()
{
	local cpu

	mock zones=5 types=gpu-thermal,cpu3-thermal,cpu2-thermal,cpu1-thermal,cpu0-thermal
	for cpu in 0 1 2 3; do
		echo 5${cpu}000 > $MOCK/zone$((4 - cpu))/temp_mc
	done
	ZONES=1 lifebank_load
	for cpu in 0 1 2 3; do
		is $cpu temp_mc 5${cpu}000
	done
}

# heat CELSIUS...: by zone.
heat()
{
	local zone=0 celsius

	for celsius; do
		echo "${celsius}000" > $MOCK/zone$zone/temp_mc
		zone=$((zone + 1))
	done
}

# reads CELSIUS...: by CPU.
reads()
{
	local cpu=0 celsius

	for celsius; do
		is $((cpu++)) temp_mc "${celsius}000"
	done
}

# The numbers are crossed, so that only the cooling devices can give this answer. The
# recorder has the same rules, and its own way to the facts.
test_zones_are_placed_by_their_cooling_devices()
{
	mock zones=0
	modprobe cpufreq_lifebank
	mock share=2 zones=4 types=cpu0-thermal,cpu1-thermal,skin-thermal,soc-thermal cools=3,0,0
	heat 50 60 70 80
	wait_for reads 60 60 50 50
	lifebank log --duration 0.1 - > rows
	equal "$(cut -s -d, -f3 rows | xargs)" 'temp_c 60.0 60.0 50.0 50.0'

	echo 0 > $MOCK/zone0/present
	wait_for is 2 state blind
	is 2 sensor zone:cpu0-thermal
	reads 60 60
	echo 1 > $MOCK/zone0/present
	wait_for reads 60 60 50 50
}

test_numbers_that_count_clusters_and_else_the_hottest()
{
	mock share=2 zones=3 types=cpu0-0-top-thermal,cpu1-0-top-thermal,cpu1-1-top-thermal
	heat 50 60 62
	ZONES=1 lifebank_load
	wait_for reads 50 50 62 62
	echo 0 > $CPU/cpu3/online
	wait_for reads 62 62 62

	# The one that fails may be the hottest.
	echo $EIO > $MOCK/zone1/error
	wait_for is 0 state blind
	is 0 sensor zone:cpu1-0-top-thermal
}

test_big_and_little_clusters_take_their_own()
{
	mock share=2 little=2 zones=3 types=soc-thermal,bigcore0-thermal,littlecore-thermal
	heat 70 60 50
	ZONES=1 lifebank_load
	wait_for reads 50 50 60 60
}

test_an_offset_corrects_a_reading_and_outlasts_a_change_of_sensor()
{
	mock zones=1
	ZONES=1 lifebank_load
	put 1 temp_offset_mc -7000
	refuses 1 temp_offset_mc 50001 'out of range'
	put 1 sensor auto
	wait_for reads 45 38 45
	put 1 temp_offset_mc 20000
	heat 140
	wait_for reads 140 150
	heat 151
	put 1 temp_offset_mc -20000
	wait_for is 1 state blind
}

# The last is what programs that take it for unsigned show as 4294948 C.
test_one_absurd_reading_is_one_blind_sample()
{
	local glitch_mc blind_ns

	lifebank_load
	for glitch_mc in 4294948 2147483647 -274000 -19296; do
		advances 1 counted_ns
		blind_ns=$(get 1 blind_ns)
		echo $glitch_mc > $MOCK/zone1/glitch_mc
		wait_for has 1 blind_ns "> $blind_ns"
		advances 1 counted_ns
		has 1 blind_ns "< $blind_ns + 200000000"
		has 1 age_ns "< $(get 1 counted_ns) / 10"
		has 1 balance_ns '> 0'
	done
}

test_a_failing_zone_is_blind_and_recovers()
{
	local error balance_ns

	lifebank_load
	for error in $EIO $ENODATA; do
		echo "$error" > $MOCK/zone1/error
		wait_for is 1 state blind
		balance_ns=$(get 1 balance_ns)
		advances 1 blind_ns 3000
		is 1 balance_ns "$balance_ns"
		has_no 1 temp_mc
		echo 0 > $MOCK/zone1/error
		wait_for is 1 temp_mc 45000
	done
}

test_a_dead_zone_blinds_only_its_core()
{
	echo $EIO > $MOCK/zone2/error
	lifebank_load
	advances 2 blind_ns
	equal "$(cat $CPU/cpu?/lifebank/state | xargs)" 'banking banking blind banking'
	lifebank status > shown
	equal "$(grep -c '^[0-3]  .*banking' shown)" 3
	grep blind shown
}

test_a_zone_is_bound_by_identity_not_by_number()
{
	mock zones=2 types=left,right
	echo 61000 > $MOCK/zone0/temp_mc
	modprobe cpufreq_lifebank
	put 1 sensor zone:left
	wait_for is 1 temp_mc 61000

	# The other zone is no substitute, even once it has the first one's number.
	echo 0 > $MOCK/zone0/present
	echo 0 > $MOCK/zone1/present
	echo 1 > $MOCK/zone1/present
	equal "$(< /sys/class/thermal/thermal_zone0/type)" right
	advances 1 blind_ns 2000
	is 1 state blind
	echo 1 > $MOCK/zone0/present
	wait_for is 1 temp_mc 61000
}

test_a_zone_that_appears_late_is_found()
{
	mock zones=0
	modprobe cpufreq_lifebank
	advances 1 blind_ns
	mock zones=1
	wait_for is 1 temp_mc 45000
}

run_tests "$@"
