#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# clock: real
#
# Suspend, which needs the real clock. So nothing here assumes that the guest
# gets any share of the host: each bound comes from the guest's own clocks.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

# The monotonic clock, which stands still in a suspend.
awake_ns()
{
	awk '$1 == "now" { print $3; exit }' /proc/timer_list
}

sampled_ns()
{
	echo $(($(get 1 counted_ns) + $(get 1 blind_ns)))
}

test_promise_5_suspended_time_neither_earns_nor_spends()
{
	local from_ns before_ns after_ns

	lifebank_load
	from_ns=$(awake_ns)
	before_ns=$(sampled_ns)
	suspend_machine
	advances 1 counted_ns
	after_ns=$(sampled_ns)
	# The first read may be two intervals stale.
	holds "$after_ns - $before_ns < $(awake_ns) - $from_ns + 2e8"
	has 1 balance_ns "< $(get 1 counted_ns)"
}

test_a_suspend_while_throttled_leaves_no_cap_behind()
{
	set_temp 140
	lifebank_load policy=dtm
	governor lifebank
	load 1 100
	wait_for runs_at 1 '== 1200000'
	suspend_machine
	advances 1 counted_ns
	wait_for is 1 cap_khz 1200000
	wait_for runs_at 1 '== 1200000'
	put policy monitor
	wait_for runs_at 1 '== 3600000'
	lifebank_unload
	equal "$(sort -u $CPU/cpu?/cpufreq/scaling_max_freq)" 3600000
}

run_tests "$@"
