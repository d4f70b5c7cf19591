#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What charging cgroups adds to a context switch, in a guest of each kernel.
set -euo pipefail
here=$(dirname "$0")

for kernel in 6.1 6.12; do
	"$here/../../scripts/guest.sh" -k $kernel "$here/cgroup_guest.sh" |
		sed -n "s/^# /a context switch with cgroups charged, Linux $kernel: /p"
done
