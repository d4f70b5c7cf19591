#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: mock
# cpus: 32,sockets=2
# zones: 2
# binaries: chrt
#
# The module's time for one sample at 4 and at 32 CPUs, with every core capped, and
# the longest that it keeps a real-time task waiting. The clock counts instructions.
[ -e /etc/guest ] || exec "$(dirname "$0")/../../scripts/guest.sh" -r -k "${KERNEL:-6.12}" "$0"

set -e
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/../guest/lib.sh"

TRACING=/sys/kernel/tracing

# record SECONDS EVENT...: print CPU 0's events, each as its time in us and its text.
record()
{
	: > $TRACING/trace
	echo "${@:2}" > $TRACING/set_event
	sleep "$1"
	: > $TRACING/set_event
	sed -nE 's/^.* ([0-9]+)\.([0-9]{6}): /\1\2 /p' $TRACING/per_cpu/cpu0/trace
}

median()
{
	sort -n | awk '{ value[NR] = $1 } END { print value[int((NR + 1) / 2)] }'
}

sample_us()
{
	record 3 workqueue_execute_start workqueue_execute_end |
		awk '/lb_sample_work/ { if (/_start/) from = $1; else if (from) print $1 - from }' |
		median
}

# Of the task's wake-ups that fall in a sample, the longest wait to run.
longest_wait_us()
{
	taskset -c 0 chrt -f 1 board bursts 0.9 0.01 100000 &
	record 3 workqueue_execute_start workqueue_execute_end sched_wakeup sched_switch |
		awk -v pid=$! '/lb_sample_work/ { sampling = /_start/ }
			sampling && /sched_wakeup/ && $0 ~ " pid=" pid " " { woken = $1 }
			woken && $0 ~ "next_pid=" pid " " {
				seen++; if ($1 - woken > most) most = $1 - woken; woken = 0 }
			END { print seen ? most + 0 : "nan" }'
	kill $!
}

reset_hardware
taskset -pc 1 $$ > /dev/null
echo 8192 > $TRACING/per_cpu/cpu0/buffer_size_kb
set_temp 95
lifebank_load enforce=all boost=bank
large_us=$(sample_us)
wait_us=$(longest_wait_us)
lifebank_unload

for ((cpu = 4; cpu < CPUS; cpu++)); do
	echo 0 > $CPU/cpu$cpu/online
done
CPUS=4 ZONES=1
modprobe cpufreq_lifebank
for cpu in 0 1 2 3; do
	put $cpu sensor 'zone:mock#0'
done
put enforce all
put boost bank
small_us=$(sample_us)

awk -v small="$small_us" -v large="$large_us" -v wait="$wait_us" 'BEGIN {
	printf "one sample: %d instructions at 4 CPUs and %d at 32; for each CPU, %.2f as many" \
		" (target: 1.1 or less)\n", small * 250, large * 250, large / 8 / small
	printf "longest wait of a real-time task in a sample at 32 CPUs: %.2f of the sample" \
		" (target: 0.25 or less)\n", wait / large
	exit large / 8 / small > 1.1 || wait == "nan" || wait / large > 0.25
}'
