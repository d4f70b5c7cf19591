#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: epyc
# cpus: 4,sockets=2
# zones: 2
# kernels: 6.12
#
# The machines that are shaped like real ones, without lifebank: the tests of boost trust them.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

# The values are those of a real EPYC 9354's listing.
test_epyc_hides_turbo_in_its_highest_pstate()
{
	equal "$(cpufreq 1 scaling_driver)" acpi-cpufreq
	equal "$(cpufreq 1 scaling_available_frequencies)" '3250000 2300000 1500000 '
	equal "$(cpufreq 1 cpuinfo_max_freq)" 3799072
	linux_before 6 1 || equal "$(cpufreq 1 scaling_max_freq)" 3250000
	equal "$(cpufreq 1 cpuinfo_cur_freq)" 3250000
	wait_for runs_at 1 '== 3800000'
	set_boost 0
	wait_for runs_at 1 '== 3250000'
	set_boost 1
	echo 2300000 > $CPU/cpu1/cpufreq/scaling_max_freq
	wait_for runs_at 1 '== 2300000'
	runs_at 0 '== 3800000'
}

# Half of the 60 K is a core's own, and half goes by the mean of its socket.
test_epyc_cores_heat_their_socket_alone()
{
	board set tau_s 0.1
	taskset -c 1 board play 1000 100
	near "$(board get peak_c 1)" 90 0.5
	near "$(board get peak_c 0)" 60 0.5
	near "$(board get boost_s 1)" 1 2%
	equal "$(board get peak_c 2)" 45
}

test_epyc_counters_show_the_turbo()
{
	lifebank_load
	load 1 100
	wait_for has 1 freq_khz '> 3790000'
	set_boost 0
	wait_for has 1 freq_khz '/ 10000 == 324 || REPLY / 10000 == 325'
}

test_mock_switches_move_the_top()
{
	local driver

	rmmod acpi_cpufreq
	for driver in intel_pstate intel_cpufreq amd-pstate-epp amd-pstate; do
		mock driver=$driver turbo=0
		governor performance
		boost_is 0 1
		equal "$(cpufreq 1 cpuinfo_max_freq)" 3000000
		set_boost 1
		equal "$(cpufreq 1 cpuinfo_max_freq)" 3600000
		wait_for grep -qx 3600000 $MOCK/cpu1/khz
		set_boost 0
		wait_for grep -qx 3000000 $MOCK/cpu1/khz
	done
	mock overdrive=1 clock=2
	governor performance
	equal "$(cpufreq 2 freqdomain_cpus) $(< $MOCK/cpu2/khz)" '2 3 3000000'
	echo 1200000 > $CPU/cpu2/cpufreq/scaling_max_freq
	set_boost 1
	wait_for grep -qx 3600000 $MOCK/cpu2/khz
	rmmod lifebank_mock
}

run_tests "$@"
