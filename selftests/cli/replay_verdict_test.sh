#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# lifebank replay's verdict: caveats, margins, the configuration, and fleets.
# shellcheck source=selftests/cli/replay_lib.sh
. "$(dirname "$0")/replay_lib.sh"

CASES=$TOP/selftests/data/cases

# varied KELVIN: a day in which everything moves, so much warmer.
varied()
{
	awk -v warmer="$1" 'BEGIN {
		print "time_s,temp_c,freq_mhz,voltage_v,load_percent"
		for (i = 0; i <= 1440; i++) {
			f = (1 + sin(i * i / 999)) / 2
			printf "%d,%.2f,%d,%.3f,%d\n", 60 * i, warmer + 45 + 35 * f + 9 * sin(i / 7),
				1000 + 3000 * f, 0.8 + 0.5 * f + 0.02 * sin(i), 100 * f
		}
	}' > log.csv
}

test_a_short_log_says_nothing_of_ten_years()
{
	lifebank replay --json "$CASES/short_idle.csv" > out.json
	warns 'shorter than a day: 25 s says little or nothing of 10.0 y'
	warns 'only a default guess'
	lifebank replay "$CASES/short_idle.csv" > out.txt
	grep -A1 '^Run like this' out.txt | grep -q 'Caveat: The log is shorter than a day'
}

test_a_log_above_the_qualification_frequency()
{
	lifebank replay --json --qual-freq 2100 "$CASES/above_qual_freq.csv" > out.json
	warns 'runs at 3000 MHz, above the qualification frequency of 2100 MHz'
	warns 'Stock turbo is warranted'
}

test_only_a_page_without_caveats_is_green()
{
	varied 0
	replayed log.csv --qual-temp 90 --html page.html
	warns 'voltage, up to about 1.3'
	grep -q 'class="verdict doubtful"' page.html
	replayed log.csv --qual-temp 90 --qual-voltage 1.35 --html page.html
	equal "$(got .caveats)" '[]'
	grep -q 'class="verdict"' page.html
	grep -q '<h2>Voltage' page.html
	replayed log.csv --qual-temp 50 --html page.html
	grep -q 'class="verdict bad"' page.html
	sed -i '2,400s/,[0-9.]*,/,,/' log.csv
	replayed log.csv
	warns 'no temperature for 28% of the time'
}

# The margins come from the mission profile. The check replays the whole log, changed by them.
test_the_margins_are_where_the_answer_flips()
{
	local options

	for options in '--model ramp' '--model full --target-life 5' '--model datasheet' \
		'--model em --target-life 30' '--set budget=strict'; do
		read -ra options <<< "$options"
		varied 0
		replayed log.csv --qual-voltage 1.3 "${options[@]}"
		mv out.json first.json
		varied "$(jq .margin_k first.json)"
		replayed log.csv --qual-voltage 1.3 "${options[@]}"
		near "$(got .projected_life_s)" "$(got .target_life_s)" 1.5%
		varied 0
		replayed log.csv "${options[@]}" --qual-voltage "$(jq .flip_qual_voltage_v first.json)"
		near "$(got .projected_life_s)" "$(got .target_life_s)" 4%
	done
	# The voltage is found even where none was given.
	replayed log.csv --set budget=strict
	near "$(got .flip_qual_voltage_v)" "$(jq .flip_qual_voltage_v first.json)" 0.002
}

test_the_margin_is_the_least_of_any_core()
{
	printf '%s\n' duration_h,core0_temp_c,core1_temp_c,core2_temp_c 24,60,97,80 > log.csv
	replayed log.csv
	near "$(got .margin_k)" -7 0.03
	equal "$(got .flip_qual_voltage_v)" null
	lifebank replay log.csv | grep 'would meet the target if it ran 7.0 K cooler'
}

big_and_little()
{
	printf '%s\n' time_s,core,temp_c,freq_mhz 0,0,80,1000 0,4,80,2000 10,0,80,1000 10,4,80,2000 \
		> log.csv
}

test_big_and_little_cores()
{
	big_and_little
	replayed log.csv --qual-freq 0-3=1250
	aged 'core 0' '10 * ramp(80, 0.8, 1)'
	aged 'core 4' '10 * ramp(80, 0.5, 1)'
	replayed log.csv --qual-freq '*4=2000' --qual-freq 8-9=500
	aged 'core 4' '10 * ramp(80, 1, 1)'
	warns "qual_freq_khz for '8-9' fits no core"
}

test_the_printed_configuration_gives_the_same_result()
{
	big_and_little
	replayed log.csv --model full --qual-temp 85 --target-life 15 --set tc/ambient_mc=20000 \
		--qual-freq 0-3=1250 --qual-voltage 1.1 --set enforce=all
	got .config > conf
	grep -x 'target_life_days = 5479' conf
	lifebank replay --json --config conf log.csv | cmp - out.json

	# Options win wherever they stand, and the daemon's own sections are passed over.
	printf '%s\n' '[cpus 4]' 'temp_offset_mc = 5000' '[daemon]' 'ledger = none' >> conf
	lifebank replay --json --model ramp --qual-temp 90 --qual-freq 2000 --config conf log.csv \
		> out.json
	aged 'core 0' '10 * ramp(80, 0.5, 1)'
	aged 'core 4' '10 * ramp(85, 1, 1)'
	near "$(got .income)" 2/3 0.1%

	lifebank replay --json --target-life 12 --rating am335x log.csv > out.json
	got .config > conf
	lifebank replay --json --config conf log.csv | cmp - out.json
	refused 2 'would overwrite the configuration' replay --config conf --html conf log.csv
	echo 'polcy = dtm' > conf
	refused 2 'conf:1: polcy' replay --config conf log.csv
}

test_the_mission_profile_of_a_log()
{
	printf '%s\n' duration_h,temp_c,freq_mhz 3,52,1200 1,97,3600 > log.csv
	replayed log.csv
	equal "$(got '.cores[0].mission | "\(.time_s) \(.peak_temp_c)"')" '14400 97'
	lifebank replay --mission log.csv > out.txt
	grep -E '^ *95 to 100 .* 25(\.0*)?%' out.txt
}

test_a_page_of_256_cores_leads_with_the_worst()
{
	(echo "time_s,$(seq -s, -f core%g_temp_c 0 255)"
	 for time in 0 10; do echo "$time,$(seq -s, 50 0.1 75.5)"; done) > log.csv
	replayed log.csv --html page.html
	equal "$(grep -oP '<span>core \K\d+(?=</span><div>)' page.html | xargs)" "$(seq -s ' ' 255 -1 245) 0"
	equal "$(grep -oP '<tr><td>core \K\d+' page.html | xargs)" "$(seq -s ' ' 255 -1 0)"
}

test_hosts_are_ranked_with_their_margins()
{
	lifebank replay --json "$CASES/two_hosts_long.csv" --html page.html > out.json
	equal "$(got '[.hosts[] | .host, .meets_target] + [.meets_target] | join(" ")')" \
		'web02 false web01 true false'
	near "$(got '.hosts[0].projected_life_s / 31557600')" 6.6 0.05
	near "$(got '.hosts[0].margin_k')" -8 0.03
	near "$(got '.hosts[1].margin_k')" 35 0.03
	equal "$(got '.hosts[0].cores[0].columns.temperature')" temp_c
	grep -q '1 of 2 hosts would miss' page.html
	lifebank replay "$CASES/two_hosts_long.csv" > out.txt
	grep -q "temperature from 'temp_c'" out.txt
	grep -E '^web02 .* 6\.6 y +-8\.0 K +missed' out.txt
	lifebank replay --json --host web01 "$CASES/two_hosts_long.csv" > out.json
	equal "$(got '"\(.host) \(.cores[0].peak_temp_c)"')" 'web01 55'
}

test_a_host_that_cannot_be_replayed_is_named()
{
	printf '%s\n' time_s,host,temp_c 0,a,50 0,'<b>',60 10,a,50 10,'<b>',60 10,late,99 > log.csv
	lifebank replay --json log.csv --html page.html > out.json
	equal "$(got '[.hosts[].host] + .unread_hosts | join(" ")')" '<b> a late'
	warns '1 more could not be replayed, the first being late'
	grep -qF '<td>&#60;b&#62;</td>' page.html
}

run_tests "$@"
