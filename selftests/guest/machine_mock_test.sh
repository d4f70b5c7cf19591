#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: mock
# cpus: 4
# zones: 4
# kernels: 6.12
# files: selftests/machine
#
# The tests for a real machine, on hardware that misbehaves.
# shellcheck source=selftests/guest/machine.sh
. "$(dirname "$0")/machine.sh"

# faulty MILLIDEGREES: what the one zone reads once there is work.
faulty()
{
	mock zones=1
	governor performance
	ZONES=1 lifebank_load
	work_is "echo $1 > $MOCK/zone0/temp_mc" "sleep \$1" \
		"echo \$((\$(cat $MOCK/cpu1/khz) * \$1))"
}

test_a_stuck_sensor_fails_and_by_default_nothing_is_moved()
{
	local switches

	faulty 45000
	switches=$(< $MOCK/cpu1/switches)
	equal "$(examine)" '....sssss 0'
	equal "$(< $MOCK/cpu1/switches)" "$switches"
	equal "$(examine --load)" '....F...s 1'
}

test_a_cap_that_is_ignored_fails()
{
	faulty 60000
	echo 3600000 > $MOCK/cpu1/stuck_khz
	equal "$(examine --load)" '......FFs 1'
}

# With their own load, which must not outlive them.
test_an_interruption_puts_the_limit_back()
{
	local before pid

	faulty 45000
	before=$(settings)
	work_is "grep -qs . $CPU/cpu1/lifebank/user_max_khz || exec sleep 2" \
		"echo \$\$ > $PWD/worker" "exec $TOP/selftests/machine/spin.sh 100"
	holds "$("$TOP/selftests/machine/spin.sh" 1) > 0"
	LIFEBANK_LOAD=1 "$MACHINE_TEST" > tap &
	pid=$!
	wait_for test -s worker
	kill -TERM $pid
	! wait $pid || fail "an interrupted run passed"
	wait_for settings_are "$before"
	has_no 1 user_max_khz
	wait_for test ! -d "/proc/$(< worker)"
}

run_tests "$@"
