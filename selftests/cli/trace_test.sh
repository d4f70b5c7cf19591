#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Every row of cases/expected.tsv that is about reading a file, through the commands.
# shellcheck source=selftests/cli/replay_lib.sh
. "$(dirname "$0")/replay_lib.sh"

CASES=$TOP/selftests/data/cases

# reads CASE SECONDS [OPTION...]: so long, with a peak of 94 C.
reads()
{
	replayed "$CASES/$1" "${@:3}"
	equal "$1 $(got '"\(.span_s * 1000 | round / 1000) \([.cores[].peak_temp_c] | max)"')" "$1 $2 94"
}

test_temperatures_are_the_processors()
{
	reads hwinfo_repeated_names.csv 5
	named 'core 0,core 1'
	reads ohm_two_headers.csv 25
	named 'core 1,core 2'
	reads ohm_two_headers.csv 25 --temp-column 'CPU Core #1'
	reads stui_big_little.csv 5
	named 'Temp:Bigcore0_Thermal,0,Temp:Littlecore_Thermal,0'
	noted "passed over 'Temp:Soc_Thermal,0'"
	reads jetson_pll.csv 5
	reads sadf_temp.csv 300
	named cpu
	reads sadf_temp.csv 300 --temp-column degC
	named cpu
}

test_other_programs_logs()
{
	reads mangohud_short.csv 0.5
	reads mangohud_long.csv 10
	reads tegrastats.log 5
	reads powergadget.csv 5
	reads hwinfo_joined_time.csv 6 --interval 1
	reads ipmitool.txt 25
	replayed "$CASES/prometheus_range.json"
	aged cpu '14100 * ramp(70, 1, 1)'
	grep -q web01 out.json
	replayed "$CASES/header200.csv"
	aged cpu 'ramp(50, 1, 0.05)'
}

test_home_made_logs()
{
	for file in pi_no_header.csv pi_bracket_time.txt; do
		reads $file 50
		noted "was taken to be the processor's temperature"
	done
	reads vcgencmd.log 50
	reads date_12_hour.log 18000
}

test_each_host_has_its_result()
{
	lifebank replay "$CASES/two_hosts_long.csv" > long
	lifebank replay "$CASES/two_hosts_wide.csv" --temp-column web01:9100 \
		--temp-column web02:9100 > wide
	for file in long wide; do
		grep -q 'web02.* 6\.6 y' $file
		grep -q web01 $file
	done
}

test_what_is_not_read_is_named()
{
	refused 1 "Intel PCM's log, whose TEMP is the distance under TjMax" \
		replay "$CASES/pcm_headroom.csv"
	refused 1 "turbostat log has no temperature. On Intel, run it as root and show CoreTmp" \
		replay "$CASES/turbostat_power_only.txt"
	refused 1 "MSI Afterburner" replay "$CASES/afterburner.hml"
	refused 1 "sbc-bench's monitor" replay "$CASES/sbcbench_monitor.txt"
	refused 1 "stressberry's YAML" replay "$CASES/stressberry.dat"
	refused 1 "'load1'; a load average is no percentage" sim --load "$CASES/load_average.csv"
	refused 1 "'cpu a', 'cpu b'; choose with --column" sim --load "$CASES/grafana_series.csv"
}

# The loads themselves are checked in unit/trace_test.c.
test_sim_and_replay_agree_on_spans_and_gaps()
{
	lifebank sim --load "$CASES/day.csv" --policy monitor --interval 600 --json > sim.json 2> err
	replayed "$CASES/day.csv"
	equal "$(jq .elapsed_s sim.json) $(got .span_s)" "86400 86400"
	lifebank sim --load "$CASES/outage.csv" --policy monitor --json > sim.json 2> err
	equal "$(jq .elapsed_s sim.json)" 2100
	grep -qF "load from 'load_percent'" err
	grep -qF '1 gap, 6 d 23 h in all, left out' err
}

run_tests "$@"
