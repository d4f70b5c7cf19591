#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: epyc
# cpus: 4
# timeout: 1800
#
# The demo's part inside the guest: play the day under each policy. show.c draws
# the lines that start with %, and passes the rest on.
set -e
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/../guest/lib.sh"

# The day: scripts/demo.sh puts what day.c prints here.

typed()
{
	echo "%typed $*"
	eval "$*"
}

# This starts no process a step: the module would see that work, and the board would not.
report_steps()
{
	local percent sums balance_ns

	for percent in "${DEMAND[@]}"; do
		read -r sums
		read -r balance_ns < $CPU/cpu1/lifebank/balance_ns
		echo "%step $percent $balance_ns $sums"
	done < <(board watch work_s,busy_s,boost_s,temp_c,peak_c,age_s,min_balance_s \
		"$STEP_MS" ${#DEMAND[@]} 0 1 2 3)
}

cool_down()
{
	board reset
	board set tau_s 0.5
	board set rise_c 58
	board set tick_ms 17.3
}

# play_day NAME PACE
play_day()
{
	board set pace "$2"
	board restart
	fetch 1 balance_ns
	echo "%day $REPLY $1"
	board spread "$STEP_MS" "${DEMAND[@]}" &
	report_steps
	wait $!
	board set pace 0
}

# configure SETTING...
configure()
{
	printf '%s\n' '[lifebank]' "$@" "interval_ms = $INTERVAL_MS" \
		'[daemon]' 'select_governor = yes' > /etc/lifebank.conf
}

# another_day NAME SETTING...: on a new chip.
another_day()
{
	kill $daemon
	wait $daemon
	lifebank_unload
	rm -r /var/lib/lifebank
	configure "${@:2}"
	cool_down
	modprobe cpufreq_lifebank
	lifebank daemon 2> log &
	daemon=$!
	wait_for grep -q lifebank $CPU/cpu3/cpufreq/scaling_governor
	play_day "$1" 0
}

# As a function, it would put a shell between us and the daemon.
unset -f lifebank
cd /tmp
reset_hardware
set_boost 0
cool_down
echo "Linux $(uname -r) is up, with $(cpufreq 0 scaling_driver) on four cores, and boost off."
echo "They have an EPYC 9354's steps: 1.5, 2.3 and 3.25 GHz, and 3.8 with boost."
echo "They are to last ten years at 90 C. Flat out they reach 88 C, or 103 C with boost."
echo
configure 'boost = bank'
typed cat /etc/lifebank.conf
typed modprobe cpufreq_lifebank
typed 'lifebank daemon 2> log &'
daemon=$!
wait_for grep -q lifebank $CPU/cpu3/cpufreq/scaling_governor
play_day auto "$PACE"
typed lifebank status

another_day P_DRM 'boost = bank' 'policy = p_drm' "hot_phase_s = $HOT_PHASE_S"
another_day S_DRM 'boost = bank' 'policy = s_drm'
another_day DTM 'boost = bank' 'policy = dtm'
another_day 'boost off' 'policy = monitor'
