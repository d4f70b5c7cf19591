#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: acpi
# cpus: 4
# zones: 4
# kernels: 6.12
# binaries: setpriv
#
# The recorder against the module, which sees the same machine from inside.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

test_a_log_replays_to_the_modules_own_age()
{
	local cpu before=() after=() replayed

	needs_exact_idle_time
	board set tau_s 3
	lifebank_load policy=monitor
	echo 2400000 > $CPU/cpu2/cpufreq/scaling_max_freq
	put 3 temp_offset_mc 8000
	for cpu in 0 1 2 3; do
		printf '%s\n' "[cpus $cpu]" "sensor = zone:acpitz#$cpu" \
			"temp_offset_mc = $(get $cpu temp_offset_mc)"
	done > conf
	: > cpu.csv
	chown nobody cpu.csv

	taskset -c 1 board play 2000 0 100 100 40 100 0 &
	load 2 100
	for cpu in 1 2 3; do
		fetch $cpu age_ns
		before[cpu]=$REPLY
	done
	taskset 1 setpriv --reuid 65534 lifebank log cpu.csv --config conf --interval 0.25 \
		--duration 12
	for cpu in 1 2 3; do
		fetch $cpu age_ns
		after[cpu]=$REPLY
	done

	mapfile -t replayed < <(lifebank replay cpu.csv --json |
		awk '/"name": "core / { wanted = 1 } wanted && /"age_s"/ { print $2 + 0; wanted = 0 }')
	for cpu in 1 2 3; do
		after[cpu]=$(calc %.4f "(${after[cpu]} - ${before[cpu]}) / 1e9")
		note "core $cpu: $(calc %+.2f "100 * ${replayed[cpu]} / ${after[cpu]} - 100")% on ${after[cpu]} s"
	done
	near "${replayed[1]}" "${after[1]}" 3%
	near "${replayed[2]}" "${after[2]}" 3%
	# This core has no load but the kernel's own.
	unless_debug near "${replayed[3]}" "${after[3]}" 3%
}

run_tests "$@"
