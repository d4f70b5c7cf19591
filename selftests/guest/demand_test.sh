#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: acpi
# modules: cpufreq_ondemand
#
# The governor on stock acpi-cpufreq, under a load that takes longer at a lower frequency.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

# serves PERCENT KHZ: all the work is done, at about that frequency.
serves()
{
	local work_s busy_s elapsed_s

	load 1 "$1"
	sleep 0.5
	board restart
	sleep 3
	read -r work_s busy_s elapsed_s < <(board get work_s,busy_s,elapsed_s 1)
	note "$1% with $(get headroom_percent)% headroom: $(calc %.0f "3600 * $work_s / $busy_s") MHz"
	near "$work_s / $elapsed_s" "$1 / 100" 3%
	holds "3600000 * $work_s / $busy_s >= 0.9 * $2"
	unless_debug holds "3600000 * $work_s / $busy_s <= 1.1 * $2"
}

test_frequency_is_demand_plus_headroom()
{
	needs_exact_idle_time
	lifebank_load policy=monitor
	governor lifebank
	taskset -pc 0 $BASHPID
	# A frequency that lags by most of the governor's window makes the governor hunt.
	board set tick_ms 1.3
	serves 10 1200000
	serves 40 1800000
	serves 60 2700000
	put headroom_percent 100
	serves 40 2880000
}

# Print the milliseconds of work that each of sixty bursts loses while the governor reacts.
lost_per_burst()
{
	local bursts=()

	governor "$1"
	while [ ${#bursts[@]} -lt 120 ]; do
		bursts+=(5 100)
	done
	board restart
	# No multiple of a tick, so that bursts start at every point of a governor's period.
	taskset -c 1 board play 100.7 "${bursts[@]}"
	calc %.1f "(60 * 0.1007 * 1.05 - $(board get work_s 1)) / 60 * 1000"
}

test_a_burst_is_met_as_promptly_as_by_ondemand()
{
	local ours theirs

	lifebank_load policy=monitor
	taskset -pc 0 $BASHPID
	theirs=$(lost_per_burst ondemand)
	ours=$(lost_per_burst lifebank)
	note "work lost in a burst: $ours ms, and $theirs ms under ondemand"
	# The board times a change only to its tick, so two runs can differ by this much.
	holds "$ours <= $theirs + 1.5"
}

run_tests "$@"
