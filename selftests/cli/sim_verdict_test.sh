#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck source=selftests/cli/sim_lib.sh
. "$(dirname "$0")/sim_lib.sh"

CASES=$TOP/selftests/data/cases

# Of all demand. A burst's first seconds are cheap on a cool chip, which a steady cap misses.
TIE=5e-4

run()
{
	lifebank_fast sim --interval 10000 --json "$@" > out.json
}

test_it_says_why_a_target_is_missed_and_how_much_cooler_it_must_be()
{
	local box=(--load "$CASES/full.csv" --chip "$CASES/bcm2712-60.ini" --qual-temp 85
		   --target-life 15) margin

	lifebank sim "${box[@]}" --interval 10000 > out
	grep -q 'misses its target of 15.0 y .* because even the lowest step wears too fast' out
	run "${box[@]}" --policy auto
	margin=$(top margin_k)
	equal "$(top meets_target)" false
	run "${box[@]}" --policy auto --ambient "$(jq -n "60 + $margin - 0.3")"
	equal "$(top meets_target)" true
	run "${box[@]}" --policy auto --ambient "$(jq -n "60 + $margin + 0.3")"
	equal "$(top meets_target)" false
	run "${box[@]}" --policy monitor --ambient 40
	[[ $(top verdict) == *'misses'*'monitor does not mind the balance'* ]]
}

test_the_answer_flips_at_the_margin_and_at_the_voltage()
{
	local pair common margin volts

	# Without a cap the margin is the die's, which is the air's only where nothing leaks.
	for pair in monitor:reference auto:bcm2712; do
		common=(--load "$CASES/full.csv" --chip "${pair#*:}" --policy "${pair%:*}")
		run "${common[@]}" --ambient 20
		margin=$(top margin_k) volts=$(top flip_qual_voltage_v)
		run "${common[@]}" --ambient 20 --qual-voltage "$(jq -n "$volts + 0.003")"
		equal "$(top meets_target)" true
		run "${common[@]}" --ambient 20 --qual-voltage "$(jq -n "$volts - 0.003")"
		equal "$(top meets_target)" false
		run "${common[@]}" --ambient "$(jq -n "20 + $margin - 0.4")"
		equal "$(top meets_target)" true
		run "${common[@]}" --ambient "$(jq -n "20 + $margin + 0.4")"
		equal "$(top meets_target)" false
	done
}

test_only_a_verdict_without_caveats_is_green()
{
	run --load "$CASES/full.csv" --qual-temp 80 --html out.html
	equal "$(jq -c '[.meets_target, .caveats]' out.json)" '[true,[]]'
	grep -q '<div class="verdict">' out.html
	wave 60 50 50 > load.csv
	run --load load.csv --chip rk3588 --html out.html
	top 'caveats[]' > caveats
	grep -q 'shorter than a day' caveats
	grep -q 'only a default guess' caveats
	grep -q 'power and cooling are assumed' caveats
	grep -q '<div class="verdict doubtful">' out.html
}

# TI rates no step above 600 MHz past 105 C, which the hotter box would reach.
test_a_rated_chip_in_a_hot_box_wins_work_within_its_rating()
{
	local box=(--load "$CASES/box.csv" --step 1200 --chip am335x --rating am335x)

	run "${box[@]}"
	equal "$(of fixed_step.cap_mhz) $(top meets_target)" "800 true"
	holds "$(top work_won.fixed_step) > 0.02 && $(top work_won.dtm) > 0.2"
	holds "$(of auto.min_balance_s) >= 0 && $(of auto.unrated_s) == 0"
	holds "$(of oracle.unserved) < $(of auto.unserved) + $TIE"
	run "${box[@]}" --ambient 75 --policy monitor
	holds "$(of monitor.unrated_s) > 3600"
	[[ $(top 'caveats | join(" ")') == *'gives no hours'* ]]
}

test_no_policy_beats_the_oracle_under_a_ceiling_that_holds()
{
	lifebank_fast sim --load "$CASES/box.csv" --chip "$CASES/rk3588-60.ini" --qual-temp 85 \
		--target-life 15 --max-temp 95 --json > out.json
	holds "$(jq '[.policies[].score] | max' out.json) == 1"
	holds "$(jq '[.policies[].peak_temp_c] | max' out.json) <= 96 && $(of auto.peak_temp_c) > 94"
}

# selftests/bench/score_bench.c does the same for sixteen loads.
test_auto_scores_on_the_real_chips_and_no_safe_yardstick_beats_it()
{
	local chip

	for chip in 'epyc-9354 --qual-temp 75' rk3588j 'am335x --rating am335x'; do
		# shellcheck disable=SC2086
		run --load "$CASES/box.csv" --interval 5000 --policy no_boost,dtm,fixed,auto,oracle \
			--chip $chip
		holds "$(of auto.min_balance_s) > -5 && $(of oracle.min_balance_s) > -5"
		holds "$(of oracle.unserved) < $(of auto.unserved) + $TIE"
		holds "$(of auto.unserved) < $(of fixed.unserved)"
		holds "$(of auto.unserved) < $(of no_boost.unserved) || $(of no_boost.min_balance_s) < 0"
		holds "$(of auto.score) >= 0.90 || $(of dtm.unserved) - $(of oracle.unserved) < 0.01"
	done
}

test_the_printed_configuration_gives_the_same_run()
{
	local common=(--load "$CASES/box.csv" --step 60 --chip rk3588j)

	run "${common[@]}" --qual-temp 80 --target-life 12 --max-temp 85 --headroom 10 \
		--qual-freq 4-7=1800 --set policy=p_drm
	mv out.json first.json
	jq -r .config first.json > lifebank.conf
	run "${common[@]}" --config lifebank.conf
	cmp first.json out.json
	equal "$(top judged) $(top qual_freq_mhz)" "p_drm 1800"
	run "${common[@]}" --headroom 50 --config lifebank.conf --policy auto
	equal "$(top headroom_percent)" 50
	sed -i '/boost/d' lifebank.conf
	run "${common[@]}" --config lifebank.conf --policy auto
	equal "$(of auto.boost_share)" 0
	refused 2 overwrite sim "${common[@]}" --config lifebank.conf --mission lifebank.conf
}

test_a_page_of_many_cores_charts_voltage_and_starts_with_the_worst()
{
	lifebank sim --show-chip epyc-9354 | sed 's/cores = 32/cores = 256/; /^sensor/d' > chip.ini
	printf '%s\n' '[cluster hot]' 'cores = 1' 'mhz = 1000' 'volts = 1' 'dynamic_w = 1' \
		'die_k_per_w = 60' >> chip.ini
	sed -i 's/cores = 256/cores = 255/' chip.ini
	wave 60 20 100 > load.csv
	lifebank sim --load load.csv --chip chip.ini --placement packed --policy monitor \
		--interval 10000 --html out.html > out
	grep -q 'Mean voltage' out.html
	equal "$(grep -o '>CPU [0-9]*<' out.html | sed -n '1p; 2p; $=' | tr -d '<>\n')" \
		'CPU 255CPU 0256'
}

run_tests "$@"
