#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: rk3588j
# cpus: 4,sockets=2
# zones: 2
# kernels: 6.1-arm64
#
# The Arm board itself, without lifebank: the tests of boost trust it.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

test_stock_driver_offers_overdrive_as_boost()
{
	equal "$(cpufreq 4 scaling_driver) $(cpufreq 4 related_cpus)" 'cpufreq-dt 4 5'
	equal "$(cpufreq 4 scaling_boost_frequencies)" '2016000 '
	boost_is 0
	wait_for runs_at 5 '== 1608000'
	runs_at 3 '== 1296000'
	set_boost 1
	# Linux 6.1 does not tell the governor, since the cooling device was already at that limit.
	governor schedutil
	governor performance
	wait_for runs_at 5 '== 2016000'
	wait_for runs_at 3 '== 1704000'
}

# Half of the 35 K is a core's own, and half goes by the mean of all eight.
test_each_cluster_has_a_zone_and_heats_the_others()
{
	local zone=/sys/class/thermal/thermal_zone

	board set tau_s 0.1
	load 5 100
	sleep 1
	equal "$(< ${zone}1/type)" bigcore0-thermal
	near "$(< ${zone}1/temp)" 64700 300
	near "$(< ${zone}2/temp)" 47200 300
}

run_tests "$@"
