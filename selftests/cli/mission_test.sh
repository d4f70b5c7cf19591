#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/cli/mock.sh
. "$(dirname "$0")/mock.sh"
# shellcheck source=selftests/cli/mock_ledger.sh
. "$(dirname "$0")/mock_ledger.sh"

HOUR=3600

# A thousand hours on two cores, of which CPU 1 is the hotter.
two_cores()
{
	mock_machine 2
	mock_record 0 1 100 $((1000 * HOUR))
	mock_record 1 1 200 $((1000 * HOUR))
	mock_mission 0 58:$((1000 * HOUR))
	mock_mission 1 70:$((600 * HOUR)) 83:$((350 * HOUR)) 112:$((50 * HOUR))
}

test_the_hours_for_people_and_for_programs()
{
	two_cores
	lifebank mission > text
	grep -q 'CPU 1, whose peak was 112.0 C' text
	grep -qE '^ +80 to 85 +350 +35.0% +40.0% +#{19}$' text
	grep -qE '^ +3600 +1000 +100% +100%' text
	equal "$(lifebank mission --cpu 0 --json | jq -c '.cores[].mission | .temperatures, .peak_temp_c' | xargs)" \
		'[{above_c:55,up_to_c:60,time_s:3600000}] 58'
	equal "$(lifebank mission --csv | sed -n 3p)" 1,1260000.000000000,83.000,100.0000,3600.000,,3600.000,
}

test_a_ledger_gives_the_same_on_any_machine()
{
	two_cores
	lifebank mission --json > live
	lifebank save ledger
	cp "$MOCK_CPU/cpu1/lifebank/mission" before
	mock_records 2 0 0
	mock_mission 1 20:1
	lifebank restore ledger
	cmp before "$MOCK_CPU/cpu1/lifebank/mission"

	# The first release's module has no profile, and a save under it loses none.
	rm "$MOCK_CPU"/cpu*/lifebank/mission
	refused 1 'first release' mission
	lifebank save ledger
	rm -r root/sys
	lifebank mission ledger --json | cmp - live
}

test_beside_a_rating()
{
	two_cores
	lifebank mission --rating am62x-automotive --html page.html > text
	grep -q 'CPU 1 has spent 40% of its time above 70 C, where 30% is allowed' text
	grep -qE '^110 +50.0 +5.00% +10% +yes' text
	grep -q 'class="verdict bad"' page.html
	grep -q '<td>80 to 85 &deg;C</td><td style="background:[^>]*>350</td>' page.html
	lifebank mission --rating am62x-automotive --cpu 0 --json > json
	equal "$(jq .within_rating json)" true
	near "$(jq '.cores[0].rating.life_used' json)" '1000 / 20000' 0.5%
	mock_record 0 1 100 $((2000 * HOUR))
	lifebank mission --rating am62x-automotive --cpu 0 > text
	grep -q 'lacks part of the history' text

	printf '%s\n' '[rating]' 'name = mine' 'source = <b>a note</b>' '[step]' '75 C = 50000' \
		'105 C = 10000' > mine.ini
	lifebank mission --rating mine.ini --html page.html --json > json
	equal "$(jq -c '.cores[0].rating | [.cells[].time_s, .unrated_s] | map(. / 3600)' json)" \
		'[600,350,50]'
	equal "$(jq .within_rating json)" false
	grep -q '&#60;b&#62;a note' page.html
}

test_failures_name_their_cause()
{
	two_cores
	lifebank save ledger
	refused 2 'would overwrite' mission ledger --html ledger
	refused 2 'not both' mission --json --csv
	refused 1 'CPU 7 has no account' mission --cpu 7
	refused 1 'no core whose lowest CPU is 7' mission ledger --cpu 7
	refused 1 'No such file' mission absent
	refused 1 'first release' mission "$TOP/selftests/data/ledger-format-1"
}

# month CHIP OPTION...: the age that sim counts, against that of its profile replayed.
month()
{
	local model want got

	for model in ramp em datasheet; do
		lifebank_fast sim --chip "$@" --load load.csv --interval 10000 --policy auto \
			--model $model --mission month.csv --json > json
		want=$(jq .policies.auto.age_s json)
		got=$(lifebank_fast replay month.csv --model $model --json \
			--qual-temp "$(jq .qual_temp_c json)" | jq '[.cores[].age_s] | max')
		echo "$1 $model: $got s for $want s"
		near "$got" "$want" 1%
	done
}

test_a_simulated_month_replays_to_its_age()
{
	awk 'BEGIN {
		print "time_s,load_percent"
		srand(1)
		for (t = 0; t <= 30 * 86400; t += 300)
			print t "," 100 * rand() * (0.55 + 0.45 * sin(t / 13751))
	}' > load.csv
	month reference
	month rk3588
}

run_tests "$@"
