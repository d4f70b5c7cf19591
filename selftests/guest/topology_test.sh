#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: mock
# cpus: 32,sockets=2,cores=8,threads=2
# zones: 16
# kernels: 6.12
# append: isolcpus=30,31 nohz_full=30,31
#
# A two-socket server with SMT, whose last core is isolated.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

siblings()
{
	echo "$(< "$CPU/cpu$1/topology/thread_siblings_list")"
}

test_each_physical_core_has_exactly_one_account()
{
	local cpu

	equal "$(sort -u $CPU/cpu*/topology/physical_package_id | wc -l)" 2
	for ((cpu = 0; cpu < CPUS; cpu += 2)); do
		set_temp $((50 + cpu)) $cpu
	done
	lifebank_load
	wait_for is 31 temp_mc 80000
	equal "$(sort -u $CPU/cpu*/lifebank/core_cpus_list | wc -l)" 16
	for ((cpu = 0; cpu < CPUS; cpu++)); do
		is $cpu core_cpus_list "$(siblings $cpu)"
		is $cpu temp_mc $((50 + cpu / 2 * 2))000
	done
	equal "$(lifebank status | grep -c '^[0-9]*[-,].*banking')" 16
}

test_siblings_are_charged_once_and_capped_together()
{
	! is_debug_kernel || skip "this kernel keeps these CPUs online, even without lifebank"
	set_temp 90 18
	lifebank_load policy=dtm
	load 18 100
	saturate 19
	wait_for wears_at 18 1000000 0.1%

	# One thread keeps the core busy, and the account stays when the other goes.
	load 18 0
	echo 0 > $CPU/cpu18/online
	advances 18 age_ns
	wait_for wears_at 18 1000000 0.1%
	is 19 core_cpus_list 18-19
	echo 1 > $CPU/cpu18/online

	put enforce all
	set_temp 140 18
	wait_for runs_at 18 '== 1200000'
	wait_for runs_at 19 '== 1200000'
	runs_at 2 '== 3600000'
}

# Waking it for each sample would add 300.
test_promise_8_an_isolated_core_is_charged_and_not_woken()
{
	local without with

	mock driver=setpolicy
	echo 0 > $MOCK/cpu31/stuck_khz
	set_temp 90 31
	load 31 100
	sleep 1
	without=$(interrupts_during 3 31)
	lifebank_load interval_ms=10 enforce=all policy=s_drm target_life_days=1000
	sleep 1
	with=$(interrupts_during 3 31)
	note "a busy isolated core's interrupts in 3 s: $without without the module, $with with it"
	holds "$with <= $without + 30"
	wait_for wears_at 31 1000000 1%
}

# Such a CPU has no tick, so the governor hears of it only from other CPUs.
test_the_governor_serves_an_isolated_core()
{
	mock driver=fast
	lifebank_load policy=dtm
	echo lifebank > $CPU/cpu31/cpufreq/scaling_governor
	load 31 10
	wait_for runs_at 31 '== 1200000'
	load 31 100
	wait_for runs_at 31 '== 3600000'
	set_temp 140 31
	wait_for runs_at 31 '== 1200000'
}

run_tests "$@"
