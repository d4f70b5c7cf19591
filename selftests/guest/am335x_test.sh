#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: am335x
# kernels: 6.1-armhf
#
# A 32-bit board in a hot box, on stock cpufreq-dt, with the loop closed.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

test_the_steps_and_voltages_come_from_the_device_tree()
{
	equal "$(cpufreq 0 scaling_driver)" cpufreq-dt
	equal "$(cpufreq 0 scaling_available_frequencies)" '300000 600000 720000 800000 1000000 '
	lifebank_load
	is 0 qual_freq_khz 1000000
	is 0 qual_voltage_uv 1325000
	is 0 voltage_source measured
	is 0 boost_kind none
}

# At full speed the core would reach 110 C, and it is qualified at 90.
test_the_bank_buys_the_top_step_and_is_never_overdrawn()
{
	local age_ns balance_ns host_s

	board set tau_s 2
	lifebank_load policy=s_drm
	governor lifebank
	board restart
	age_ns=$(get 0 age_ns) balance_ns=$(get 0 balance_ns)
	board play 10000 0 100 100
	age_ns=$(($(get 0 age_ns) - age_ns))
	host_s=$(board get age_s)
	note "$(calc %+.2f "$age_ns / 1e7 / $host_s - 100")% on the host's $host_s s;" \
		"$(board get work_s) s of work in 20"
	near "$age_ns / 1e9" "$host_s" 5%
	holds "$(board get min_balance_s) + $balance_ns / 1e9 >= -0.1"
	holds "$(board get peak_c) > 100 && $(board get work_s) < 19"
}

run_tests "$@"
