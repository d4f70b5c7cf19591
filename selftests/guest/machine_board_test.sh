#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: epyc
# cpus: 4,sockets=2
# zones: 2
# kernels: 6.12
# files: selftests/machine
#
# The tests for a real machine, on a board where all is well.
# shellcheck source=selftests/guest/machine.sh
. "$(dirname "$0")/machine.sh"

test_they_pass_and_leave_all_as_it_was()
{
	local before

	equal "$(examine)" ' 4'
	lifebank_load
	board set tau_s 0.3
	trap 'rm /etc/lifebank.conf' EXIT
	printf '%s\n' '[cpus 1]' 'sensor = hwmon:acpitz/temp1' > /etc/lifebank.conf
	echo 2300000 > $CPU/cpu3/cpufreq/scaling_max_freq
	wait_for runs_at 3 '== 2300000'
	before=$(settings)
	hostname private-name
	# shellcheck disable=SC2016 # the script expands it
	work_is 'board restart' 'board play ${1}000 100' 'board get work_s 1'

	equal "$(examine --load)" '......... 0'
	wait_for settings_are "$before"
	grep -q '^# cpufreq: *acpi-cpufreq' tap
	equal "$(grep -c private-name tap)" 0
}

run_tests "$@"
