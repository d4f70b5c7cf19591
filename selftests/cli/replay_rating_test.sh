#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# lifebank replay under a vendor's rating, and the rating's file.
# shellcheck source=selftests/cli/replay_lib.sh
. "$(dirname "$0")/replay_lib.sh"

rated()
{
	lifebank replay --json --rating "$@" > out.json
}

own_rating()
{
	cat > own.ini <<-'END'
	[rating]
	name = own
	source = a test
	[step fast]
	mhz = 1000
	90 C = 100000
	105 C = 37,000 h
	125 °C = not rated
	[step slow]
	mhz = 600
	125 C = 100000
	END
}

test_every_cell_of_tis_table()
{
	local core=0 mhz temp hours

	cat > cells <<-'END'
	1000 90 100000
	1000 105 37000
	800 90 100000
	800 105 80000
	720 90 100000
	720 105 100000
	600 90 100000
	600 105 100000
	600 125 35000
	300 90 100000
	300 105 100000
	300 125 95000
	END
	echo time_s,core,temp_c,freq_mhz > log.csv
	for time in 0 86400; do
		awk -v time=$time '{ print time "," NR - 1 "," $2 "," $1 }' cells >> log.csv
	done
	rated am335x log.csv
	while read -r mhz temp hours; do
		echo "$mhz MHz at $temp C"
		near "$(got ".cores[$core].projected_life_s / 3600")" "$hours" 0.05%
		core=$((core + 1))
	done < cells
	equal "$(got '"\(.rating) \(.caveats) \(.cores | length)"')" 'am335x [] 12'
}

test_microchips_examples()
{
	printf '%s\n' duration_h,temp_c,voltage_v 1200,-40,1.15 5000,{70,85,100},1.15 2800,115,1.15 \
		1000,125,1.15 > second.csv
	rated sam9x7 second.csv
	near "$(got '.cores[0].age_s / 3600')" 4633 0.5%
	near "$(got '.cores[0] | .elapsed_s / .projected_life_s')" 4633/2347 0.1%
	printf '%s\n' duration_h,temp_c,voltage_v 15000,50,1.05 15000,70,1.15 15000,100,1.05 \
		15000,125,1.25 > first.csv
	rated sam9x7 first.csv
	near "$(got '.cores[0].age_s / 3600')" 42799 0.5%
	warns 'For 25% of the time it runs where the rating sam9x7 gives no hours'
}

test_no_credit_beyond_the_longest_life_unless_asked()
{
	printf '%s\n' duration_h,temp_c 24,60 > log.csv
	rated am64x log.csv
	near "$(got '.projected_life_s / 3600')" 200000 0.05%
	equal "$(got '"\(.caveats) \(.cores[0].equivalent_temp_c)"')" '[] null'
	# Ten years would last past 105 C, where the table ends.
	near "$(got .margin_k)" 45 0.01
	rated am64x log.csv --extrapolate
	holds "$(got '.projected_life_s / 3600') > 500000"
	warns 'beyond the longest that the vendor states'
}

test_a_limit_on_the_share_of_life()
{
	printf '%s\n' duration_h,temp_c 5,-40 65,70 20,110 10,125 > log.csv
	rated am62x-automotive log.csv --target-life 2
	equal "$(got '"\(.meets_target) \(.margin_k)"')" 'true 0'
	near "$(got '.rating_limits[0].share')" 0.3 1e-6
	sed -i 's/20,110/20,111/' log.csv
	rated am62x-automotive log.csv --target-life 2
	equal "$(got '"\(.meets_target) \(.margin_k)"')" 'false -1'
	lifebank replay --rating am62x-automotive log.csv --target-life 2 > out.txt
	grep -q 'above 110 C for longer than its rating allows' out.txt
	grep -q 'above 110 C for 30% of the time; the rating allows 10%' out.txt
}

test_a_file_of_ones_own_and_the_manuals()
{
	own_rating
	manual_block models '[rating]' > manual.ini
	printf '%s\n' duration_h,temp_c,freq_mhz 24,105,1000 > log.csv
	for file in own.ini manual.ini; do
		rated $file log.csv
		near "$(got '.projected_life_s / 3600')" 37000 0.05%
	done
	grep -qx "rating = $(realpath manual.ini)" <<< "$(got .config)"
	refused 2 'would overwrite the rating' replay --rating own.ini --html own.ini log.csv
}

# spoilt SED-SCRIPT MESSAGE
spoilt()
{
	sed "$1" own.ini > bad.ini
	refused 2 "bad.ini$2" replay --rating bad.ini --html page.html log.csv
}

test_a_bad_file_gets_its_line_and_cause()
{
	own_rating
	printf '%s\n' duration_h,temp_c 24,60 > log.csv
	echo before > page.html
	spoilt '6s/100000/long/' ":6: 90 c: 'long' is not a number of hours"
	spoilt '6s/100000/0/' ':6: 90 c: 0 is not between 1 and'
	spoilt '6s/100000/1000/' ':7: 105 c: the step has fewer hours at a lower temperature'
	spoilt '6s/90/90.5/' ':6: 90.5 c: a temperature is in whole degrees'
	spoilt '6s/90 C/194 F/' ':6: 194 f: is not mhz, volts or a temperature'
	spoilt '6s/90 C/105/' ':7: 105 c: this step, or this temperature of it, is given twice'
	spoilt '5s/1000/1/' ':5: mhz: 1 is not between'
	spoilt 10d ':6: 90 c: either every step has a frequency'
	spoilt '11s/125/95/' ':7: 105 c: a lower step is not rated at this temperature'
	spoilt 11d ':10: mhz: [step slow] has no hours'
	spoilt 3d ': source: missing from [rating]'
	spoilt '2s/own/my own/' ':2: name: needs a word'
	spoilt '3a qual_temp_c = 91' ':4: qual_temp_c: the top step has no such cell'
	spoilt '11a [limits]\nabove 100 C = 0.1' ':13: above 100 c: write a limit like'
	spoilt '11a [limits]\nabove 100 C = 120%' ':13: above 100 c: a share is from 0 to 100%'
	spoilt 4,11d ': there is no [step] section'
	seq -f '%g C = 100000' 80 >> own.ini
	spoilt '' ':89: 78 c: more lines of this kind than the limit of 80'
	equal "$(< page.html)" before
	refused 2 'nor a built-in rating: am335x, am62x' replay --rating am355x log.csv
	refused 2 'not both' replay --rating am335x --model em log.csv
	refused 2 'not both' replay --model em --rating am335x log.csv
}

run_tests "$@"
