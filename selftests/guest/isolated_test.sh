#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: acpi
# cpus: 4,threads=2
# zones: 2
# append: nohz_full=3
# kernels: 6.12
# kmods: selftests/native/kmod
#
# An Intel socket whose every CPU is nohz_full: CPU 3, with its sibling offline.
# shellcheck source=selftests/guest/native.sh
. "$(dirname "$0")/native.sh"

reads_of_cpu_3()
{
	local polls

	IFS=, read -ra polls < $REGISTERS/polls
	echo "${polls[3]}"
}

test_an_isolated_socket_is_read_only_on_request_and_once_a_second()
{
	local before blind_ns

	needs_nohz_full
	echo 0 > $CPU/cpu2/online
	intel die_of=0,0,1,1 "package_status=$(status 80 70)"
	load 3 100
	advances 3 blind_ns 1200
	is 3 counted_ns 0
	equal "$(reads_of_cpu_3)" 0

	# Do as the doctor says.
	lifebank doctor > advice || true
	grep -q nohz_full advice
	sed -n "s/.*set '\(read_isolated.*\)' under \[lifebank.*/\1/p" advice > conf
	printf '%s\n' '[daemon]' "ledger = $PWD/ledger" >> conf
	lifebank daemon --config conf --once
	wait_for is 3 temp_mc 70000

	before=$(reads_of_cpu_3) blind_ns=$(get 3 blind_ns)
	advances 3 counted_ns 3000
	note "interrupts in 3 s: $(($(reads_of_cpu_3) - before))"
	holds "$(reads_of_cpu_3) - $before <= 5"
	is 3 blind_ns "$blind_ns"

	# What it read last does not stand for a socket that goes on working.
	put read_isolated 0
	wait_for is 3 state blind
}

run_tests "$@"
