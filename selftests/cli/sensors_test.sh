#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What the doctor says of sensors, and that doing as it says works.
# shellcheck source=selftests/cli/mock_sensors.sh
. "$(dirname "$0")/mock_sensors.sh"
# shellcheck source=selftests/guest/remedy.sh
. "$(dirname "$0")/../guest/remedy.sh"

# says VERDICT: the doctor's findings on sensors with that verdict, and their remedies.
says()
{
	{ lifebank doctor --json || [ $? = 1 ]; } | jq -r --arg verdict "$1" '.findings[] |
		select(.verdict == $verdict and (.check == "sensor" or .check == "hwmon")) |
		.message, .remedies[]'
}

# Each test starts the daemon itself, on what the remedy has configured.
systemctl()
{
	[[ $* == @(enable --now|reload-or-restart)' lifebank' ]] || fail "unexpected: systemctl $*"
	configure "$(cat root/etc/lifebank.conf 2> /dev/null)"
	rm -f root/etc/lifebank.conf
}

# intel CORE_MC PACKAGE_MC: one core that the module reads itself, and coretemp's view of it.
intel()
{
	machine 1
	mock_libsensors
	mock_set interval_ms=10
	mock_core 0 sensor=intel
	mock_hwmon 0 coretemp platform/coretemp.0 "Package id 0=$2" "Core 0=$1"
}

test_only_what_works_is_offered_and_the_likeliest_first()
{
	local n offers

	machine 2
	mock_libsensors
	mock_blind 1
	mock_core 1 sensor=none
	says problem | grep -q sensors-detect

	for n in 0 1 2 3 4 5 6 7; do
		mock_hwmon $n nvme "pci/0000:0$n:00.0" Composite=30000
	done
	mock_hwmon 8 nct6775 platform/nct6775.656 AUXTIN0=-128000 $'CPU\e[2J=43000'
	mock_zone 0 acpitz 41000
	mock_zone 1 acpitz 42000
	mock_zone 2 acpitz ''
	mock_zone 3 iwlwifi_1 44000
	mapfile -t offers < <(says problem | grep 'sensor = ')
	equal ${#offers[@]} 3
	lifebank doctor > out || true
	grep -qF 'CPU\x1b[2J' out

	follow sensor 'sensor = '
	feeds - 43000
	follow sensor '42.0 C'
	once
	is cpu1/lifebank/sensor 'zone:acpitz#1'
}

test_a_sensor_on_no_physical_scale_is_offered_with_a_warning()
{
	machine 1
	mock_libsensors
	mock_blind 0
	mock_core 0 sensor=none
	mock_hwmon 0 k10temp pci/0000:00:18.3 temp1=1500
	follow sensor '1.5 C on a scale of its own'
	feeds 1500
}

test_a_zone_that_may_be_the_boards_gives_way()
{
	machine 1
	mock_libsensors
	mock_zone 0 acpitz 60000
	says ok | grep -q 'zone:acpitz, the only usable zone'
	mock_hwmon 0 coretemp platform/coretemp.0 'Core 0=61000'
	says problem | grep -q 'may measure the board'

	mock_files root/etc $'lifebank.conf=[cpus all]\nsensor = zone:acpitz'
	equal "$(says problem)" ''
	follow sensor 'sensor = hwmon'
	feeds 61000

	# The module answers "auto" with its own choice.
	mock_core 0 sensor=zone:acpitz
	follow sensor 'enable --now'
	rm ledger
	start
	mock_core 0 sensor=zone:acpitz
	eventually fed 61000
	stop TERM
}

test_a_failing_zone_is_not_offered_as_its_own_remedy()
{
	machine 1
	mock_blind 0
	mock_core 0 sensor=zone:cpu-thermal
	mock_zone 0 cpu-thermal ''
	mock_zone 1 soc-thermal 50000
	follow sensor 'sensor = '
	once
	is cpu0/lifebank/sensor zone:soc-thermal
}

test_it_says_when_it_takes_the_hottest()
{
	mock_machine 3
	mock_zone 0 cpu0-thermal 50000
	mock_zone 1 cpu1-thermal 60000
	mock_core 0 sensor=zone:cpu1-thermal
	says ok | grep -q 'CPU 0: .* the hottest of zone:cpu0-thermal and 1 more'
}

test_healthy_intel_cores_idle_loaded_or_offset()
{
	intel 50000 60000
	equal "$(says problem)" ''
	mock_core 0 temp_mc=75000 busy_ppm=0
	equal "$(says problem)" ''
	mock_core 0 temp_mc=72000 busy_ppm=1000000 temp_offset_mc=20000
	says ok | grep -q 'within 5 C'
	mock_unprivileged
	says note | grep -q 'Only root'
}

test_healthy_amd_whatever_the_driver_shows()
{
	machine 1
	mock_libsensors
	mock_set interval_ms=10
	mock_core 0 sensor=amd temp_mc=40000
	says note | grep -q 'load coretemp or k10temp'
	mock_hwmon 0 k10temp pci/0000:00:18.3 Tctl=51000
	equal "$(says problem)$(says note)" ''
	mock_hwmon 0 k10temp pci/0000:00:18.3 Tctl=39000 Tccd1=149800
	equal "$(says problem)" ''
	says note | grep -q 'Tccd1 is too far from its Tctl'
}

test_a_real_difference_blames_neither_side()
{
	intel 81000 83000
	says problem | grep -q '60.0 C where coretemp@coretemp.0/Core 0 reads 81.0 C. Either may be'
	follow hwmon 'sensor = '
	feeds 81000
	equal "$(says problem)" ''
}

run_tests "$@"
