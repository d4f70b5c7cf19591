#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# `make demo` from end to end, on a trace of our own.
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/../cli/lib.sh"

# refused_by POLICY: its share of the work, from the last table.
refused_by()
{
	sed -nE "s/^$1 +([0-9.]+)% .*/\1/p" shown
}

test_the_bank_fills_is_spent_and_buys_speed()
{
	printf '%s\n' time_s,load_percent 0,0 28800,50 57600,5 > load.csv
	make -s -C "$TOP" demo "LOAD=$PWD/load.csv" PACE=0 | tee shown
	grep '^04:00 .* banking$' shown
	grep -E '^10:00 .* 3\.[4-8]. GHz .* spending$' shown
	for policy in S_DRM P_DRM auto; do
		holds "$(refused_by $policy) < $(refused_by 'boost off')"
		holds "$(refused_by $policy) < $(refused_by DTM)"
	done
	equal "$(grep -c ' never$' shown)" 5
}

run_tests "$@"
