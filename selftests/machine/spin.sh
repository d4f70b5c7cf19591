#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Usage: spin.sh SECONDS
#
# Work for so long, and print how much was done. The loop stays in the core's own
# caches, so the figure goes with the frequency and needs no driver's word for it.

# Hundredths of a second, into now.
look()
{
	read -r now _ < /proc/uptime
	now=$((${now%.*} * 100 + 1${now#*.}))
}

look
end=$((now + $1 * 100)) done=0
while [ "$now" -lt $end ]; do
	done=$((done + 1))
	[ $((done % 256)) != 0 ] || look
done
echo $done
