#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# `make demo`: play a day of load on the test board. From the environment:
#
#   LOAD    a trace to take the day from; COLUMN names its column
#   PACE    the board's seconds to one of ours on the first day; 0 for no waiting
#   KERNEL  one of fetch-kernel.sh
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

pace=${PACE:-2}
[[ $pace =~ ^[0-9]+(\.[0-9]+)?$ ]] || die "PACE is '$pace', which is not a number"
# make does not expand a tilde after LOAD=, and not every shell does.
load=${LOAD:-}
load=${load/#\~\//$HOME/}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# A bad trace is refused before the kernel is fetched.
"$TOP/scripts/deps.sh" tools
MAKEFLAGS='' make -s -j"$(nproc)" -C "$TOP" "$BUILD"/demo/{day,show}
"$BUILD/demo/day" ${load:+"$load" ${COLUMN:+"$COLUMN"}} > "$work/day"
echo "PACE=$pace" >> "$work/day"
sed "/^# The day:/r $work/day" "$TOP/selftests/demo/guest.sh" > "$work/demo.sh"

"$TOP/scripts/deps.sh" modules board
echo "Building the module, and booting the test board in QEMU."
"$TOP/scripts/guest.sh" -r -k "${KERNEL:-6.12}" "$work/demo.sh" | "$BUILD/demo/show"
