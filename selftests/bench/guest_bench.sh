#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: acpi
# cpus: 4
# modules: cpufreq_ondemand
# binaries: build/board/meter
#
# What the module with its governor costs beside ondemand, in one guest: in
# instructions, which the virtual clock counts, and in wake-ups of idle CPUs.
[ -e /etc/guest ] || exec "$(dirname "$0")/../../scripts/guest.sh" -r -k "${KERNEL:-6.12}" "$0"

set -e
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/../guest/lib.sh"

WINDOW_S=60
missed=0

# under GOVERNOR COMMAND...: the last CPU is the meter's, and no governor's.
under()
{
	[ "$1" != lifebank ] || lifebank_load
	governor "$1"
	echo performance > $CPU/cpu3/cpufreq/scaling_governor
	"${@:2}"
	[ "$1" != lifebank ] || lifebank_unload
}

# cost LOAD: each governor's instructions, over those of performance with no module.
# On an idle machine ondemand has nothing to do, while wear must still be counted.
cost()
{
	local name done=()

	for name in performance ondemand lifebank; do
		done+=("$(under $name meter $WINDOW_S "$1")")
	done
	awk -v what="$(cpufreq 0 scaling_driver), $1" -v load="$1" -v all="${done[0]}" \
		-v theirs=$((done[0] - done[1])) -v ours=$((done[0] - done[2])) 'BEGIN {
		printf "%s, CPU of lifebank / ondemand: %.2f, %.3f%% / %.3f%% (%s)\n", what,
			ours / theirs, 100 * ours / all, 100 * theirs / all,
			load == "idle" ? "not enforced" : "target: 1 or less"
		exit load != "idle" && ours > theirs
	}' || missed=1
}

wake_ups()
{
	local before

	sleep 2
	before=$(($(interrupts 1) + $(interrupts 2)))
	sleep 60
	echo $(($(interrupts 1) + $(interrupts 2) - before))
}

reset_hardware
taskset -pc 0 $$ > /dev/null
# The board's clock would wake CPU 0, and spend more instructions on a slower host.
kill -STOP "$(pidof board)"

theirs=$(under ondemand wake_ups)
ours=$(under lifebank wake_ups)
echo "wake-ups of two idle CPUs in a minute, lifebank / ondemand: $ours / $theirs" \
	"(target: the same; one for each sample would add 1200)"
[ "$ours" -le $((theirs + 60)) ] || missed=1

for load in idle bursty busy; do
	cost $load
done
rmmod acpi_cpufreq
mock driver=target types=cpu-thermal
cost idle
cost bursty
[ $missed = 0 ]
