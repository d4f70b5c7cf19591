#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: epyc
# cpus: 2
# modules: cpufreq_ondemand null_blk
# timeout: 600
#
# The work that the governor gets done on the EPYC, and its changes of step,
# beside the better of schedutil and ondemand. Nothing is capped.
[ -e /etc/guest ] || exec "$(dirname "$0")/../../scripts/guest.sh" -r -k "${KERNEL:-6.12}" "$0"

set -e
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/../guest/lib.sh"

missed=0

# measure GOVERNOR SETTLE_S WINDOW_S LOAD...: print the work done and the changes of step.
# The emulator's CPUs take turns, so a program that starts on CPU 0 stalls CPU 1 in its
# work, which is then no steady load. Changes are therefore counted by cpufreq, clear of those.
measure()
{
	local count=$CPU/cpu1/cpufreq/stats/total_trans rest_s before after

	rest_s=$(calc %.2f "$3 - 0.2")
	echo "$1" > $CPU/cpu1/cpufreq/scaling_governor
	taskset -c 1 board "${@:4}" &
	sleep "$2"
	board restart
	sleep 0.2
	read -r before < $count
	sleep "$rest_s"
	read -r after < $count
	echo "$(board get work_s,elapsed_s 1) $((after - before))"
	kill $!
}

# Governors whose work is within 0.5% are as good as each other, and the calmer one counts.
compare()
{
	local name

	for name in schedutil ondemand lifebank; do
		measure $name "${@:2}"
	done | awk -v what="$1" '{ work[NR] = $1 / $2; changes[NR] = $3 } END {
		if ((work[1] - work[2])^2 < (work[1] / 200)^2)
			best = changes[1] <= changes[2] ? 1 : 2
		else
			best = work[1] > work[2] ? 1 : 2
		printf "%s, lifebank / %s: work %.3f (target: 0.98), changes %d / %d\n", what,
			best == 1 ? "schedutil" : "ondemand", work[3] / work[best], changes[3],
			changes[best]
		exit work[3] < 0.98 * work[best] || changes[3] > changes[best]
	}' || missed=1
}

# waiting_for_io WAIT_US WORK_MS
waiting_for_io()
{
	modprobe null_blk irqmode=2 completion_nsec=$(($1 * 1000))
	compare "$2 ms of work for each read of $1 us" 0.5 2 io /dev/nullb0 "$2" 10
	rmmod null_blk
}

reset_hardware
taskset -pc 0 $$ > /dev/null
lifebank_load policy=monitor

waiting_for_io 500 0.2
waiting_for_io 2000 1
waiting_for_io 8000 1
for burst_ms in 10 50; do
	compare "$burst_ms ms after a second's sleep" 1.5 "$(calc %.1f "10.1 + $burst_ms / 100")" \
		bursts 1010 $burst_ms 20
done
for percent in 10 20 30 40 50 60 70 80 90; do
	compare "steady $percent%" 1 3 load $percent
done
[ $missed = 0 ]
