#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# lifebank level, on a machine made of plain files.
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/cli/mock.sh
. "$(dirname "$0")/mock.sh"

# machine CORES [THREADS]: with a cgroup named work, and balances that rise with the core.
machine()
{
	local core

	mock_machine "$@"
	for ((core = 0; core < $1; core++)); do
		mock_core $core "balance_ns=${core}000000000"
	done
	CGROUPS=$LIFEBANK_ROOT/sys/fs/cgroup
	mock_files "$CGROUPS" cgroup.controllers=cpuset \
		"cpuset.cpus.effective=$(< "$MOCK_CPU/online")"
	mock_files "$CGROUPS/work" cpuset.cpus= cpuset.cpus.partition=member
	trap 'jobs -p | xargs -r kill -KILL' EXIT
}

two_nodes()
{
	local nodes=$LIFEBANK_ROOT/sys/devices/system/node

	mock_files "$nodes" online=0,2
	mock_files "$nodes/node0" cpulist=0-3
	mock_files "$nodes/node2" cpulist=4-7
}

choice()
{
	lifebank level --cgroup work --dry-run --json "$@" | jq -r .cpus
}

start()
{
	env --default-signal "$LIFEBANK" level --cgroup work --period 0.1 --json "$@" \
		> moves 2> errors &
	job=$!
}

stop()
{
	kill "-${1:-TERM}" "$job"
	wait "$job"
}

crash()
{
	kill -KILL "$job"
	wait "$job" || true
}

eventually()
{
	local tries=1500

	until "$@"; do
		((--tries)) || fail "never: $* (moves: $(< moves); errors: $(< errors))"
		sleep 0.02
	done
}

runs_on()
{
	[ "$(cat "$CGROUPS/work/cpuset.cpus")" = "$1" ]
}

has_moved()
{
	[ "$(wc -l < moves)" -ge "$1" ]
}

# In one step, as the kernel's files change.
replace()
{
	echo "$2" > new
	mv new "$1"
}

test_takes_the_richest_cores_with_their_siblings()
{
	machine 4 2
	equal "$(choice --cores 1)" 3,7
	mock_core 0 balance_ns=9000000000
	mock_core 1 balance_ns=-9000000000
	equal "$(choice --cores 3)" 0,2-4,6-7
	runs_on ""
	[ ! -e "$LIFEBANK_ROOT/run" ]
}

test_passes_over_offline_isolated_and_blind_cores()
{
	machine 6 2
	mock_files "$MOCK_CPU" online=0-4,6-10
	equal "$(choice --cores 1)" 4,10
	mock_files "$MOCK_CPU" isolated=10 'nohz_full=(null)'
	equal "$(choice --cores 1)" 3,9
	mock_files "$MOCK_CPU" nohz_full=3
	equal "$(choice --cores 1)" 2,8
	mock_files "$CGROUPS" cpuset.cpus.isolated=8
	equal "$(choice --cores 1)" 1,7
	mock_blind 1
	equal "$(choice --cores 1)" 0,6
	mock_files "$MOCK_CPU" online=0-4,7-10
	equal "$(choice --cores 1)" 0
}

test_stays_inside_the_cgroups_own_set_and_its_parents()
{
	machine 8
	mock_files "$CGROUPS/work" cpuset.cpus=0-3
	equal "$(choice --cores 2)" 2-3
	equal "$(choice --cores 2 --cpus 1,4,6)" 4,6
	mock_files "$CGROUPS" cpuset.cpus.effective=0-2,4-5
	equal "$(choice --cores 2 --cpus 1,4,6)" 1,4
	refused 0 "only 3 of the 5 cores" level --cgroup work --cores 5 --dry-run
	refused 0 "no core is left to rotate to" level --cgroup work --cores 3 --dry-run
	refused 1 "none of its CPUs" level --cgroup work --cores 1 --cpus 7
	runs_on 0-3
}

test_keeps_to_the_node_that_has_the_memory()
{
	machine 8
	two_nodes
	mock_core 0 balance_ns=8000000000
	equal "$(choice --cores 2)" 6-7
	equal "$(choice --cores 2 --numa any)" 0,7
	equal "$(choice --cores 6)" 0,2-3,5-7
	refused 0 "see the setting numa" level --cgroup work --cores 4 --dry-run
	mock_files "$CGROUPS/work" $'memory.numa_stat=anon N0=8192 N2=4096\nfile N0=0 N2=99999'
	equal "$(choice --cores 2)" 0,3
	mock_files "$CGROUPS/work" cpuset.mems.effective=2
	equal "$(choice --cores 2)" 6-7
}

test_does_not_follow_the_balance_to_another_node()
{
	machine 8
	two_nodes
	start --cores 1
	eventually runs_on 7
	replace "$MOCK_CPU/cpu0/lifebank/balance_ns" 99000000000000
	replace "$MOCK_CPU/cpu5/lifebank/balance_ns" 9000000000
	eventually runs_on 5
	stop
	equal "$(jq -r .cpus moves | xargs)" "7 5"
}

test_round_robin_needs_no_module_and_misses_no_core()
{
	machine 4
	rm -r "$MOCK_CPU/lifebank" "$MOCK_CPU"/cpu?/lifebank
	refused 1 "modprobe" level --cgroup work --cores 1
	start --cores 1 --method round_robin
	eventually has_moved 5
	stop
	[[ "0 1 2 3 0 1 2 3" == *"$(jq -r .cpus moves | head -5 | xargs)"* ]]
	runs_on ""
}

test_leaves_a_core_that_goes_offline_before_the_period_ends()
{
	machine 4
	start --cores 1 --period 3600
	eventually runs_on 3
	replace "$MOCK_CPU/online" 0-2
	eventually runs_on 2
	stop
}

test_puts_the_set_back_however_it_is_stopped()
{
	local signal

	machine 4
	mock_files "$CGROUPS/work" cpuset.cpus=0,2-3
	for signal in TERM INT HUP; do
		start --cores 1
		eventually runs_on 3
		stop $signal
		runs_on 0,2-3
	done
	lifebank level --cgroup /sys/fs/cgroup/work/ --cores 1 --duration 0 > out
	grep -q "work runs on CPU 3" out
	runs_on 0,2-3
	equal "$(ls "$LIFEBANK_ROOT/run/lifebank/level")" ""
}

test_puts_the_set_back_after_a_crash()
{
	machine 4
	mock_files "$CGROUPS/work" cpuset.cpus=1-3
	start --cores 1
	eventually runs_on 3
	equal "$(lifebank level --restore --json | jq .restored)" 0
	refused 1 "another job" level --cgroup work --cores 1
	crash
	runs_on 3
	equal "$(lifebank level --restore --json | jq .restored)" 1
	runs_on 1-3

	start --cores 1
	eventually runs_on 3
	crash
	start --cores 2
	eventually runs_on 2-3
	stop
	runs_on 1-3
}

test_puts_the_set_back_after_a_crash_between_the_journal_and_the_move()
{
	machine 4
	mock_files "$CGROUPS/work" cpuset.cpus=3
	mock_files "$LIFEBANK_ROOT/run/lifebank/level" \
		"$(stat -c %i "$CGROUPS/work")="$'work\n1-3\n3\n2'
	lifebank level --restore
	runs_on 1-3
}

test_outlasts_a_hangup_under_nohup()
{
	machine 4
	nohup "$LIFEBANK" level --cgroup work --cores 1 --period 0.1 > moves 2> errors &
	job=$!
	eventually runs_on 3
	kill -HUP "$job"
	replace "$MOCK_CPU/cpu1/lifebank/balance_ns" 9000000000
	eventually runs_on 1
	stop
}

test_recovery_leaves_a_set_that_was_changed_since()
{
	machine 4
	start --cores 1
	eventually has_moved 1
	crash
	mock_files "$CGROUPS/work" cpuset.cpus=0-1
	echo junk > "$LIFEBANK_ROOT/run/lifebank/level/12"
	equal "$(lifebank level --restore)" "Nothing to put back."
	runs_on 0-1
	equal "$(ls "$LIFEBANK_ROOT/run/lifebank/level")" ""
}

test_a_set_written_by_another_becomes_the_pool()
{
	machine 4
	start --cores 1
	eventually has_moved 1
	replace "$CGROUPS/work/cpuset.cpus" 0-1
	eventually runs_on 1
	stop
	runs_on 0-1
}

test_waits_for_a_cgroup_that_is_made_again()
{
	machine 4
	start --cores 1
	eventually has_moved 1
	mv "$CGROUPS/work" gone
	eventually grep -q "no such cgroup" errors
	mock_files next cpuset.cpus=0-2
	mv next "$CGROUPS/work"
	eventually runs_on 2
	stop
	runs_on 0-2
	equal "$(grep -c "no such cgroup" errors)" 1
}

test_gives_the_set_back_when_the_module_goes()
{
	machine 4
	start --cores 1
	eventually runs_on 3
	mv "$MOCK_CPU/lifebank" unloaded
	eventually runs_on ""
	mv unloaded "$MOCK_CPU/lifebank"
	eventually runs_on 3
	stop
}

test_names_what_is_wrong()
{
	machine 2
	refused 2 "needs a cgroup" level --cores 1
	refused 2 "needs a number of cores" level --cgroup work
	refused 2 "whole number" level --cgroup work --cores 1.5
	refused 2 "root cgroup" level --cgroup /sys/fs/cgroup --cores 1
	refused 2 "cannot have . or .." level --cgroup work/../other --cores 1
	refused 2 "neither richest" level --method best
	refused 2 "--period 0: not a number of seconds" level --period 0
	refused 2 "not a list of CPUs" level --cpus 3-1
	refused 2 "takes no option" level --restore --cgroup work
	refused 1 'levelling a\x1b: there is no such cgroup' level --cgroup $'a\e' --cores 1
	mock_files "$CGROUPS/work" cpuset.cpus.partition=root
	refused 1 "partition" level --cgroup work --cores 1
	rm "$CGROUPS/work/cpuset.cpus"
	refused 1 "+cpuset" level --cgroup work --cores 1
	rm "$CGROUPS/cgroup.controllers"
	refused 1 "cgroup v2 is not mounted" level --cgroup work --cores 1
}

run_tests "$@"
