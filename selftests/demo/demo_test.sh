#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# `make demo` from end to end, on a trace of our own.
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/../cli/lib.sh"

# refused_by POLICY: its share of the work, from the last table.
refused_by()
{
	awk -v policy="$1" '$1 == policy && $2 ~ /%$/ { print $2 + 0 }' shown
}

test_the_bank_fills_is_spent_and_buys_speed()
{
	printf '%s\n' time_s,load_percent 0,0 28800,50 57600,5 > load.csv
	make -s -C "$TOP" demo "LOAD=$PWD/load.csv" PACE=0 | tee shown
	grep '^04:00 .* banking$' shown
	grep '^12:00 .* spending$' shown
	holds "$(refused_by P_DRM) < $(refused_by DTM) && $(refused_by S_DRM) < $(refused_by DTM)"
	equal "$(grep -c ' never$' shown)" 3
}

run_tests "$@"
