#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A probe with a mistake in it says no to every kernel, and one that asks
# nothing says yes. So each must answer both ways among those that we can get.
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/../cli/lib.sh"

KERNELS=(5.10 6.1 6.12 backports)
DRIVER=drivers/cpufreq/lifebank

test_each_probe_answers_both_ways()
{
	local kernel probe count

	for kernel in "${KERNELS[@]}"; do
		cat "$("$TOP/scripts/build-module.sh" "$kernel")/$DRIVER/probed.h"
	done > answers
	sed -n 's/^#ifdef LB_PROBE_\([A-Z0-9_]*\).*/\1/p' "$TOP/$DRIVER/probes.h" > probes
	holds "$(wc -l < probes) > 1"
	while read -r probe; do
		count=$(grep -cw "LB_HAVE_$probe" answers || true)
		[[ $probe == COMPILER ]] || ((count > 0 && count < ${#KERNELS[@]})) ||
			fail "$probe says yes to $count of ${#KERNELS[@]} kernels"
	done < probes
}

run_tests "$@"
