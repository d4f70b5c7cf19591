#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: mock
# cpus: 4
# zones: 4
# kmods: selftests/turbo/kmod
#
# What the module makes of each kind of boost, and of clocks that policies share, with no daemon.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

needs_x86()
{
	[ "$HOSTTYPE" = x86_64 ] || skip 'these registers are x86 ones'
}

# qualifies DRIVER KHZ PARAMETER...: at that frequency, with these registers, however the
# switch stood at load and wherever it goes. The mock's base is 3 GHz, and its top 3.6.
qualifies()
{
	local on

	needs_x86
	trap 'rmmod lifebank_turbo || true' EXIT
	for on in 0 1; do
		mock "driver=$1" turbo=$on
		modprobe lifebank_turbo "${@:3}"
		wait_for is 1 qual_freq_khz "$2"
		is 1 boost_kind turbo
		is 1 base_freq_khz 3000000
		is 1 boosting $on
		set_boost $((!on))
		wait_for is 1 boosting $((!on))
		is 1 qual_freq_khz "$2"
		is 1 limited_by none
		rmmod lifebank_turbo
	done
}

test_intel_turbo_is_stock_however_the_switch_stood()
{
	qualifies intel_pstate 3600000 hwp_capabilities=0x01081e24
	# Levels 38 and 46 of a hybrid's big core, whose level 27 is 2.1 GHz.
	qualifies intel_pstate 3600000 hwp_capabilities=0x0108262e nominal_mhz=2100 nominal_perf=27
	qualifies intel_cpufreq 3600000 platform_info=0x1e00 turbo_ratios=0x21222324
}

# The highest level, 231, is the core's rank. 3 GHz x 166 / 138 is 3.609 GHz.
test_amd_turbo_is_stock_however_the_switch_stood()
{
	qualifies amd-pstate-epp 3606445 vendor=2 nominal_mhz=3000 nominal_perf=138 \
		highest_perf=231 amd_numerator=166
}

test_registers_that_do_not_fit_the_driver_are_not_believed()
{
	needs_x86
	trap 'rmmod lifebank_turbo' EXIT
	mock driver=intel_pstate turbo=0
	modprobe lifebank_turbo hwp_capabilities=0x01081432
	wait_for is 1 qual_freq_khz 3000000
	has_no 1 base_freq_khz
	put boost bank
	put enforce all
	put 1 sensor 'zone:mock#1'
	wait_for is 1 boost_wanted on

	set_boost 1
	wait_for is 1 qual_freq_khz 3600000
	is 1 base_freq_khz 3000000
	set_boost 0
	wait_for is 1 cap_khz 3000000
	is 1 qual_freq_khz 3600000
}

test_overdrive_is_never_stock()
{
	local on

	for on in 0 1; do
		mock overdrive=1
		set_boost $on
		governor performance
		set_temp 90
		lifebank_load model=em
		equal "$(get 1 boost_kind) $(get 1 base_freq_khz)" 'overdrive 3000000'
		is 1 qual_freq_khz 3000000
		is 1 boost_wanted keep
		saturate 1
		# At 3.6 GHz: 1.2 x 1.2^0.42206.
		wait_for wears_at 1 $((on ? 1295990 : 1000000)) 0.1%
		has 1 boost_ns "$( ((on)) && echo '> 100000000' || echo '== 0')"
		load 1 0
		lifebank_unload
	done
}

test_a_held_switch_buys_nothing_once_the_caps_end()
{
	mock overdrive=1
	lifebank_load boost=bank model=em
	governor lifebank
	wait_for is 1 boost_wanted on
	refuses 1 boost_held 2 'out of range'
	put 1 boost_held 1
	set_boost 1
	load 1 100
	wait_for runs_at 1 '== 3600000'

	fetch boost_changes
	governor performance
	holds "$(get boost_changes) > $REPLY"
	is 1 boost_wanted keep
	wait_for runs_at 1 '== 3000000'
	runs_at 2 '== 3600000'

	# Unloading waits for the switch to be put back, and the cap stands meanwhile.
	rmmod cpufreq_lifebank &
	wait_for grep -q Unloading /proc/modules
	sleep 0.1
	refuses 2 boost_held 1 busy
	runs_at 1 '== 3000000'
	put 1 boost_held 0
	wait $!
	equal "$(dmesg | grep -c 'boost switch')" 0
}

test_the_users_own_maximum_shows_under_a_cap()
{
	set_temp 140 1
	lifebank_load policy=dtm enforce=all
	has_no 1 user_max_khz
	echo 2500000 > $CPU/cpu1/cpufreq/scaling_max_freq
	wait_for runs_at 1 '== 1200000'
	is 1 user_max_khz 2500000
}

# CPU 2 shares its clock with CPU 3, and goes idle while it asks for the top.
test_a_shared_clock_takes_its_lowest_cap()
{
	local other

	mock driver=fast clock=2
	taskset -pc 0 $BASHPID
	# A stray wake-up of CPU 2 can hide a stale request, so that case is repeated.
	for other in lifebank lifebank lifebank lifebank performance; do
		# Loaded afresh: a core that has seen the jump below lifts its cap slowly.
		set_temp 40
		lifebank_load policy=dtm
		governor lifebank
		echo $other > $CPU/cpu2/cpufreq/scaling_governor
		load 2 100
		load 3 100
		wait_for grep -qx 3600000 $CPU/cpu2/cpufreq/scaling_cur_freq
		load 2 0
		set_temp 140 3
		wait_for is 3 cap_khz 1200000
		sleep 0.2
		runs_at 3 '== 1200000'
		equal "$(cpufreq 2 scaling_max_freq) $(cpufreq 1 scaling_max_freq)" '1200000 3600000'
		load 3 0
		lifebank_unload
	done
}

run_tests "$@"
