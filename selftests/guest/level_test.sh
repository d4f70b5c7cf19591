#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# cpus: 4
# zones: 4
# hardware: acpi
# kernels: 6.12
#
# lifebank level, on a real cgroup and in closed loop.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

WORK=/sys/fs/cgroup/work

# A cgroup with one busy task in it.
busy_cgroup()
{
	echo +cpuset > /sys/fs/cgroup/cgroup.subtree_control
	[ ! -d $WORK ] || wait_for rmdir $WORK
	mkdir $WORK
	board load 100 &
	task=$!
	disown
	echo $task > $WORK/cgroup.procs
}

allowed()
{
	sed -n 's/^Cpus_allowed_list:\t//p' "/proc/$task/status"
}

task_is_on()
{
	[[ $(allowed) =~ ^($1)$ ]] || fail "the task may run on $(allowed), want $1"
}

ages()
{
	local cpu

	for cpu in 0 1 2 3; do
		get $cpu age_ns
	done
}

# Reads ages before and after, side by side.
oldest_over_mean()
{
	awk '{ added = $2 - $1; sum += added; if (added > most) most = added }
	     END { print most * NR / sum }'
}

# level_for SECONDS OPTION...: sets by_module and by_board.
level_for()
{
	local cpu

	board restart
	ages > before
	lifebank level --cgroup work --cores 1 --period 1 --duration "$@" > moves
	ages > after
	by_module=$(paste before after | oldest_over_mean)
	by_board=$(for cpu in 0 1 2 3; do echo 0 "$(board get age_s $cpu)"; done | oldest_over_mean)
	note "${*:2}: oldest core over the mean $by_module, by the board's own sum $by_board"
}

test_one_busy_task_ages_all_cores_alike()
{
	local method

	busy_cgroup
	board set tau_s 0.2
	lifebank_load policy=monitor
	level_for 2 --cpus 2
	unless_debug holds "$by_module > 3 && $by_board > 3"
	for method in richest round_robin; do
		echo 0-3 > $WORK/cpuset.cpus
		rmmod cpufreq_lifebank
		lifebank_load policy=monitor
		level_for 16 --method $method
		holds "$by_module <= 1.15"
		unless_debug holds "$by_board <= 1.15"
	done
}

test_the_set_comes_back_after_a_stop_and_a_crash()
{
	busy_cgroup
	# The kernel refuses to empty the set again while the task is there.
	lifebank level --cgroup work --cores 1 --method round_robin --duration 0
	task_is_on 0-3

	echo 1-2 > $WORK/cpuset.cpus
	"$LIFEBANK" level --cgroup work --cores 1 --method round_robin &
	wait_for task_is_on '1|2'
	kill -KILL $!
	wait $! || true
	task_is_on '1|2'
	lifebank level --restore
	equal "$(< $WORK/cpuset.cpus)" 1-2
}

test_work_leaves_a_cpu_that_goes_offline()
{
	local first

	busy_cgroup
	"$LIFEBANK" level --cgroup work --cores 1 --method round_robin --cpus 1-2 &
	wait_for task_is_on '1|2'
	first=$(allowed)
	echo 0 > "$CPU/cpu$first/online"
	wait_for task_is_on $((3 - first))
	kill $!
	wait $!
}

run_tests "$@"
