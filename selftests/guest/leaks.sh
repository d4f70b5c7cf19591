#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The last script of every boot on a kernel with kmemleak, once the tests before
# it have unloaded the module.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

KMEMLEAK=/sys/kernel/debug/kmemleak

# A block is reported once it is 5 s old and two scans have found it unchanged.
test_no_memory_leaked()
{
	local report

	sleep 5
	echo scan > $KMEMLEAK
	echo scan > $KMEMLEAK
	report=$(< $KMEMLEAK)
	[ -z "$report" ] || fail "$report"
}

# Lockdep turns itself off after a report, and when its tables are full.
test_lockdep_watched_to_the_end()
{
	grep -q 'debug_locks: *1' /proc/lockdep_stats
}

ONLY='' run_tests "$@"
