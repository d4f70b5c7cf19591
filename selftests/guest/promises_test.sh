#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: mock
# cpus: 4
# zones: 4
#
# The promises of the design, on hardware that holds still. Those that need a
# closed loop, a suspend or isolated cores are in other files, named alike:
# `scripts/guest.sh -t promise` runs them all.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

test_promise_1_state_says_when_the_lowest_frequency_overspends()
{
	set_temp 125 1
	lifebank_load policy=s_drm
	governor lifebank
	load 1 100
	wait_for is 1 state overspending
	wait_for runs_at 1 '== 1200000'
	is 2 state banking
}

test_promise_1_state_says_when_the_cap_is_ignored()
{
	mock driver=setpolicy
	echo 3600000 > $MOCK/cpu1/stuck_khz
	set_temp 100 1 2
	lifebank_load policy=dtm enforce=all model=em qual_temp_mc=95000
	load 1 100
	load 2 100
	wait_for is 1 state cap_ignored
	has 1 cap_khz '< 3600000'
	[ "$(get 2 state)" != cap_ignored ]

	# Charged as delivered: at full speed, the rate is 1 at the qualification temperature.
	is 1 freq_khz 3600000
	put qual_temp_mc 100000
	advances 1 counted_ns
	wait_for wears_at 1 1000000 1%
}

# Under monitor, two seconds at 150 C cost a quarter of an hour.
test_promise_2_a_debt_does_not_pin_the_core()
{
	local policy debt_ns

	set_temp 150 1
	lifebank_load policy=monitor model=em qual_temp_mc=70000
	load 1 100
	wait_for has 1 balance_ns '< -900000000000'
	set_temp 60 1
	wait_for is 1 temp_mc 60000
	# That drop may have passed for a steep die. A new interval restarts the learning.
	put interval_ms 50
	governor lifebank
	for policy in s_drm p_drm auto; do
		debt_ns=$(get 1 debt_ns)
		put policy $policy
		advances 1 counted_ns 2000
		is 1 state in_debt
		wait_for runs_at 1 '== 3600000'
		has 1 debt_ns "< $debt_ns"
	done
}

test_promise_3_the_users_maximum_stays_in_force()
{
	echo 2000000 > $CPU/cpu1/cpufreq/scaling_max_freq
	lifebank_load policy=s_drm
	governor lifebank
	load 1 100
	advances 1 balance_ns 1000
	is 1 cap_khz 3600000
	is 1 limited_by other
	wait_for runs_at 1 '== 2000000'

	# It is still there once a lower cap of ours has come and gone.
	set_temp 140 1
	wait_for runs_at 1 '== 1200000'
	is 1 limited_by lifebank
	lifebank_unload
	wait_for runs_at 1 '== 2000000'
}

test_promise_3_the_ceiling_holds_under_every_banking_policy()
{
	local policy

	set_temp 100 1
	load 1 100
	for policy in s_drm p_drm auto; do
		lifebank_load policy=$policy target_life_days=100
		governor lifebank
		advances 1 balance_ns 50000
		wait_for runs_at 1 '== 3600000'
		put max_temp_mc 92000
		wait_for runs_at 1 '== 1200000'
		lifebank_unload
	done
}

test_promise_4_loading_changes_no_frequency()
{
	local switches

	set_temp 140
	load 1 100
	switches=$(cat $MOCK/cpu*/switches)
	lifebank_load
	advances 1 counted_ns 2000
	is 1 enforced 0
	is 1 cap_khz 3600000
	runs_at 1 '== 3600000'
	equal "$(cat $MOCK/cpu*/switches)" "$switches"
}

capped()
{
	wait_for runs_at 1 '== 1200000'
	is 1 enforced 1
}

lifted()
{
	wait_for runs_at 1 '== 3600000'
	equal "$(cpufreq 1 scaling_max_freq)" 3600000
}

test_promise_4_caps_start_and_lift()
{
	set_temp 140
	load 1 100
	lifebank_load

	governor lifebank
	capped
	put policy monitor
	lifted
	put policy dtm
	capped
	governor performance
	lifted

	put enforce all
	capped
	put enforce governor
	lifted
	put enforce all
	capped
	rmmod cpufreq_lifebank
	lifted
}

test_promise_5_blind_time_neither_earns_nor_spends()
{
	local temp sums

	lifebank_load
	for temp in -51 151; do
		set_temp $temp 1
		wait_for is 1 state blind
		sums=$(cat $CPU/cpu1/lifebank/{balance,age,counted}_ns)
		advances 1 blind_ns
		equal "$(cat $CPU/cpu1/lifebank/{balance,age,counted}_ns)" "$sums"
		is 1 rate_ppm 0
		has_no 1 temp_mc

		# One degree nearer is believed.
		set_temp $((temp - temp / ${temp#-})) 1
		advances 1 counted_ns
	done
}

test_promise_5_a_blind_core_is_held_to_its_qualification_frequency()
{
	lifebank_load
	governor lifebank
	load 1 100
	advances 1 balance_ns 1000
	wait_for runs_at 1 '== 3600000'
	put 1 qual_freq_khz 2500000
	set_temp 200 1
	wait_for is 1 state blind
	wait_for runs_at 1 '== 2500000'
	is 1 cap_khz 2500000
}

test_promise_5_a_stale_reading_is_blind()
{
	lifebank_load feed_timeout_ms=2000
	put 1 sensor auto
	put 1 feed_temp_mc 71000
	wait_for is 1 temp_mc 71000
	is 1 sensor feed
	wait_for is 1 state blind
	put 1 feed_temp_mc 72000
	wait_for is 1 temp_mc 72000
	put feed_timeout_ms 600000
	put 1 feed_temp_mc none
	wait_for is 1 state blind
	put 1 sensor 'zone:mock#1'
	wait_for is 1 temp_mc 45000
}

test_promise_5_time_unloaded_neither_earns_nor_spends()
{
	local counted_ns before_us

	lifebank_load
	advances 1 counted_ns 1000
	dd if=$CPU/cpu1/lifebank/record of=record bs=8k count=1
	counted_ns=$(get 1 counted_ns)
	lifebank_unload
	sleep 30

	before_us=${EPOCHREALTIME/.}
	lifebank_load
	dd if=record of=$CPU/cpu1/lifebank/record bs=8k
	has 1 counted_ns '> 1000000000'
	has 1 counted_ns "< $counted_ns + (${EPOCHREALTIME/.} - $before_us + 1000000) * 1000"
	has 1 balance_ns "< $(get 1 counted_ns)"
}

test_promise_6_the_default_point_wears_at_one()
{
	mock driver=setpolicy
	set_temp 90
	lifebank_load
	is 1 qual_freq_khz 3600000
	saturate 1
	wait_for wears_at 1 1000000 0.1%

	# Turbo beyond the stock top costs no more, until the user qualifies the core.
	echo 4000000 > $MOCK/cpu1/stuck_khz
	advances 1 counted_ns
	wait_for wears_at 1 1000000 0.1%
	put model em
	put 1 qual_freq_khz 3600000
	advances 1 counted_ns
	wait_for wears_at 1 '1e6 * (40 / 36) ^ 1.42206' 0.1%
}

# half_speed_wears_at OPP_UV SOURCE VOLTAGE_RATIO
half_speed_wears_at()
{
	mock "opp_uv=$1"
	governor performance
	set_temp 90
	echo 1800000 > $CPU/cpu1/cpufreq/scaling_max_freq
	lifebank_load model=em
	saturate 1
	is 1 voltage_source "$2"
	wait_for wears_at 1 "1e6 * 0.5 * $3" 0.1%
	lifebank status | grep -qi "$2"
}

test_promise_7_a_plausible_voltage_is_used_while_the_qualified_one_is_known()
{
	half_speed_wears_at 1100000 measured 0.82
	is 1 qual_voltage_uv 1100000
	is 1 voltage_uv 902000
	put 1 qual_voltage_uv 0
	advances 1 counted_ns
	is 1 voltage_source estimated
	wait_for wears_at 1 '1e6 * 0.5 ^ 1.42206' 0.1%
}

test_promise_7_a_voltage_of_zero_is_estimated()
{
	half_speed_wears_at 0 estimated '0.5 ^ 0.42206'
	put 1 qual_voltage_uv 1100000
	advances 1 counted_ns
	is 1 voltage_source estimated
	has_no 1 voltage_uv
}

test_promise_7_an_implausible_voltage_is_estimated()
{
	half_speed_wears_at 12000000 estimated '0.5 ^ 0.42206'
}

# Waking CPU 3 for each sample would add 500.
test_promise_8_idle_cores_are_not_woken()
{
	local without with counted_ns

	taskset -pc 0 $BASHPID
	sleep 2
	without=$(interrupts_during 5 3)
	lifebank_load interval_ms=10
	governor lifebank
	sleep 2
	counted_ns=$(get 3 counted_ns)
	with=$(interrupts_during 5 3)
	note "an idle core's wake-ups in 5 s: $without without the module, $with with it"
	holds "$with <= $without + 100"
	has 3 counted_ns "> $counted_ns + 4900000000"
}

test_promise_8_a_read_is_at_most_two_intervals_stale()
{
	local round counted_ns blind_ns from_us now_us

	# A real-time task keeps the sampler from its CPU for most of each second.
	taskset -pc 1 $BASHPID
	lifebank_load
	taskset -c 0 chrt -f 1 board load 100 &
	put hot_phase_s 1
	counted_ns=$(get 3 counted_ns) blind_ns=$(get 3 blind_ns) from_us=${EPOCHREALTIME/.}
	for ((round = 0; round < 20; round++)); do
		sleep 0.13
		now_us=${EPOCHREALTIME/.}
		has 3 counted_ns ">= $counted_ns + ($now_us - $from_us - 200000) * 1000"
	done
	is 3 blind_ns "$blind_ns"
}

test_promise_9_status_calls_its_figures_an_estimate()
{
	lifebank_load
	lifebank status | grep "a model's estimate"
}

run_tests "$@"
