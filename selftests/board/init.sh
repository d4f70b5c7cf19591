#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The guest's first process: bring the board up, run each script of /etc/guest,
# and power off. Lines that start with @ are for scripts/guest.sh.

export PATH=/usr/local/bin:/usr/bin:/usr/sbin
/usr/local/bin/busybox --install -s
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev
mount -t debugfs debugfs /sys/kernel/debug
mount -t tracefs tracefs /sys/kernel/tracing
mount -t cgroup2 cgroup2 /sys/fs/cgroup
mount -t bpf bpf /sys/fs/bpf
ln -s /proc/self/fd /dev/fd
ln -s fd/0 /dev/stdin
ln -s fd/1 /dev/stdout
ln -s fd/2 /dev/stderr
stty -onlcr

set -a
# shellcheck source=/dev/null
. /etc/guest
set +a

for ((cpu = 1; cpu < CPUS; cpu++)); do
	echo 1 > /sys/devices/system/cpu/cpu$cpu/online
done
[[ $HARDWARE == mock || $CLOCK == real ]] || taskset -c 0 board clock &
case $HARDWARE in
acpi)	modprobe thermal ;;
epyc)	modprobe -a thermal lifebank_msrs ;;
mock)	;;
*)	modprobe lifebank_soc ;;
esac

dmesg -c > /dev/null
[ ! -e /sys/kernel/debug/kmemleak ] || SCRIPTS+=" selftests/guest/leaks.sh"
cd /lifebank || exit
echo
for script in $SCRIPTS; do
	echo "@begin $script"
	bash "$script" < /dev/null
	echo "@end $?"
done
echo @done
# Changing the terminal's settings waits for its output to drain.
stty onlcr
poweroff -f
