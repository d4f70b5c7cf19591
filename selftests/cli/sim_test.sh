#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck source=selftests/cli/sim_lib.sh
. "$(dirname "$0")/sim_lib.sh"

HARD=(--model em --qual-temp 75 --headroom 0)

# The reference chip's rate under HARD, busy at speed f, for awk.
RATE='function rate(f, t) {
	t = 318.15 + 60 * f^1.84412
	return f^1.42206 * exp((1 / 348.15 - 1 / t) / 8.617333262e-5) * 348.15 / t
}'

# speed_at RATE
speed_at()
{
	awk -v want="$1" "$RATE"' BEGIN { for (f = 0.3; rate(f) < want; f += 1e-5); print f }'
}

# The first hour has no savings. Two idle ones then pay for a rate of 3 in the last.
test_a_simple_trace_agrees_with_the_formulas()
{
	wave 3600 100 0 0 100 > load.csv
	lifebank_fast sim --load load.csv "${HARD[@]}" --freq-step 10 --hot-phase 3600 --json > out.json
	equal "$(jq -r '.policies | keys_unsorted | join(" ")' out.json)" \
		"dtm fixed s_drm p_drm auto oracle"
	near "$(of dtm.unserved)" "1 - 0.5^(1 / 1.84412)" 0.002
	near "$(of dtm.peak_temp_c)" 75 0.5
	near "$(of fixed.unserved)" "1 - $(speed_at 1)" 0.003
	near "$(of oracle.unserved)" "1 - ($(speed_at 1) + $(speed_at 3)) / 2" 0.002
	near "$(of p_drm.unserved)" "$(of oracle.unserved)" 0.002
	near "$(of oracle.projected_life_s)" "3652 * 86400" 0.2%
	holds "$(of s_drm.unserved) > $(of p_drm.unserved) + 0.01"
	holds "$(jq '[.policies[].min_balance_s] | min' out.json) > -0.1"
}

test_six_real_traces_give_the_reference_table_and_auto_scores()
{
	local name dtm fixed s_drm oracle scores=0 common

	need_shared
	while read -r name dtm fixed s_drm oracle; do
		common=(sim --load "$SHARED"/data/load/*"$name"*.csv --step 300 --full-at 99
			"${HARD[@]}" --json)
		lifebank_fast "${common[@]}" --freq-step 10 --policy dtm,fixed,s_drm,oracle \
			--interval 5000 > out.json &
		lifebank_fast "${common[@]}" --policy dtm,auto,oracle > auto.json
		wait $!
		near "100 * $(of dtm.unserved)" "$dtm" 0.5
		near "100 * $(of fixed.unserved)" "$fixed" 0.5
		near "100 * $(of oracle.unserved)" "$oracle" 0.5
		holds "100 * $(of s_drm.unserved) < $s_drm + 0.05"
		mv auto.json out.json
		holds "$(of auto.score) >= 0.90 && $(of auto.min_balance_s) > -0.1"
		scores+=" + $(of auto.score)"
	done <<- END
		vm332 5.34 3.19 0.01 0.00
		vm41 26.08 20.70 21.07 13.23
		google2019 18.83 12.60 15.17 12.25
		asg 3.19 2.31 0.00 0.00
		77c1ca 18.67 13.85 0.11 0.04
		825cc2 27.15 21.33 25.35 20.97
	END
	holds "($scores) / 6 >= 0.98"
}

write_chip()
{
	cat > chip.ini <<- END
		[steps]
		mhz = 1000 2000
		volts = 0.8 1.0
		switch_us = ${1:-0}
		[power]
		dynamic_w = 10
		leakage_w = 2
		leakage_temp_c = 70
		leakage_per_k = 0.02
		[thermal]
		ambient_c = 30
		die_k_per_w = 1
		die_tau_s = 1
		sink_k_per_w = 3
		sink_tau_s = 50
	END
}

# Beside Euler's method in much shorter steps.
test_leakage_and_both_time_constants_shape_the_temperature()
{
	local row

	write_chip
	wave 200 100 100 > load.csv
	lifebank sim --chip chip.ini --load load.csv --policy monitor --csv out.csv --csv-step 0.1
	for row in 10 300 4000; do
		near "$(awk -F, -v row=$row 'NR == row + 1 { print $6 }' out.csv)" \
			"$(awk -v end=$row 'BEGIN {
				for (i = 0; i < 50; i++)
					idle = 1.6 * exp(0.02 * (30 + 4 * idle - 70))
				die = idle; sink = 3 * idle
				for (i = 0; i < end * 20; i++) {
					w = 10 + 2 * exp(0.02 * (30 + die + sink - 70))
					die += (w - die) * 0.005; sink += (3 * w - sink) * 0.005 / 50
				}
				print 30 + die + sink }')" 0.05
	done
}

# One second in two is at full speed, and loses the 10 ms that it takes to get there.
test_a_switch_stalls_the_core()
{
	write_chip 10000
	wave 1 0 100 0 100 > load.csv
	lifebank sim --chip chip.ini --load load.csv --policy monitor --json > out.json
	near "$(of monitor.unserved)" 0.01 1e-6
}

test_headroom_raises_the_frequency()
{
	wave 10 50 50 > load.csv
	lifebank sim --load load.csv --policy monitor --csv out.csv
	equal "$(sed -n 2p out.csv | cut -d, -f1-5,7)" monitor,0,50.000,50.000,78.261,2300.0
	lifebank sim --load load.csv --policy monitor --csv out.csv --headroom 0
	equal "$(sed -n 3p out.csv | cut -d, -f1-5,7)" monitor,10,50.000,50.000,100.000,1800.0
}

test_the_time_series_adds_up_to_the_summary()
{
	wave 60 10 100 100 30 100 > load.csv
	lifebank sim --load load.csv "${HARD[@]}" --csv out.csv --json > out.json
	equal "$(wc -l < out.csv)" 31
	near "$(awk -F, '$1 == "auto" { a += $3; s += $4 } END { print 1 - s / a }' out.csv)" \
		"$(of auto.unserved)" 1e-4
	near "$(awk -F, '$1 == "dtm" { b = $11 } END { print b }' out.csv)" "$(of dtm.balance_s)" 1e-3
}

test_a_ceiling_and_a_target_life_bind_every_policy()
{
	wave 600 0 100 100 > load.csv
	lifebank sim --load load.csv "${HARD[@]}" --max-temp 77 --json > out.json
	holds "$(jq '[.policies[].peak_temp_c] | max' out.json) < 77.5"
	lifebank sim --load load.csv "${HARD[@]}" --target-life 20 --policy oracle --json > out.json
	near "$(of oracle.mean_rate)" 0.5 0.5%
}

test_every_built_in_chip_runs_and_reads_back_from_a_file()
{
	local chip count=0

	wave 5 10 100 > load.csv
	for chip in $(lifebank sim --list-chips --json | jq -r '.chips | keys[]'); do
		lifebank sim --show-chip "$chip" > chip.ini
		cmp chip.ini "$TOP/chips/$chip.ini"
		lifebank sim --chip chip.ini --load load.csv --json > file.json
		lifebank sim --chip "$chip" --load load.csv --json > out.json
		equal "$(jq .policies file.json)" "$(jq .policies out.json)"
		holds "$(of auto.peak_temp_c) > 40"
		count=$((count + 1))
	done
	equal $count "$(find "$TOP/chips" -name '*.ini' | wc -l)"
}

test_a_chip_names_its_qualification_point_and_options_override_it()
{
	wave 1 50 > load.csv
	equal "$(lifebank sim --chip lu-analytic --load load.csv --json |
		jq -c '[.qual_temp_c, .qual_freq_mhz]')" '[104.95,3000]'
	equal "$(lifebank sim --chip lu-analytic --load load.csv --set qual_temp_mc=80000 \
		--qual-freq 2000 --json | jq -c '[.qual_temp_c, .qual_freq_mhz]')" '[80,2000]'
}

# bad_chip SED-SCRIPT MESSAGE
bad_chip()
{
	write_chip
	sed -i "$1" chip.ini
	refused 1 "$2" sim --chip chip.ini --load load.csv
}

test_a_bad_chip_is_refused_with_its_line()
{
	wave 1 50 > load.csv
	bad_chip 's/1000 2000/2000 1000/' 'chip.ini:2: mhz: must rise'
	bad_chip 's/0.8 1.0/0.8/' 'has 2 steps, and volts has 1'
	bad_chip 's/die_tau_s = 1/die_tau_s = -1/' 'chip.ini:13:'
	bad_chip 's/sink_tau_s/sink_tau/' 'sink_tau'
	bad_chip '/dynamic_w/d' dynamic_w
	bad_chip '2,3c min_mhz=10\nmax_mhz=9000\nstep_mhz=1\ntop_voltage_v=1' 'more than 1024 steps'
	refused 1 'not a built-in chip (am335x, bcm2712' sim --chip referense --load load.csv
}

test_a_runaway_chip_is_reported()
{
	write_chip
	sed -i 's/leakage_w = 2/leakage_w = 20/' chip.ini
	wave 100 100 100 > load.csv
	lifebank sim --chip chip.ini --load load.csv --json > out.json 2> err
	grep -q 'under auto the chip is above 150 C' err
	holds "$(of auto.blind_s) > 100"
}

test_wrong_calls_and_failures()
{
	wave 1 0 0 > load.csv
	refused 2 '--load FILE' sim
	refused 2 "not 'pdrm'" sim --load load.csv --policy dtm,pdrm
	refused 2 --headroom sim --load load.csv --headroom 500
	refused 2 'limit is 1024' sim --load load.csv --freq-step 1
	refused 2 ceiling sim --load load.csv --max-temp 50
	refused 1 absent.csv sim --load absent.csv
	refused 1 'cannot be full speed' sim --load load.csv --full-at 99
	refused 1 'raise --interval' sim --load load.csv --step 1e7 --interval 0.001
	refused 1 nowhere/out.csv sim --load load.csv --csv nowhere/out.csv --html out.html
	[ ! -e out.html ]
}

test_an_output_does_not_replace_an_input()
{
	local sums

	wave 1 50 100 > load.csv
	write_chip
	ln -s load.csv link.html
	sums=$(cksum load.csv chip.ini)
	refused 2 '--csv would overwrite the load trace' sim --load load.csv --csv ./load.csv
	refused 2 '--html would overwrite the load trace' sim --load - --html link.html < load.csv
	refused 2 'overwrite the chip file' sim --load load.csv --chip chip.ini --csv chip.ini
	equal "$(cksum load.csv chip.ini)" "$sums"
}

test_a_file_name_stays_text()
{
	local name=$'<blink>\e[31m.csv'

	wave 10 10 100 > "$name"
	lifebank sim --load "$name" --html out.html > out 2>&1
	equal "$(grep -c $'\e' out || true) $(grep -c '<blink>' out.html || true)" "0 0"
	grep -q 'Under auto, .* of the demand goes unserved' out.html
	equal "$(lifebank sim --load "$name" --json | jq -r .load)" "$name"
}

test_a_long_run_shows_its_progress()
{
	local line pid

	wave 10000000 50 100 > load.csv
	mkfifo err
	"$BUILD/lifebank" sim --load load.csv --interval 10 2> err > /dev/null &
	pid=$!
	line=$(timeout 60 grep -m1 -v note: err) || true
	kill $pid
	[[ $line == *'% done, simulating dtm' ]] || fail "got '$line'"
}

run_tests "$@"
