#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# lifebank plan. The solvers' own tests are in selftests/unit.
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

SOC=$TOP/examples/plan/soc.ini

# plan ARGUMENT...: the JSON, for `got` to look into.
plan()
{
	lifebank plan "$@" --json > out.json
}

got()
{
	jq -cr "$1" out.json
}

# part LINE...: a system of one component, with these lines from line 5 on.
part()
{
	printf '%s\n' '[component part]' 'active_w = 2' 'idle_w = 1' 'sleep.power_w = 0.1' "$@" \
		> part.ini
}

test_margin_of_the_power_network_follows_the_dark_ratio()
{
	plan margin --chip reference --cores 16 --dark 0.6
	near "$(got .lifetime_gain.pdn_em)" 6.25 0.01%
	near "$(got .margin_saved.pdn_em)" 0.6 0.0001
	equal "$(got '[.worst_mix[] | map(.cores) | add]')" '[16,16,16]'
	holds "$(got .lifetime_gain.bti) > 1 && $(got '.lifetime_gain | .bti_exact - .bti') >= 0"
	plan margin --cores 10 --dark 0:0.3:0.1,0.9
	equal "$(got '[.sweep[].dark]')" '[0,0.1,0.2,0.3,0.9]'
	equal "$(got '[.sweep[0].lifetime_gain[]] | unique')" '[1]'
	near "$(got '.sweep[4].lifetime_gain.pdn_em')" 100 0.01%
}

# Half the frequency at 0.8 of the voltage draws 0.32 of the power and 0.4 of the current.
test_margin_finds_a_mix_that_can_be_worked_out_by_hand()
{
	printf '%s\n' '[steps]' 'mhz = 1000 2000' 'volts = 0.8 1' '[power]' 'dynamic_w = 1' \
		'[thermal]' 'ambient_c = 40' 'die_k_per_w = 40' > two.ini
	plan margin --chip two.ini --cores 4 --dark 0.5
	equal "$(got '[.worst_mix.signal_em[] | [.freq_mhz, .cores]]')" '[[2000,1],[1000,3]]'
	equal "$(got '[.worst_mix.pdn_em[] | [.freq_mhz, .cores]]')" '[[2000,2],[0,2]]'
	near "$(got .lifetime_gain.signal_em)" "(4 / 2.2)^2" 0.001%
	near "$(got .margin_saved.bti_exact)" "1 - 0.5^(1/6)" 0.001%
	lifebank plan margin --chip two.ini --cores 4 --dark 0.5 > out
	grep -q 'signal wires .* 3.31x  45.0% of wire width' out
	grep -q 'signal wires .* 1 at 2000 MHz, 3 at 1000 MHz$' out

	plan margin --chip two.ini --cores 1 --dark 0.9
	equal "$(got '[.lifetime_gain.pdn_em, .margin_saved.pdn_em]')" '[null,1]'
}

# Full power is a rise of 4 units, so the cap is 2: half power on one core, all on the other.
test_margin_under_a_temperature_cap_uses_the_matrix()
{
	printf '4,0\n0,1.5\n' > plain.csv
	plan margin --thermal-matrix plain.csv --dark 0.5
	equal "$(got '[.cores, .cap]')" '[2,"temperature"]'
	near "$(got .margin_saved.pdn_em)" 0.25 1e-6
	printf 'core;a;b;background_k;\r\na;4;0;15;\r\nb;0;1,5;0;\r\n' > warm.csv
	plan margin --thermal-matrix warm.csv --dark 0.5
	near "$(got .margin_saved.pdn_em)" 0.375 1e-6
	refused 1 "background alone" plan margin --thermal-matrix warm.csv --dark 0.8

	# Cores at the edge of the grid can do more than those in the middle.
	plan margin --cap temperature --cores 16 --dark 0.6
	holds "$(got .lifetime_gain.pdn_em) > 5 && $(got .lifetime_gain.pdn_em) < 6.2"
}

test_margin_names_what_is_wrong()
{
	local matrix=(plan margin --dark 0.5 --thermal-matrix m.csv)

	refused 2 "needs one of margin" plan
	refused 2 "needs --cores and --dark" plan margin --cores 4
	refused 2 "60 is not between 0 and 0.99" plan margin --cores 4 --dark 60
	refused 2 "FROM:TO:STEP" plan margin --cores 4 --dark 0:0.5
	refused 2 "limit is 101" plan margin --cores 4 --dark 0:0.5:0.001
	refused 2 "at most 512" plan margin --cores 2000 --dark 0.5 --cap temperature
	refused 2 "no part in a power cap" "${matrix[@]}" --cap power
	printf '1,0,0\n0,1,0\n' > m.csv
	refused 1 "3 columns need as many rows" "${matrix[@]}"
	printf '1,0\n0,1\n1,1\n' > m.csv
	refused 1 "m.csv:3: there are more rows" "${matrix[@]}"
	printf '1,0\n-1,1\n' > m.csv
	refused 1 "m.csv:2: '-1'" "${matrix[@]}"
	printf '1,0\n0,1\n' > m.csv
	refused 1 "has 2 cores, and --cores says 4" "${matrix[@]}" --cores 4
}

test_sleep_gives_up_energy_for_life_only_when_hot()
{
	plan sleep "$SOC" --temp 25,50,90
	equal "$(got '[.plans[] | .power_w == .least_energy.power_w]')" '[true,true,false]'
	near "$(got '.plans[2].life_years')" 10 0.001%
	holds "$(got '.plans[2] | .energy_saved > 0 and .least_energy.life_years < 10' |
		grep -c true)"
	near "$(got '.plans[2].components | map(1 / .life_years) | add')" 0.1 0.001%
	holds "$(got '[.plans[].components[].wait_share] | max') <= 0.0500001"
	plan sleep "$SOC" --component VIDEO --max-wait 0 --temp 105
	equal "$(got '.plans[0] | [.energy_saved, .components[].policy]')" '[0,[]]'
	# Always active at its qualification point, less the third that cycling would take.
	near "$(got '.plans[0].life_years')" 15 0.001%
}

test_sleep_reports_the_best_life_when_the_bound_cannot_be_met()
{
	local best

	refused 1 "no policy lasts 100 years: the best lasts" plan sleep "$SOC" --life 100
	! plan sleep "$SOC" --life 100 || fail "it should fail"
	equal "$(got '.plans[0].feasible')" false
	best=$(got '.plans[0].life_years')
	plan sleep "$SOC" --life "$best"
	plan sleep "$SOC" --life "$(jq -n "$best * 0.9999")"
	refused 1 "no policy" plan sleep "$SOC" --life "$(jq -n "$best * 1.0001")"
}

# Three periods of 0.1 s and one of 9.7 s, and a sleep that takes 1 s to pay for itself.
test_sleep_waits_out_the_short_periods_of_a_trace()
{
	local trace

	mkdir in
	printf 'idle_ms;busy_ms\n100;1000\n100;2000\n9700;500\n100;500\n' > in/periods.csv
	printf '%s\n' time_s,load_percent 0,0 0.1,90 1.1,2 1.2,50 3.2,0 8,1 12.9,80 13.4,0 \
		13.5,100 > in/load.csv
	for trace in 'idle_trace = periods.csv' $'load_trace = load.csv\nbusy_s = 1'; do
		part 'sleep.energy_j = 0.9' "$trace"
		mv part.ini in
		plan sleep in/part.ini --life 0
		near "$(got '.plans[0].components[0].policy[0].idle_s')" 0.11 0.011
		near "$(got '.plans[0].power_w')" "(4 * 2 + 0.4 + 0.9 + 9.6 * 0.1) / 14" 0.3%
	done
	part 'load_trace = in/load.csv'
	plan sleep part.ini --life 0
	near "$(got '.plans[0].never_sleeping.power_w')" "(2 * 4.1 + 10) / 14.1" 1.5%
}

test_sleep_plans_a_component_without_its_copies()
{
	part 'busy_s = 1' 'idle_s = 1'
	lifebank plan sleep part.ini --life 0 > alone
	part 'busy_s = 1' 'idle_s = 1' 'parallel = 2' 'spares_asleep = 1' 'spares_off = 1'
	lifebank plan sleep part.ini --life 0 --component part | diff alone -
	part 'busy_s = 1' 'idle_s = 1' '[group g]' 'series = part'
	lifebank plan sleep part.ini --life 0 --component part | diff alone -
}

# Work fills a quarter of the time at full speed and half at half speed, which loses a quarter.
test_sleep_slows_down_as_far_as_waiting_allows()
{
	part 'busy_s = 1' 'idle_s = 3' 'half.speed = 0.5' 'half.active_w = 0.6' \
		'crawl.speed = 0.25' 'crawl.active_w = 0.1'
	plan sleep part.ini --life 0
	equal "$(got '.plans[0].components[0] | [.speeds[].time_share, .policy[].speed]')" \
		'[0,1,0,"half"]'
	near "$(got '.plans[0].power_w')" "0.6 / 2 + 0.1 / 2" 0.001%
	near "$(got '.plans[0].never_sleeping.power_w')" "2 / 4 + 3 / 4" 0.001%
	lifebank plan sleep part.ini --life 0 --max-wait 10 > out
	grep -q '^    60% of the time at full  *0 s  *1  sleep$' out
	grep -q '^    40% of the time at half  *0 s  *1  sleep$' out
}

# parts NAME...: components that each last ten years.
parts()
{
	printf '[component %s]\nactive_w = 1\nbusy_s = 1\nidle_s = 1\ncycling_weight = 0\n' "$@"
}

test_sleep_adds_the_inverse_lives_of_what_is_in_no_group()
{
	{ printf '[Group Pair]\nparallel = A,b ,\n'; parts a b c; } > pair.ini
	plan sleep pair.ini --life 0
	equal "$(got '.plans[0].groups[].name')" pair
	near "$(got '.plans[0].groups[0].life_years')" 15 0.001%
	near "$(got '.plans[0].life_years')" "1 / (1 / 15 + 1 / 10)" 0.001%
	refused 1 "the best lasts 6" plan sleep pair.ini
}

# bad_groups TEXT LINE...: these lines, and then components a and b, are refused with TEXT.
bad_groups()
{
	{ printf '%s\n' "${@:2}"; parts a b; } > g.ini
	refused 1 "g.ini:$1" plan sleep g.ini
}

test_sleep_names_what_is_wrong_with_a_group()
{
	local chain=('[group 1]' 'series = a') i

	bad_groups "2: series: no component or group is named 'c'" '[group g]' 'series = a, c'
	bad_groups "2: series: no component or group is named 'a b'; put commas" \
		'[group g]' 'series = a b'
	bad_groups "2: parallel: 'a' is in group 'g' already" '[group g]' 'parallel = a, a'
	bad_groups "4: series: 'a' is in group 'g' already" \
		'[group g]' 'series = a' '[group h]' 'series = b, a'
	bad_groups "2: series: 'g' would be within itself" '[group g]' 'series = g'
	bad_groups "6: series: 'g' would be within itself" \
		'[group g]' 'series = h' '[group h]' 'parallel = a, i' '[group i]' 'series = g'
	bad_groups "3: parallel: a group has one key" '[group g]' 'series = a' 'parallel = b'
	bad_groups "2: members: a group has one key" '[group g]' 'members = a'
	bad_groups "2: series: the list is empty" '[group g]' 'series = ,'
	bad_groups "2: series: 'a' is a component's name too" '[group a]' 'series = b'
	bad_groups "2: series: a group needs a name" '[group]' 'series = b'
	for i in {2..33}; do
		chain+=("[group $i]" "series = $((i - 1))")
	done
	bad_groups "66: series: the limit is 32 groups" "${chain[@]}"
	bad_groups "2: series: the limit is 8 groups within each other" "${chain[@]:0:18}"
	{ printf '%s\n' "${chain[@]:0:16}"; parts a; } > g.ini
	plan sleep g.ini --life 9
}

test_sleep_prints_the_table_and_keeps_names_as_text()
{
	part 'busy_s = 1' 'idle_s = 1'
	sed -i $'s/part/a\eb/' part.ini
	lifebank plan sleep part.ini --life 0 > out
	grep -q '^  a\\x1bb .* 0 s  *1  sleep$' out
	part 'busy_s = 1' 'idle_s = 1' $'s\e.'{'speed = 0.9','active_w = 1'} \
		$'[group g\e]' 'series = part'
	lifebank plan sleep part.ini --life 0 > out
	grep -q '^    100% of the time at s\\x1b ' out
	grep -q '^  g\\x1b  *[0-9.]*$' out
}

test_sleep_names_what_is_wrong()
{
	local run=(plan sleep part.ini)

	refused 2 "one file" plan sleep
	refused 1 "part.ini" "${run[@]}"
	refused 2 "no component 'gpu'" plan sleep "$SOC" --component gpu
	refused 2 "under the file's ambient_c" plan sleep "$SOC" --temp -5
	echo '[system]' > part.ini
	refused 1 "no [component NAME]" "${run[@]}"
	part 'idle_s = 1'
	refused 1 "busy_s" "${run[@]}"
	part 'bussy_s = 1' 'busy_s = 1' 'idle_s = 1'
	refused 1 "part.ini:5: " "${run[@]}"
	part 'deep.power_w = 1.5'
	refused 1 "part.ini:5: deep.power_w: is above the idle power" "${run[@]}"
	part {a,b,c,d}'.power_w = 0'
	refused 1 "limit is 4 sleep states" "${run[@]}"
	part {a..h}.{'speed = 0.5','active_w = 1'}
	refused 1 "part.ini:19: h.speed: the limit is 7 lower speeds" "${run[@]}"
	part 'slow.active_w = 1'
	refused 1 "slow.speed: missing" "${run[@]}"
	part 'slow.speed = 800' 'slow.active_w = 1'
	refused 1 "part.ini:5: slow.speed: 800 is not between 0.01 and 1" "${run[@]}"
	part 'slow.speed = 0.5' 'slow.active_w = 0.05'
	refused 1 "part.ini:4: sleep.power_w: is above the idle power, 0.05 W at speed 'slow'" \
		"${run[@]}"
	part 'full.speed = 0.5' 'full.active_w = 1'
	refused 1 "part.ini:5: full.speed: 'full' is the speed of plain active_w" "${run[@]}"
	part 'idle_distribution = normal'
	refused 1 "is not exponential, pareto" "${run[@]}"
	part 'idle_trace = t.csv' 'idle_s = 1'
	refused 1 "cannot be given with idle_trace" "${run[@]}"
	part 'idle_trace = t.csv'
	printf 'idle_s\n1\n-2\n' > t.csv
	refused 1 "t.csv:3: '-2'" "${run[@]}"
	printf 'gap\n1\n2\n' > t.csv
	refused 1 "no column is named idle_s" "${run[@]}"
}

# Under em an idle core does not age, so N cores last N times as long as one.
test_level_multiplies_life_by_the_cores_when_idling_is_free()
{
	local rate="exp(11604.518 * (1 / 363.15 - 1 / 378.15)) * 363.15 / 378.15"

	plan level --model em --cores 1,4,16
	near "$(got '.sizes[2].pinned.life_years')" "10 / ($rate)" 0.2%
	near "$(got '.sizes[0].richest.lifetime_gain')" 1 0.1%
	near "$(got '.sizes[1].round_robin.lifetime_gain')" 4 0.1%
	near "$(got '.sizes[2].richest.lifetime_gain')" 16 0.1%
	refused 2 "at least --busy" plan level --busy 8
}

test_level_gains_more_with_more_cores()
{
	lifebank_fast plan level --json > out.json
	equal "$(got '[.sizes[].cores]')" '[4,16,64,256]'
	equal "$(got '[.sizes[].richest.lifetime_gain] | . == sort and .[0] > 3')" true
	holds "$(got '[.sizes[] | .richest.lifetime_gain / .cores] | max') < 1"
	holds "$(got '[.sizes[] | .richest, .round_robin | .oldest_over_mean] | max') < 1.15"
}

test_either_way_of_giving_the_qualification_temperature_beats_the_chips()
{
	local run=(plan level --cores 1 --chip lu-server --json)

	lifebank "${run[@]}" > own
	lifebank "${run[@]}" --qual-temp 60 > option
	lifebank "${run[@]}" --set qual_temp_mc=60000 | cmp option -
	! cmp -s own option || fail "--qual-temp changes nothing"
}

run_tests "$@"
