#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: mock
# binaries: build/debug/fail_nth
# timeout: 900
#
# Fail in turn each allocation that the module makes, or has the kernel make. A
# call is either refused and leaves nothing behind, or accepted, and then
# everything works.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/../guest/lib.sh"

MODULE=/lib/modules/$(uname -r)/cpufreq_lifebank.ko
GOVERNOR=$CPU/cpu0/cpufreq/scaling_governor

prepare()
{
	local faults=/sys/kernel/debug

	[ -e /proc/self/fail-nth ] || skip "this kernel has no fault injection"
	echo 0 | tee $faults/fail{slab,_page_alloc}/{verbose,ignore-gfp-wait} \
		$faults/fail_page_alloc/{ignore-gfp-highmem,min-order} > /dev/null
	# Only with a module's code on the stack: the loader's own failures are not
	# ours, and the tracing core answers some of them with a warning.
	echo 0xffffffffa0000000 | tee $faults/fail{slab,_page_alloc}/require-start > /dev/null
	echo 0xffffffffff000000 | tee $faults/fail{slab,_page_alloc}/require-end > /dev/null
	mock opp_uv=1100000
	governor performance
	set_temp 110
}

# The kernel itself reports some failed allocations, with a stack trace.
log_is_clean()
{
	dmesg -c > log
	! grep -qE 'BUG:|WARNING:|UBSAN:' log || fail "$(< log)"
}

# each_allocation CHECK TASK ARGUMENT...: run CHECK OUTCOME after each try.
each_allocation()
{
	local refused=0 outcome=''

	nth=0
	trap 'echo "that was with allocation $nth failing"' EXIT
	until [ "$outcome" = unreached ]; do
		nth=$((nth + 1))
		outcome=$(fail_nth "$2" $nth "${@:3}")
		[ "$outcome" != refused ] || refused=$((refused + 1))
		"$1" "$outcome"
		log_is_clean
	done
	trap - EXIT
	note "$((nth - 1)) allocations failed in turn: $refused refused, the rest survived"
	((refused > 0)) || fail "no failure reached the module"
}

counts_and_caps()
{
	local cpu

	put policy dtm
	for ((cpu = 0; cpu < CPUS; cpu++)); do
		wait_for has $cpu counted_ns '> 0'
		wait_for runs_at $cpu '< 3600000'
	done
}

check_load()
{
	local left cpu

	if [ "$1" != refused ]; then
		put enforce all
		counts_and_caps
		rmmod cpufreq_lifebank
		for ((cpu = 0; cpu < CPUS; cpu++)); do
			wait_for runs_at $cpu '== 3600000'
		done
	fi
	for left in /sys/module/cpufreq_lifebank "$LB" "$CPU"/cpu*/lifebank; do
		[ ! -e "$left" ] || fail "$left was left behind"
	done
	! grep lifebank "${GOVERNOR%_*}_available_governors" "$CPU/hotplug/states" \
		/sys/class/thermal/thermal_zone*/type || fail "that was left behind"
}

check_selection()
{
	local want=lifebank enforced=1

	[ "$1" != refused ] || want=performance enforced=0
	equal "$(< "$GOVERNOR")" $want
	wait_for is 0 enforced $enforced
	echo performance > "$GOVERNOR"
	equal "$(< /sys/module/cpufreq_lifebank/refcnt)" 0
}

test_load()
{
	prepare
	each_allocation check_load self "$MODULE"
}

# The accounts are allocated by each CPU's hotplug thread.
test_load_on_each_cpu()
{
	local cpu thread

	prepare
	for ((cpu = 0; cpu < CPUS; cpu++)); do
		thread=$(grep -lsx "cpuhp/$cpu" /proc/[0-9]*/comm) || [ -n "$thread" ]
		each_allocation check_load "${thread//[^0-9]/}" "$MODULE"
	done
}

test_selecting_the_governor()
{
	prepare
	lifebank_load policy=dtm
	each_allocation check_selection self "$GOVERNOR" lifebank
}

run_tests "$@"
