#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# replay --floorplan: the wear of blocks, summed by area.
# shellcheck source=selftests/cli/replay_lib.sh
. "$(dirname "$0")/replay_lib.sh"

# Two fifths of the area for each cache, and one for the registers.
PLAN=$TOP/selftests/fuzz/seeds/floorplan/small.flp

three_blocks()
{
	printf '%s\n' 'IntReg Icache Dcache' '378.15 343.15 353.15' '368.15 333.15 353.15' |
		tabs > chip.ttrace
}

rate_of()
{
	awk "$RAMP function at(c) { return ramp(c, 1, 1) } BEGIN { printf \"%.9g\", $1 }"
}

test_blocks_are_summed_by_area()
{
	local rate

	three_blocks
	rate=$(rate_of '0.1 * (at(105) + at(95)) + 0.2 * (at(70) + at(60)) + 0.4 * at(80)')
	replayed chip.ttrace --floorplan "$PLAN"
	near "$(got .floorplan.mean_rate)" "$rate" 0.1%
	near "$(got .floorplan.area_share.IntReg)" 0.2 1e-9
	near "$(got .projected_life_s)" "$(got .design_life_s) / $rate" 0.1%
	equal "$(got .meets_target)" true
	replayed chip.ttrace
	equal "$(got .meets_target)" false
	lifebank replay chip.ttrace --floorplan "$PLAN" --html page.html > text
	grep -q 'the processor would last' text
	grep -q 'sum of 3 blocks by area' text
	grep -q 'sum of 3 blocks by area' page.html
}

test_the_margin_is_that_of_the_sum()
{
	local k

	three_blocks
	replayed chip.ttrace --floorplan "$PLAN"
	k=$(got .margin_k)
	near "$(rate_of "0.1 * (at(105 + $k) + at(95 + $k)) + 0.4 * at(80 + $k) + \
		0.2 * (at(70 + $k) + at(60 + $k))")" 1 0.5%
}

test_a_block_can_be_left_out()
{
	three_blocks
	grep -v IntReg "$PLAN" > caches.flp
	replayed chip.ttrace --floorplan caches.flp
	near "$(got .floorplan.mean_rate)" "$(rate_of '(at(70) + at(60)) / 4 + at(80) / 2')" 0.1%
	noted '1 of the 3 blocks are not in the floorplan'
}

# HotSpot's trace has no activity, so electromigration needs our own CSV.
test_the_sum_is_that_of_the_papers_experiment()
{
	local mechanism

	lifebank_fast paper ramp-fit --json |
		jq '.rows[] | select(.application == "art" and .qual_temp_k == 370)' > art.json
	jq -r '.base_structures[] | [.name, .area_share, 1, 0, 0] | @tsv' art.json > art.flp
	jq -r '.base_structures | map(.name), map(.temp_k) | @tsv' art.json > art.ttrace
	replayed art.ttrace --floorplan art.flp --qual-temp 96.85
	for mechanism in sm tddb tc; do
		near "1000 * $(got ".floorplan.mechanism_rate.$mechanism")" \
			"$(jq ".base_${mechanism}_fit" art.json)" 0.1%
	done
	echo time_s,core,temp_c,load_percent > art.csv
	jq -r '(0, 1) as $time | .base_structures[] |
		[$time, .name, .temp_k - 273.15, 100 * .activity] | @csv' art.json >> art.csv
	replayed art.csv --floorplan art.flp --qual-temp 96.85
	near "4000 * $(got .floorplan.mean_rate)" "$(jq .base_fit art.json)" 0.1%
}

test_bad_floorplans()
{
	local line cause

	three_blocks
	while IFS='|' read -r line cause; do
		printf 'Icache 1 1 0 0\n%s\n' "$line" > bad.flp
		refused 1 "$cause" replay chip.ttrace --floorplan bad.flp --html page.html
	done <<- 'END'
		Dcache 1 1|bad.flp:2: a block needs a name, a width
		Dcache 0 1 0 0|bad.flp:2: the width '0' is not a length
		Dcache 1 tall 0 0|bad.flp:2: the height 'tall' is not a length
		Icache 1 1 0 0|bad.flp:2: a second block is called 'Icache'
		L2 1 1 0 0|the block 'L2' has no temperature in chip.ttrace
	END
	[ ! -e page.html ]
	echo '# nothing' > bad.flp
	refused 1 'has no blocks' replay chip.ttrace --floorplan bad.flp
	seq -f 'b%g 1 1 0 0' 4097 > bad.flp
	refused 1 'bad.flp:4097: over the limit of 4096' replay chip.ttrace --floorplan bad.flp
	refused 1 absent.flp replay chip.ttrace --floorplan absent.flp
	refused 2 'overwrite the floorplan' replay chip.ttrace --floorplan bad.flp --html bad.flp
	printf 'time_s,host,temp_c\n0,a,50\n0,b,60\n1,a,50\n1,b,60\n' > two.csv
	refused 1 'choose it with --host' replay two.csv --floorplan "$PLAN"
}

run_tests "$@"
