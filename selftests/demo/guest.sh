#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: acpi
# cpus: 1
# timeout: 1800
#
# The demo's part inside the guest: play the day under each policy. show.c draws
# the lines that start with %, and passes the rest on.
set -e
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

# The day: scripts/demo.sh puts what day.c prints here.

typed()
{
	echo "%typed $*"
	eval "$*"
}

# This starts no process a step: the module would see that work, and the board would not.
report_steps()
{
	local percent sums balance_ns cap_khz

	for percent in "${DEMAND[@]}"; do
		read -r sums
		read -r balance_ns < $CPU/cpu0/lifebank/balance_ns
		read -r cap_khz < $CPU/cpu0/lifebank/cap_khz
		echo "%step $percent $balance_ns $cap_khz $sums"
	done < <(board watch work_s,temp_c,peak_c,age_s,elapsed_s "$STEP_MS" ${#DEMAND[@]})
}

# play_day POLICY PACE
play_day()
{
	board reset
	board set tau_s 1
	board set pace "$2"
	put interval_ms "$INTERVAL_MS"
	echo "%day $1"
	board restart
	board play "$STEP_MS" "${DEMAND[@]}" &
	report_steps
	wait $!
	board set pace 0
}

reset_hardware
echo "Linux $(uname -r) is up, with $(cpufreq 0 scaling_driver)."
echo "Its core is sold to last ten years at 90 C, and reaches 105 C at 3.6 GHz."
echo
typed modprobe cpufreq_lifebank
typed "echo p_drm > $LB/policy"
typed "echo $HOT_PHASE_S > $LB/hot_phase_s"
typed cpupower frequency-set -g lifebank
play_day P_DRM "$PACE"
typed lifebank status

for policy in s_drm dtm; do
	lifebank_unload
	lifebank_load policy=$policy
	governor lifebank
	play_day "${policy^^}" 0
done
