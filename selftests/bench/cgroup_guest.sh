#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# binaries: build/bench/pingpong
#
# The guest's half of cgroup_bench.sh. Its clock advances 4 ns an instruction.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/../guest/lib.sh"

instructions_a_switch()
{
	echo $(($(taskset -c 1 pingpong /sys/fs/cgroup/{ping,pong}) / 4))
}

test_cost_of_a_context_switch()
{
	local without with

	mkdir /sys/fs/cgroup/{ping,pong}
	lifebank_load
	without=$(instructions_a_switch)
	lifebank bpf attach --cgroups
	with=$(instructions_a_switch)
	sleep 0.3
	lifebank status --by cgroup | grep -q /pong
	note "$(awk "BEGIN { printf \"%.3f\", $with / $without }") times the instructions:" \
		"$with against $without, $((with - without)) more"
}

run_tests "$@"
