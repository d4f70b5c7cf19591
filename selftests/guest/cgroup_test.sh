#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# cpus: 4,threads=2
# zones: 2
# append: nohz_full=3
# timeout: 120
# binaries: chrt
#
# What cgroups are charged. CPUs 0 and 1 are one core, 2 and 3 the other.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

CGROUP=/sys/fs/cgroup

# start [SETTING=VALUE...]: at the qualification point, a busy second costs a second.
start()
{
	needs_cgroup_charging
	find $CGROUP -mindepth 1 -depth -type d -exec rmdir {} +
	set_temp 90
	lifebank_load model=em "$@"
	lifebank bpf attach --max-cgroups "${room:-100}"
}

# work CGROUP CPU COMMAND...
work()
(
	mkdir -p "$CGROUP/$1"
	taskset -pc "$2" $BASHPID
	echo $BASHPID > "$CGROUP/$1/cgroup.procs"
	exec "${@:3}"
)

# The file "bill" gets lines of NAME KEY VALUE; NAME is a path, a total, or "all".
bill()
{
	sleep 0.3
	lifebank status --by cgroup --json | tr -d '",:' | awk '
		BEGIN { name = "all" }
		$2 == "{" { name = $1 }
		$1 == "path" { name = $2 }
		{ print name, $1, $2 }' > bill
}

# charged NAME [KEY]
charged()
{
	awk -v name="$1" -v key="${2:-wear_s}" \
		'$1 == name && $2 == key { value = $3 } END { print value == "" ? 0 : value }' bill
}

# The kernel's own count of a cgroup's CPU time.
usage_s()
{
	awk '$1 == "usage_usec" { print $2 / 1e6 }' "$CGROUP/$1/cpu.stat"
}

# grew_3_to_1 LARGE SMALL: since the two charges were these.
grew_3_to_1()
{
	bill
	calc %.2f "($(charged /large) - $1) / ($(charged /small) - $2)" > ratio
	near "$(< ratio)" 3 5%
}

# The scheduler makes the split, which is exact only in the long run. Counting
# starts once both are running.
test_a_known_split_of_one_cpu()
{
	local large small

	start
	# On the sibling, the test's own work would take a share of the core's wear.
	taskset -pc 0 $BASHPID
	echo +cpu > $CGROUP/cgroup.subtree_control
	mkdir $CGROUP/{large,small}
	echo 300 > $CGROUP/large/cpu.weight
	work large 2 board load 100 &
	work small 2 board load 100 &
	sleep 0.3
	bill
	large=$(charged /large) small=$(charged /small)
	sleep 2
	wait_for grew_3_to_1 "$large" "$small"
	note "a split of 3 to 1 was charged as $(< ratio) to 1"

	kill "$(< $CGROUP/large/cgroup.procs)" "$(< $CGROUP/small/cgroup.procs)"
	wait
	bill
	near "$(charged /large)" "$(usage_s large)" 5%
	near "$(charged /small)" "$(usage_s small)" 5%
	near "$(charged /large cpu_s)" "$(usage_s large)" 1%
	echo -cpu > $CGROUP/cgroup.subtree_control
}

test_a_hot_core_costs_more()
{
	start
	set_temp 70 0 1
	sleep 0.2
	work cool 1 board play 1500 100 &
	work hot 2 board play 1500 100
	wait
	bill
	holds "$(charged /cool) > $(charged /hot) / 10 && $(charged /cool) < $(charged /hot) / 5"
	# Lu et al.: exp(1 eV / k (1 / Tq - 1 / T)) Tq / T.
	unless_debug near "$(charged /cool) / $(charged /hot)" \
		'exp(11604.5 * (1 / 363.15 - 1 / 343.15)) * 363.15 / 343.15' 5%
}

# halves_of_the_core LEFT RIGHT AGE: since the two charges and the core's age were these.
halves_of_the_core()
{
	local left right aged

	bill
	aged="($(get 0 age_ns) - $3) / 1e9"
	left="($(charged /left) - $1)" right="($(charged /right) - $2)"
	holds "$left + $right < 1.05 * $aged" &&
		unless_debug near "$left + $right" "$aged" 5% &&
		unless_debug near "$left" "$right" 5%
}

# Starting a task ages the core too, so counting starts once both are running.
test_siblings_share_one_cores_wear()
{
	local age left right

	start
	taskset -pc 2 $BASHPID
	work left 0 board load 100 &
	work right 1 board load 100 &
	sleep 0.3
	bill
	age=$(get 0 age_ns)
	left=$(charged /left) right=$(charged /right)
	sleep 2
	wait_for halves_of_the_core "$left" "$right" "$age"
	kill "$(< $CGROUP/left/cgroup.procs)" "$(< $CGROUP/right/cgroup.procs)"
	wait
}

# Real time, on a CPU without a tick, and moved while it runs. The sample in
# which the scheduler reports goes to that report whole, so keep samples short.
test_a_task_that_never_switches()
{
	start interval_ms=20
	mkdir $CGROUP/second
	work first 3 chrt -f 1 board load 100 &
	sleep 2
	cat $CGROUP/first/cgroup.procs > $CGROUP/second/cgroup.procs
	sleep 2.5
	bill
	holds "$(charged /second) > 0.5"
	near "$(charged /first)" "$(usage_s first)" 5%
	holds "$(charged unattributed) < 0.1"
	kill "$(< $CGROUP/second/cgroup.procs)"
	wait
}

test_idle_wear_is_nobodys_and_the_bill_adds_up()
{
	local before

	needs_exact_idle_time
	start model=ramp
	lifebank bpf detach
	put interval_ms 1000
	lifebank bpf attach --cgroups
	before=$(($(get 0 age_ns) + $(get 2 age_ns)))
	work light 2 board play 250 100 0 0 0 100 0 0 0
	sleep 2.2
	wait_for adds_up "$before"
	unless_debug near "$(charged /light)" "$(usage_s light)" 5%
	unless_debug holds "$(charged idle share) > 0.8"
}

adds_up()
{
	bill
	near "$(charged all)" "($(get 0 age_ns) + $(get 2 age_ns) - $1) / 1e9" 0.5%
}

is_inherited()
{
	bill
	near "$(charged /slice)" "$1" 0.1%
	holds "$(charged gone) == 0"
}

test_a_removed_cgroup_leaves_its_charge_to_its_parent()
{
	local wear_s

	start
	work slice/job/step 2 board play 300 100
	bill
	wear_s=$(charged /slice subtree_wear_s)
	unless_debug near "$wear_s" 0.3 20%
	holds "$(charged /slice) == 0"
	rmdir $CGROUP/slice/job{/step,}
	bill
	near "$(charged gone) + $(charged /slice)" "$wear_s" 0.1%
	wait_for is_inherited "$wear_s"
}

test_a_full_map_loses_nothing()
{
	room=2 start
	work early 2 board play 200 100
	sleep 0.2
	work late 2 board play 500 100
	bill
	equal "$(charged all map_full) $(charged /late)" 'true 0'
	near "$(charged unattributed cpu_s)" "$(usage_s late)" 1%
	unless_debug near "$(charged unattributed)" "$(usage_s late)" 5%
	lifebank status --by cgroup | grep -q 'larger --max-cgroups'
}

tour()
(
	local stop

	taskset -pc 2 $BASHPID
	for stop; do
		echo $BASHPID > "$stop/cgroup.procs"
	done
)

test_a_crowd_on_one_core_overflows_and_then_clears()
{
	local named

	room=1000 start
	mkdir $CGROUP/crowd{1..160}
	put interval_ms 10000
	sleep 0.1
	tour $CGROUP/crowd*
	put interval_ms 100
	bill
	named=$(grep -c '^/crowd.* path ' bill)
	holds "$named >= 100 && $named < 160 && $(charged unattributed cpu_s) > 0"
	work after 2 board play 200 100
	bill
	near "$(charged /after cpu_s)" "$(usage_s after)" 1%
}

test_names_stay_text()
{
	start
	work $'a"\e[2J\xff' 2 board play 100 100
	sleep 0.3
	lifebank status --by cgroup | grep -F '  /a"\x1b[2J\xff'
	lifebank status --by cgroup --json | grep -F '"/a\"\\x1b[2J\\xff"'
	lifebank bpf detach
	refused 1 'lifebank bpf attach --cgroups' status --by cgroup
}

run_tests "$@"
