#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The resume-latency request, as the kernel's own tracepoints see it.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

TRACING=/sys/kernel/tracing

watch_requests()
{
	trap 'echo > $TRACING/set_event' EXIT
	echo > $TRACING/trace
	printf 'dev_pm_qos_%s_request\n' add update remove > $TRACING/set_event
}

# requested add|update|remove CPU [VALUE]
requested()
{
	grep -q "dev_pm_qos_$1_request: device=cpu$2 type=.*RESUME_LATENCY new_value=${3:-}" \
		$TRACING/trace
}

# One swing from the ambient to the qualification temperature and back costs a cycle's period.
overspend()
{
	local temp_mc

	for temp_mc in 25000 90000 25000; do
		put "$1" feed_temp_mc $temp_mc
		wait_for is "$1" temp_mc $temp_mc
	done
}

guard()
{
	lifebank_load model=full feed_timeout_ms=600000 "$@"
	watch_requests
}

test_request_appears_and_lifts_when_the_budget_recovers()
{
	guard sleep_guard=1 mechanisms/tc/cycle_period_s=600
	overspend 1
	wait_for is 1 sleep_guarded 1
	requested add 1 20
	is 0 sleep_guarded 0
	put sleep_latency_us 7
	wait_for requested update 1 7
	! requested remove 1 || fail "released while overspent"

	put target_life_days 37
	wait_for is 1 sleep_guarded 0
	requested remove 1
}

test_request_lifts_at_unload()
{
	guard sleep_guard=1
	overspend 1
	wait_for requested add 1 20
	rmmod cpufreq_lifebank
	requested remove 1
}

test_guard_is_opt_in()
{
	guard
	overspend 1
	has 1 age_tc_ns "> $(get 1 counted_ns)"
	! requested add 1 || fail "a request without sleep_guard"
	put sleep_guard 1
	wait_for requested add 1 20
	put sleep_guard 0
	wait_for requested remove 1
}

run_tests "$@"
