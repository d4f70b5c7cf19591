#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: acpi
#
# The board itself, without lifebank: every other test trusts it.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

ZONE=/sys/class/thermal/thermal_zone0

test_stock_driver_sets_the_frequency()
{
	equal "$(cpufreq 1 scaling_driver)" acpi-cpufreq
	wait_for runs_at 1 '== 3600000'
	cpupower -c 1 frequency-set -u 2000MHz
	wait_for runs_at 1 '== 2000000'
	runs_at 0 '== 3600000'
}

test_stock_zone_shows_the_hottest_core()
{
	equal "$(< $ZONE/temp)" 45000
	set_temp 77 1
	equal "$(< $ZONE/temp)" 77000
}

# One time constant towards 105 C leaves 60/e C to go.
test_load_heats_its_core()
{
	board set tau_s 4
	taskset -c 1 board play 4000 100
	near "$(board get peak_c 1)" 82.93 0.5
	near "$(board get work_s 1)" 4 2%
	equal "$(board get peak_c 0)" 45
}

test_wear_is_one_at_the_qualification_point()
{
	set_temp 90
	load 1 100
	sleep 0.5
	board restart
	sleep 2
	read -r age elapsed < <(board get age_s,elapsed_s 1)
	near "$age" "$elapsed" 1%
}

run_tests "$@"
