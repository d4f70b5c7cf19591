#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: mock
# cpus: 4
# zones: 4
#
# Every kind of cpufreq driver and policy, and what happens to them in the field.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

hot_and_capped()
{
	set_temp 140 "$1"
	wait_for runs_at "$1" '== 1200000'
}

test_setpolicy_driver_is_capped_by_enforce_all()
{
	mock driver=setpolicy
	equal "$(cpufreq 1 scaling_available_governors)" 'performance powersave'
	set_temp 140 1
	lifebank_load
	advances 1 counted_ns
	is 1 enforced 0
	runs_at 1 '== 3600000'

	put enforce all
	hot_and_capped 1
	wait_for is 1 freq_khz 1200000
	runs_at 2 '== 3600000'
	rmmod cpufreq_lifebank
	wait_for runs_at 1 '== 3600000'
}

test_a_shared_policy_takes_its_lowest_cap()
{
	mock share=2
	governor performance
	lifebank_load policy=dtm enforce=all
	hot_and_capped 3
	runs_at 2 '== 1200000'
	is 2 cap_khz 3600000
	is 2 limited_by lifebank
	runs_at 1 '== 3600000'

	# A core that is offline has no say.
	echo 0 > $CPU/cpu3/online
	wait_for runs_at 2 '== 3600000'
}

test_big_and_little_cores_have_their_own_qualification_points()
{
	local cpu

	mock share=2 little=2
	governor performance
	set_temp 90
	lifebank_load
	is 1 qual_freq_khz 2000000
	is 2 qual_freq_khz 3600000
	is 1 cap_khz 2000000
	for cpu in 1 2; do
		saturate $cpu
		wait_for wears_at $cpu 1000000 0.1%
	done
	put 1 qual_freq_khz 1500000
	is 0 qual_freq_khz 2000000
	put 1 qual_freq_khz 0
	is 1 qual_freq_khz 2000000
}

test_an_offline_cpu_keeps_its_account()
{
	local sums

	lifebank_load policy=dtm
	governor lifebank
	load 2 100
	hot_and_capped 2
	load 2 0
	echo 0 > $CPU/cpu2/online
	linux_before 5 19 || [[ $(cat $CPU/cpu2/cpufreq/scaling_max_freq 2>&1) == *busy ]]
	is 2 state offline
	is 2 rate_ppm 0
	sums=$(cat $CPU/cpu2/lifebank/{age,balance,counted,blind}_ns)
	advances 3 counted_ns 2000
	equal "$(cat $CPU/cpu2/lifebank/{age,balance,counted,blind}_ns)" "$sums"
	lifebank status | grep offline

	echo 1 > $CPU/cpu2/online
	has 2 age_ns ">= ${sums%%$'\n'*}"
	has 2 counted_ns "< $(get 3 counted_ns) - 1900000000"
	load 2 100
	wait_for is 2 cap_khz 1200000
	wait_for runs_at 2 '== 1200000'
	put policy monitor
	wait_for runs_at 2 '== 3600000'
}

test_a_cpu_offline_at_load_joins_later()
{
	echo 0 > $CPU/cpu3/online
	modprobe cpufreq_lifebank
	is 3 state offline
	is 3 age_ns 0
	refuses 3 qual_freq_khz 2000000 'No such device'
	lifebank status > /dev/null

	echo 1 > $CPU/cpu3/online
	governor performance
	put 3 sensor 'zone:mock#3'
	put enforce all
	hot_and_capped 3
}

# The sampler starts on CPU 0, which x86 keeps online and other machines do not.
test_sampling_goes_on_with_every_other_cpu_offline()
{
	local cpu

	lifebank_load policy=dtm enforce=all
	for cpu in 0 1 2; do
		[ ! -e $CPU/cpu$cpu/online ] || echo 0 > $CPU/cpu$cpu/online
	done
	hot_and_capped 3
}

test_accounts_outlive_driver_switches()
{
	local driver age_ns=0

	lifebank_load policy=dtm enforce=all
	governor lifebank
	for driver in setpolicy fast target; do
		mock driver=none
		wait_for is 1 cap_khz 0
		advances 1 counted_ns

		mock driver=$driver
		governor performance
		hot_and_capped 1
		runs_at 2 '== 3600000'
		wait_for has 1 age_ns "> $age_ns + 1000000000"
		age_ns=$(get 1 age_ns)
	done
}

test_firmware_that_holds_the_frequency_down_is_named()
{
	mock driver=setpolicy
	lifebank_load enforce=all
	load 1 100
	advances 1 counted_ns
	is 1 limited_by none
	echo 1200000 > $MOCK/cpu1/stuck_khz
	wait_for is 1 limited_by hardware
	lifebank status | grep -iE 'hardware|firmware'
	echo -1 > $MOCK/cpu1/stuck_khz
	wait_for is 1 limited_by none
}

test_another_daemon_is_not_fought()
{
	lifebank_load
	governor lifebank
	echo performance > $CPU/cpu1/cpufreq/scaling_governor
	echo 2200000 > $CPU/cpu1/cpufreq/scaling_max_freq
	set_temp 140
	advances 1 counted_ns 3000
	equal "$(cpufreq 1 scaling_governor)" performance
	runs_at 1 '== 2200000'
	is 1 freq_khz 2200000
	is 1 limited_by other
	is 1 enforced 0
	is 2 enforced 1
}

test_a_core_that_reports_no_frequency_is_still_charged()
{
	mock driver=setpolicy
	echo 0 > $MOCK/cpu1/stuck_khz
	set_temp 90
	lifebank_load
	saturate 1
	wait_for wears_at 1 1000000 0.1%
}

# This one takes the other CPUs off line, which suspend_test.sh cannot.
test_a_suspend_of_several_cpus_leaves_no_cap_behind()
{
	suspends_while_throttled
}

run_tests "$@"
