#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# lifebank replay on CSV: the sums, time and gaps, the limits and the outputs.
# shellcheck source=selftests/cli/replay_lib.sh
. "$(dirname "$0")/replay_lib.sh"

own_log()
{
	cat > log.csv <<-'END'
	time_s,temp_c,freq_mhz,load_percent
	0,61.5,2400,50.5
	10,95,4000,100
	30,40,1200,0
	END
}
OWN_AGE='10 * ramp(61.5, 0.6, 0.505) + 20 * ramp(95, 1, 1)'

test_a_row_holds_until_the_next()
{
	own_log
	replayed log.csv
	aged cpu "$OWN_AGE"
	equal "$(got '.cores[0] | "\(.elapsed_s) \(.peak_temp_c)"')" "30 95"
	near "$(got '.cores[0].balance_s')" "30 - $(got '.cores[0].age_s')" 1e-6
	near "$(got '.cores[0] | .projected_life_s * .mean_rate')" "$(got .design_life_s)" 0.001%
	near "$(got '.cores[0].mechanism_share | add')" 1 1e-9
	equal "$(got .meets_target)" true
	replayed log.csv --target-life 20
	near "$(got '.cores[0] | .balance_s + .age_s')" 15 0.1%
	equal "$(got .meets_target)" false
}

test_the_verdict_goes_by_the_most_worn_core()
{
	printf '%s\n' time_s,core0_temp_c,core1_temp_c 0,50,100 10,50,100 > log.csv
	replayed log.csv
	equal "$(got .meets_target)" false
	[[ $(got .verdict) == *'(core 1)'* ]]
}

test_the_strict_budget_goes_by_the_fastest_mechanism()
{
	own_log
	replayed log.csv --set budget=strict
	near "$(got '.cores[0] | .projected_life_s * (.mechanism_age_s | map(.) | max) / 30')" \
		"$(got .design_life_s)" 0.001%
}

test_the_vendors_example()
{
	printf '%s\n' time_s,temp_c,voltage_v 0,50,1.05 54e6,70,1.15 108e6,100,1.05 162e6,125,1.25 \
		216e6,125,1.25 > times.csv
	printf '%s\n' 'Duration (h),Temp (C),Vdd (V)' 15000,50,1.05 15000,70,1.15 15000,100,1.05 \
		15000,125,1.25 > durations.csv
	for file in times.csv durations.csv; do
		replayed $file --model datasheet --qual-temp 125 --qual-voltage 1.15
		near "$(got '.cores[0].age_s / 3600')" 42799 0.5%
	done
}

test_equivalent_temperature()
{
	printf '%s\n' time_s,temp_c 0,50 10,100 20,100 > log.csv
	replayed log.csv
	aged cpu "20 * ramp($(got '.cores[0].equivalent_temp_c'), 1, 1)"
}

test_the_top_frequency_is_the_default_and_voltage_needs_its_own()
{
	printf '%s\n' time_s,temp_c,freq_mhz,voltage_v 0,80,1500,0.9 10,80,3000,1.2 20,80,1500,1 > log.csv
	lifebank replay --json log.csv > out.json
	aged cpu '10 * ramp(80, 0.5, 1) + 10 * ramp(80, 1, 1)'
	noted 'not used without --qual-voltage'
	replayed log.csv --qual-voltage 1.2
	aged cpu '10 * ramp(80, 0.375, 1, 0.75) + 10 * ramp(80, 0.75, 1, 1)'
}

test_a_gap_earns_nothing()
{
	(echo time_s,temp_c; seq -f %g,50 0 2 60; seq -f %g,50 86400 2 86460) > log.csv
	replayed log.csv
	equal "$(got '"\(.cores[0].elapsed_s) \(.gap_s)"')" "122 86338"
	noted 'line 33'
	replayed log.csv --max-gap 1e5
	equal "$(got '.cores[0].elapsed_s')" 86460
}

test_a_profile_has_no_gaps()
{
	printf '%s\n' hours,temp_c 0,50 1,90 2,70 3,40 24,40 > log.csv
	replayed log.csv
	equal "$(got '.cores[0].elapsed_s')" 86400
}

test_missing_and_impossible_temperatures_are_blind()
{
	printf '%s\n' time_s,temp_c 0,70 1, 2,n/a 3,255 4,70 5,70 > log.csv
	replayed log.csv
	equal "$(got '.cores[0] | "\(.elapsed_s) \(.blind_s)"')" "2 3"
	noted 'missing, first on line 3'
	noted '255 C on line 5'
}

test_other_names_and_units()
{
	cat > named.csv <<-'END'
	Date,GPU Temp (°F),CPU Temp (°F),Fan [%],CPU Clock [GHz],Mem usage %,CPU usage
	2024-03-04 10:00:00,150,142.7,3,2.4,1,0.505
	2024-03-04 10:00:10,150,203,3,4,1,1
	2024-03-04 10:00:30,150,104,3,1.2,1,0
	END
	printf '%s\n' 'timestamp temp scaling_cur_freq util' '1700000000000 61500 2400000 50.5' \
		'1700000010000 95000 4000000 100' '1700000030000 40000 1200000 0' > sysfs.txt
	for file in named.csv sysfs.txt; do
		replayed $file
		aged cpu "$OWN_AGE"
	done
	noted millidegrees
}

test_columns_can_be_named()
{
	own_log
	sed -i '1s/.*/a,b,c,d/' log.csv
	refused 1 "of 'a', 'b', 'c', 'd'" replay log.csv
	replayed log.csv --time-column a --temp-column b --freq-column c --load-column d
	aged cpu "$OWN_AGE"
	refused 1 "no column is called 'e'" replay log.csv --temp-column e
	refused 1 "no column is called 'e'; there are 'a', 'b'" replay log.csv --time-column e
}

test_a_cores_own_sensor_wins()
{
	cat > log.csv <<-'END'
	time_s,package_temp_c,core0_temp_c,core0_freq_mhz,core1_freq_mhz
	0,99,60,2000,4000
	10,99,60,2000,4000
	END
	replayed log.csv
	aged 'core 0' '10 * ramp(60, 0.5, 1)'
	aged 'core 1' '10 * ramp(99, 1, 1)'
	noted "'package_temp_c' stands in"

	printf '%s\n' 'Time,Package id 0,Core 0,Core 1' 0,99,60,70 10,99,60,70 > log.csv
	replayed log.csv
	aged 'core 1' '10 * ramp(70, 1, 1)'
}

test_a_row_for_each_core()
{
	printf '%s\n' time_s,core,temp_c 0,0,50 0,1,80 10,0,60 10,1,90 20,0,60 20,1,90 > log.csv
	replayed log.csv
	aged 'core 0' '10 * (ramp(50, 1, 1) + ramp(60, 1, 1))'
	aged 'core 1' '10 * (ramp(80, 1, 1) + ramp(90, 1, 1))'

	printf '%s\n' time_s,package,core,temp_c 0,0,0,50 0,1,0,90 5,0,0,50 5,1,0,90 > log.csv
	replayed log.csv
	aged 'package 0 core 0' '5 * ramp(50, 1, 1)'
	printf '%s\n' time_s,rack,temp_c 0,a,50 0,b,90 5,a,50 5,b,90 > log.csv
	replayed log.csv
	noted '2 rows repeat the time before, first on line 3'
}

test_a_number_in_doubt_is_noted()
{
	printf '%s\n' 'time_s;temp_c' '0;50' '3.600;50' > log.csv
	replayed log.csv
	noted "line 3: '3.600' in 'time_s' was read as 3.6, not as 3600"
	sed -i '2s/$/,5/' log.csv
	replayed log.csv
	equal "$(got .span_s)" 3600
}

test_a_pipe()
{
	own_log
	iconv -t UTF-16 log.csv | replayed - --html page.html
	aged cpu "$OWN_AGE"
}

test_what_cannot_be_read_is_refused()
{
	printf '%s\n' time_s,temp_c 0,50 1,hot 2,50 > log.csv
	refused 1 "log.csv:3: 'hot' in column 'temp_c' is not a number" replay log.csv
	printf '%s\n' time_s,temp_c 0,330 1,331 > log.csv
	refused 1 "log.csv:2: a temperature of 330 C" replay log.csv
	printf '%s\n' time_s,temp_c 0,50 > log.csv
	refused 1 "no time passes" replay log.csv
	printf '%s\n' temp_c 50 60 > log.csv
	refused 1 "no column holds the time" replay log.csv
	replayed log.csv --interval 3
	equal "$(got '.cores[0].elapsed_s')" 6
	refused 1 "No such file" replay absent.csv
	refused 2 "give one log" replay
	refused 2 "no format is called" replay --format xml log.csv
	refused 2 "would overwrite the log" replay --html log.csv log.csv
	ln log.csv same.csv
	refused 2 "would overwrite the log" replay --html same.csv - < log.csv
}

test_limits_are_refused_at_once()
{
	tr '\0' 7 < /dev/zero | refused 1 ":1: the line is longer than the limit" replay - || [ $? = 141 ]
	refused 1 "zero byte" replay /dev/zero
	(seq -s, -f c%g 17000; seq -s, 17000) > log.csv
	refused 1 "log.csv:1: more columns than the limit" replay log.csv
	(echo time_s,core,temp_c; seq -f 0,%g,50 4097) > log.csv
	LIFEBANK=$BUILD/lifebank refused 1 "log.csv:4098: more cores than the limit" replay log.csv
	(echo "time_s,$(seq -s, -f core%g_temp_c 4097)"; seq -s, 4098) > log.csv
	LIFEBANK=$BUILD/lifebank refused 1 "log.csv:1: more cores than the limit" replay log.csv
	printf '%s\n' time_s,temp_c 0,50 1e10,50 > log.csv
	refused 1 "limit of 200 years" replay log.csv
}

test_names_stay_text()
{
	local name=$'<script>&"\e[2J'

	printf 'time_s\tcore\ttemp_c\n0\t%s\t50\n5\t%s\t50\n' "$name" "$name" > '<i>.csv'
	replayed '<i>.csv'
	named "$name"
	lifebank replay '<i>.csv' --html page.html > out.txt
	grep -qF '<script>&"\x1b[2J' out.txt
	grep -qF '&#60;script&#62;&#38;&#34;\x1b[2J' page.html
	equal "$(cat out.txt page.html | grep -c $'\e')" 0
	equal "$(grep -cE '<script|<i>\.csv' page.html)" 0
}

test_the_page_stands_alone()
{
	own_log
	lifebank replay log.csv --html page.html > out.txt
	grep -qF "$(tail -1 out.txt)" page.html
	equal "$(grep -oP '<h2>\K\w+' page.html | xargs)" \
		"Temperature Frequency Balance Wear Cores Mission Read Assumed The"
	equal "$(grep -ciE 'src=|href=|url\(|\bnan\b|\binf\b' page.html)" 0

	# A failure leaves the page that was there.
	cp page.html before.html
	echo 31,hot,1,1 >> log.csv
	refused 1 "'hot'" replay log.csv --html page.html
	cmp page.html before.html
}

run_tests "$@"
