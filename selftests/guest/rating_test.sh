#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: mock
# cpus: 4
# zones: 4
#
# A vendor's rating in the module: from the configuration to the rate charged.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

# give TEXT: in one write, which bash's own printf does not promise for several lines.
give()
{
	printf '%s\n' "$1" > text
	cat text > "$LB/rating"
}

# lasts CELSIUS MHZ HOURS
lasts()
{
	echo $(($2 * 1000)) > "$MOCK/cpu1/stuck_khz"
	set_temp "$1" 1
	wait_for is 1 temp_mc $(($1 * 1000))
	wait_for is 1 freq_khz $(($2 * 1000))
	wears_at 1 "$(get design_life_days) * 24e6 / $3" 0.05%
}

test_the_module_gives_every_cell_of_tis_table()
{
	local mhz

	mock driver=setpolicy
	lifebank_load
	printf '%s\n' 'rating = am335x' 'policy = monitor' 'interval_ms = 20' '[daemon]' \
		'ledger = none' '[cpus 1]' 'sensor = zone:mock#1' > conf
	"$LIFEBANK" daemon --config conf &
	wait_for is rating am335x
	wait_for is 1 sensor zone:mock#1
	kill $!
	wait $!
	is model datasheet
	load 1 50
	for mhz in 1000 800 720 600 300; do
		lasts 90 $mhz 100000
	done
	lasts 105 1000 37000
	lasts 105 800 80000
	for mhz in 720 600 300; do
		lasts 105 $mhz 100000
	done
	lasts 125 600 35000
	lasts 125 300 95000
	lasts 40 1000 100000
}

test_a_bad_rating_changes_nothing_and_a_model_drops_a_good_one()
{
	local good=$'own\ncell 0 0 90000 43824\nlimit 70000 300000'

	set_temp 50
	lifebank_load
	is rating none
	give "$good"
	wait_for wears_at 1 2000000 0.05%
	refuses rating am335x 'Invalid argument'
	give $'own\ncell 0 0 90000 100\ncell 0 0 95000 200' 2> error || true
	grep -q 'Invalid argument' error
	put target_life_days 5000
	equal "$(< "$LB/rating")" "$good"
	advances 1 counted_ns
	wears_at 1 2000000 0.05%

	put model ramp
	is rating none
	wait_for has 1 rate_ppm '< 100000'
	give "$good"
	put rating none
	is model datasheet
	wait_for has 1 rate_ppm '< 100000'
}

run_tests "$@"
