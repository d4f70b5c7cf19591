#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# cpus: 1
# clock: real
#
# Suspend to RAM, which needs the real clock. So nothing here assumes that the
# guest gets any share of the host: each bound comes from its own clocks.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

# The monotonic clock, which stands still in a suspend.
awake_ns()
{
	awk '$1 == "now" { print $3; exit }' /proc/timer_list
}

sampled_ns()
{
	echo $(($(get 0 counted_ns) + $(get 0 blind_ns)))
}

test_promise_5_suspended_time_neither_earns_nor_spends()
{
	local from_ns before_ns after_ns

	lifebank_load
	from_ns=$(awake_ns)
	before_ns=$(sampled_ns)
	suspend_machine
	advances 0 counted_ns
	after_ns=$(sampled_ns)
	# The first read may be two intervals stale.
	holds "$after_ns - $before_ns < $(awake_ns) - $from_ns + 2e8"
	# Both grow, so the smaller is read first.
	holds "$(get 0 balance_ns) < $(get 0 counted_ns)"
}

test_a_suspend_while_throttled_leaves_no_cap_behind()
{
	suspends_while_throttled
}

run_tests "$@"
