#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck source=selftests/cli/sim_lib.sh
. "$(dirname "$0")/sim_lib.sh"

# write_chip [LINE...]: each core takes 10 W at the top step. The lines go under [chip].
write_chip()
{
	{
		printf '%s\n' '[chip]' 'cores = 4' "$@"
		cat <<- END
			[steps]
			mhz = 1000 1500 2000
			volts = 0.8 0.9 1.0
			[power]
			dynamic_w = 40
			uncore_w = 4
			[thermal]
			ambient_c = 30
			die_k_per_w = 0.5
			sink_k_per_w = 1
		END
	} > chip.ini
}

run()
{
	lifebank sim --load load.csv --interval 1000 --json "$@" > out.json 2> err
}

# column NUMBER POLICY: its value in the last row of out.csv.
column()
{
	awk -F, -v policy="$2" -v n="$1" '$1 == policy { last = $n } END { print last }' out.csv
}

test_a_spread_load_is_one_large_core_and_the_same_as_each_core_by_itself()
{
	local figures='[.policies[] | .unserved, .peak_temp_c, .mean_rate | . * 1e5 | round]' spread

	write_chip
	wave 300 0 100 100 0 100 > load.csv
	run --chip chip.ini --qual-temp 70 --policy monitor,fixed
	spread=$(jq -c "$figures" out.json)
	equal "$(of 'fixed.cores | length') $(of 'fixed.cores[0].count')" "1 4"
	holds "$(of fixed.unserved) > 0.01"
	run --chip chip.ini --qual-temp 70 --policy monitor,fixed --placement packed
	equal "$(of 'fixed.cores | length') $(jq -c "$figures" out.json)" "4 $spread"
	sed -i 's/cores = 4/cores = 1/' chip.ini
	run --chip chip.ini --qual-temp 70 --policy monitor,fixed
	equal "$(jq -c "$figures" out.json)" "$spread"
}

# Two busy cores and the uncore put the sink at 54 C, and themselves 20 K above it.
test_packed_cores_heat_the_idle_ones_and_a_shared_sensor_reads_the_hottest()
{
	local rate='exp(0.7 / 8.617333262e-5 * (1 / 363.15 - 1 / (273.15 + T)) + 10 * (0.8 - 1))'

	write_chip
	wave 10 50 50 > load.csv
	run --chip chip.ini --policy monitor --placement packed --model datasheet
	equal "$(of 'monitor.cores | map(.peak_temp_c | round) | join(" ")')" '"74 74 54 54"'
	near "$(of 'monitor.cores[3].mean_rate')" "${rate/T/54}" 0.5%
	write_chip 'sensor = chip'
	run --chip chip.ini --policy monitor --placement packed --model datasheet
	near "$(of 'monitor.cores[3].mean_rate')" "${rate/T/74}" 0.5%
	write_chip 'sensor = clock' 'cores_per_clock = 2'
	run --chip chip.ini --policy monitor --placement packed --model datasheet
	near "$(of 'monitor.cores[3].mean_rate')" "${rate/T/54}" 0.5%
}

test_a_shared_clock_follows_its_busiest_core()
{
	wave 10 25 25 > load.csv
	write_chip
	run --chip chip.ini --policy monitor --placement packed --csv out.csv
	equal "$(column 7 monitor)" 1250.0
	write_chip 'cores_per_clock = 2'
	run --chip chip.ini --policy monitor --placement packed --csv out.csv
	equal "$(column 7 monitor)" 1500.0
}

test_a_load_for_each_core_or_thread_is_played_on_it()
{
	write_chip
	printf '%s\n' "time_s$(printf ',cpu%d_load_percent' {0..3})" {0,10}',0,100,0,100' > load.csv
	run --chip chip.ini --policy monitor
	equal "$(top placement) $(of 'monitor.cores | map(.peak_temp_c | round) | join(" ")')" \
		'given "54 74 54 74"'
	run --chip chip.ini --policy monitor --placement spread
	equal "$(of 'monitor.cores | length')" 1
	refused 1 "cores (8) or their threads, and this has 4" sim --load load.csv --chip rk3588j \
		--placement given
	run --chip rk3588j --policy monitor
	grep -q 'their mean is spread' err
	# The little cores are CPUs 0 to 3, and two threads at 50% keep a core 75% busy.
	printf '%s\n' "time_s$(printf ',cpu%d_load_percent' {0..15})" \
		{0,10}',50,0,0,0,0,0,0,0,50,0,0,0,0,0,0,0' > load.csv
	run --chip rk3588j --policy monitor --csv out.csv
	near "$(column 3 monitor)" "75 * 0.52 * 1704 / 4 / (2016 + 0.52 * 1704)" 0.001
}

test_a_trace_is_read_as_the_options_say_and_its_gaps_are_left_out()
{
	printf '%s\n' host,when,load_percent {a,b},{0,10,20,1000,1010},50 > load.csv
	refused 1 --host sim --load load.csv --time-column when
	run --host b --time-column when --policy monitor
	holds "$(top elapsed_s) <= 50 && $(top gap_s) >= 970"
	[[ $(top 'notes | join(" ")') == *"load from 'load_percent'"* ]]
	grep -q load_percent err
	run --host b --time-column when --policy monitor --max-gap 1000
	near "$(top elapsed_s)" 1020 0
}

test_hidden_turbo_takes_the_place_of_base()
{
	wave 10 60 60 > load.csv
	run --chip epyc-9354 --csv out.csv
	equal "$(column 7 no_boost) $(column 7 monitor) $(top qual_freq_mhz)" "3250.0 3799.0 3799"
	lifebank sim --show-chip epyc-9354 | sed 's/hidden-turbo/turbo/' > chip.ini
	run --chip chip.ini --csv out.csv
	equal "$(column 7 monitor)" 3250.0
}

test_overdrive_is_not_stock_and_little_cores_count_for_less()
{
	wave 10 100 100 > load.csv
	run --chip rk3588j --policy no_boost,monitor --headroom 0
	equal "$(top qual_freq_mhz) $(of 'monitor.cores | map(.cpu) | join(" ")')" '1608 "4 0"'
	near "$(of no_boost.unserved)" "1 - (1608 + 0.52 * 1296) / (2016 + 0.52 * 1704)" 1e-4
	equal "$(of no_boost.boost_share) $(of monitor.boost_share)" "0 1"
	run --chip rk3588j --policy no_boost --load-at 1608 --freq-step 100
	near "$(of no_boost.unserved)" 0 1e-4
}

test_a_load_measured_at_base_shows_what_boost_wins_and_costs()
{
	wave 600 100 110 > load.csv
	run --chip epyc-9354 --load-at 3250 --ambient 20
	near "$(of no_boost.unserved)" "10 / 210" 1e-6
	near "$(top work_won.no_boost)" 0.05 0.002
	holds "$(of monitor.projected_life_s) < $(of no_boost.projected_life_s) / 1.5"
	top 'caveats[]' | grep -q 'For 50% of the time the load was full'
	lifebank sim --load load.csv --interval 1000 --chip epyc-9354 --load-at 3250 --ambient 20 > out
	grep -Eq '^on \(monitor\) +\+5.00% +\+16.89% +100.0% ' out
	grep -q '^from the bank (auto) ' out
	grep -qx '  boost = bank' out
	refused 2 'above the chip' sim --load load.csv --chip epyc-9354 --load-at 3800
}

test_without_boost_no_boost_is_monitor()
{
	wave 10 30 100 > load.csv
	run --policy no_boost,monitor
	equal "$(of 'no_boost | del(.cap_mhz)')" "$(of 'monitor | del(.cap_mhz)')"
}

# With no thermal lag, 1500 MHz is at 70.45 C and 2000 MHz at 94 C.
test_fixed_takes_turns_until_it_has_spent_its_income()
{
	local rate='exp(0.7 / 8.617333262e-5 * (1 / 353.15 - 1 / (273.15 + T)) + 10 * (V - 1))'
	local low=${rate/T/70.45} high=${rate/T/94}

	low=${low/V/0.9} high=${high/V/1}
	write_chip
	wave 1024 100 100 > load.csv
	run --chip chip.ini --model datasheet --qual-temp 80 --policy fixed_step,fixed
	near "$(of fixed_step.unserved)" 0.25 1e-9
	near "$(of fixed.cap_mhz)" "1500 + 500 * (1 - $low) / ($high - $low)" 1
	near "$(of fixed.mean_rate)" 0.997 0.003
	equal "$(of fixed.min_balance_s)" 0
}

# One cluster's share of overdrive must not cost the other a stock step.
test_fixed_is_no_worse_than_a_safe_no_boost()
{
	wave 600 100 100 > load.csv
	run --chip rk3588j --policy no_boost,fixed
	holds "$(of no_boost.mean_rate) < 1 && $(of fixed.unserved) < $(of no_boost.unserved)"
}

test_the_oracle_plans_for_packed_cores_on_one_sensor_or_clock()
{
	local chip

	wave 900 20 20 95 95 60 20 20 95 100 40 > load.csv
	for chip in 'epyc-9354 --qual-temp 75' rk3588j; do
		# shellcheck disable=SC2086
		lifebank_fast sim --load load.csv --interval 5000 --placement packed --json \
			--policy fixed,s_drm,p_drm,auto,oracle --chip $chip > out.json
		holds "$(of oracle.unserved) <= $(jq '[.policies[].unserved] | min' out.json)"
		holds "$(of oracle.unserved) > 0 && $(of oracle.min_balance_s) > -5"
	done
}

# bad_chip LINE MESSAGE [TEXT TO APPEND]
bad_chip()
{
	write_chip "$1"
	echo -e "${3-}" >> chip.ini
	refused 1 "$2" sim --chip chip.ini --load load.csv
}

test_a_bad_layout_is_refused_with_its_line()
{
	local little='mhz = 500\nvolts = 1\ndynamic_w = 1\ndie_k_per_w = 1'

	wave 1 50 > load.csv
	bad_chip 'cores_per_clock = 3' 'chip.ini:3: cores_per_clock: does not divide 4'
	bad_chip 'sensor = die' "must be core, clock or chip, not 'die'"
	bad_chip 'first_cpu = 1' 'no cluster has CPU 0'
	bad_chip '' 'base_mhz' '[steps]\nboost = turbo'
	bad_chip '' 'must be a step' '[steps]\nboost = turbo\nbase_mhz = 1400'
	bad_chip '' 'not the top one' '[steps]\nboost = turbo\nbase_mhz = 2000'
	bad_chip '' 'one step above it' '[steps]\nboost = hidden-turbo\nbase_mhz = 1000'
	bad_chip '' 'more than 256 in all' "[cluster a]\ncores = 253\n$little"
	bad_chip '' 'at most 4 clusters' "$(printf "[cluster %s]\ncores = 1\n$little\n" a b c d)"
	refused 2 "not 'even'" sim --load load.csv --placement even
}

run_tests "$@"
