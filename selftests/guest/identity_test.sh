#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: rk3588j
# cpus: 4,sockets=2
# zones: 2
# kernels: 6.1-arm64
#
# Who a core is on Arm, where the module reads its MPIDR.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

test_a_core_keeps_its_hardware_id_and_its_record_while_offline()
{
	local cpu reg

	modprobe cpufreq_lifebank
	for ((cpu = 0; cpu < CPUS; cpu++)); do
		reg=$(od -An -t x1 "$CPU/cpu$cpu/of_node/reg")
		is $cpu hardware_id $((16#${reg// /}))
	done
	put 1 sensor feed
	put 1 feed_temp_mc 80000
	advances 1 counted_ns
	echo 0 > "$CPU/cpu1/online"
	age=$(get 1 age_ns)
	lifebank save ledger

	lifebank_unload
	modprobe cpufreq_lifebank
	equal "$(lifebank restore ledger)" "Restored $((CPUS - 1)) cores; 1 more in the ledger is absent now."
	echo 1 > "$CPU/cpu1/online"
	lifebank restore ledger
	has 1 age_ns ">= $age"
}

run_tests "$@"
