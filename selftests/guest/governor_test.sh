#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: mock
# cpus: 4
# zones: 4
#
# The governor, and the tracepoints.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

test_cpupower_autoloads_the_module()
{
	[ ! -d $LB ]
	cpupower frequency-set -g lifebank
	equal "$(sort -u $CPU/cpu?/cpufreq/scaling_governor)" lifebank
	wait_for is 3 enforced 1
	rmmod cpufreq_lifebank 2> /dev/null && fail "unloaded while selected"
	[ -d $LB ]
}

# settles_at CPU KHZ. Emulated CPUs take turns, so while wait_for starts a process
# the others stand still, and look saturated. Let that pass, and start no other.
settles_at()
{
	local khz

	sleep 0.3
	read -r khz < "$MOCK/cpu$1/khz"
	equal "$khz" "$2"
}

# follows_demand DRIVER COUNTER: and changes frequency in the way that COUNTER counts.
follows_demand()
{
	local before

	needs_exact_idle_time
	mock "driver=$1"
	lifebank_load policy=monitor
	governor lifebank
	taskset -pc 0 $BASHPID
	before=$(< "$MOCK/cpu2/$2")
	load 2 10
	wait_for settles_at 2 1200000
	load 2 100
	wait_for settles_at 2 3600000
	load 2 10
	wait_for settles_at 2 1200000
	holds "$(< "$MOCK/cpu2/$2") >= $before + 2"
}

test_follows_demand_with_a_driver_that_sleeps()
{
	follows_demand target switches
	equal "$(< $MOCK/cpu2/fast_switches)" 0
}

test_follows_demand_with_fast_switching()
{
	[[ $HOSTTYPE != arm ]] || skip 'the delay loop of 32-bit Arm bars fast switching'
	follows_demand fast fast_switches
}

test_a_shared_policy_follows_its_busiest_cpu()
{
	needs_exact_idle_time
	mock driver=fast share=2
	lifebank_load policy=monitor
	governor lifebank
	taskset -pc 0 $BASHPID
	load 2 10
	wait_for settles_at 2 1200000
	load 3 100
	wait_for settles_at 2 3600000
	settles_at 2 3600000
}

test_tracepoints_show_the_sample_and_the_controllers_terms()
{
	local events=/sys/kernel/tracing/events/lifebank/enable

	set_temp 90 2
	lifebank_load policy=p_drm hot_phase_s=100 target_life_days=1826
	governor lifebank
	saturate 2
	advances 2 counted_ns 1000
	echo 1 > $events
	advances 2 counted_ns
	echo 0 > $events
	# The two events are not switched at one instant, so take the last whole pair.
	grep ' cpu=2 ' /sys/kernel/tracing/trace |
		awk '/_control:/ && last ~ /_sample:/ { pair = last RS $0 } { last = $0 }
			END { print pair }' > trace

	eval "$(sed -n 's/.*lifebank_sample: //p' trace)"
	# shellcheck disable=SC2154 # the trace names these
	{
		equal "$temp_mc $freq_khz $cap_khz" '90000 3600000 3600000'
		near "$age_ns" "$(get 2 age_ns)" 2e9
		eval "$(sed -n 's/.*lifebank_control: //p' trace)"
		near "$rate_ppm" 1000000 1%
		equal "$income_ppm" 2000000
		near "$spendable_ns" "$balance_ns" 2e8
		holds "$spendable_ns > 1e9 && $reserve_ns >= 0 && $allowance_ppm >= 0"
	}
}

run_tests "$@"
