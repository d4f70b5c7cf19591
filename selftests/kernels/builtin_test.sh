#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: acpi
#
# For the kernel that has lifebank built in as its default governor.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/../guest/lib.sh"

test_the_default_governor_counts_and_caps()
{
	equal "$(grep -c lifebank /proc/modules)" 0
	has 1 counted_ns '> 0'
	# The harness has chosen another governor, and a new policy gets the default again.
	rmmod acpi_cpufreq
	modprobe acpi-cpufreq
	equal "$(cpufreq 1 scaling_governor)" lifebank

	set_temp 90
	put policy monitor
	saturate 1
	wait_for wears_at 1 1000000 1%
	put policy dtm
	set_temp 140
	wait_for runs_at 1 '== 1200000'
	lifebank status | grep -E 'capped|in_debt'
	# Jumps made by hand teach it a late sensor, and so caution. A new interval starts afresh.
	put interval_ms 50
	set_temp 50
	wait_for runs_at 1 '== 3600000'
}

run_tests "$@"
