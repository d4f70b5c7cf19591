#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The day that `make demo` takes from a trace. selftests/demo/demo_test.sh plays one.
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

make -s -C "$TOP" "$BUILD/demo/day" >&2

# day TRACE [COLUMN]: set DEMAND, and leave the messages in the file said.
day()
{
	"$BUILD/demo/day" "$@" > today 2> said || fail "$(cat said)"
	# shellcheck source=/dev/null
	. ./today
}

# demo_refuses TEXT VARIABLE=VALUE...
demo_refuses()
{
	! make -s -C "$TOP" demo "${@:2}" > said 2>&1 || fail "accepted: ${*:2}"
	grep -qF "$1" said || fail "no '$1' in: $(cat said)"
	! grep -q QEMU said || fail "went on to boot"
}

test_the_day_chosen_starts_quietly_and_gets_busy()
{
	awk 'BEGIN { print "time_s,load_percent"
		for (h = 0; h < 96; h++) print h * 3600 "," (h >= 50 && h < 66 ? 40 : 4) }' > load.csv
	day load.csv
	equal "${#DEMAND[@]} ${DEMAND[47]} ${DEMAND[48]} ${DEMAND[143]}" '144 10.0 100.0 100.0'
	grep -F 'starts 1 d 18 h into' said
	grep -F '40% in the trace counts as full speed' said
}

test_a_short_trace_is_stretched_and_a_column_can_be_named()
{
	printf '%s\n' time_s,a,b 0,1,20 60,1,20 120,1,80 180,1,80 > load.csv
	day load.csv b
	equal "${DEMAND[71]} ${DEMAND[72]}" '25.0 100.0'
	grep 'stretched to a day' said
}

test_real_traces_give_a_day_with_work_in_it()
{
	need_shared
	for trace in "$SHARED"/data/load/*.csv; do
		day "$trace"
		equal ${#DEMAND[@]} 144
		holds "$(printf '%s\n' "${DEMAND[@]}" | awk '$1 > 85' | wc -l) > 1"
	done
}

test_a_bad_load_is_refused_before_the_boot()
{
	printf '%s\n' time_s,load_percent 0,0 60,0 > 'all idle.csv'
	printf '%s\n' time_s,load_percent 0,10 60,lots 120,10 > junk.csv
	demo_refuses 'No such file' "LOAD=$PWD/absent.csv"
	demo_refuses 'all idle.csv: the load is 0 throughout' "LOAD=$PWD/all idle.csv"
	demo_refuses junk.csv:3 "LOAD=$PWD/junk.csv"
	demo_refuses 'not a number' PACE=fast
}

run_tests "$@"
