#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# lifebank paper: its output, and Lu's two reference tables. The unit test holds
# every experiment to doubles.
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

names()
{
	lifebank paper --json | jq -r '.experiments[].name'
}

# reference_rows HEADING: the cells of the table in models.md whose heading has this text.
reference_rows()
{
	awk -F ' *[|] *' -v heading="$1" '
		/^[|]/ && index($0, heading) { inside = 1 }
		!/^[|]/ { inside = 0 }
		inside && $2 ~ /^0/ { $1 = ""; print }' "$SHARED/models.md"
}

# cell CONDITION KEY: from the row of out.json that meets the condition.
cell()
{
	jq -e ".rows[] | select($1) | .$2" out.json
}

test_lists_every_experiment_for_people_and_in_the_manual()
{
	local name

	lifebank paper > list
	equal "$(names | xargs)" \
		"$(echo lu-{equation5,server,single,switching,life,heat-sink} ramp-{drm,cooling,fit,dtm})"
	for name in $(names); do
		grep -q "^  $name  *[a-z]" list
		grep -q "lifebank paper $name\$" "$TOP/Documentation/papers.rst"
	done
}

# A dash stands for a figure that the paper does not print, and for nothing else.
test_people_see_every_row_and_every_input()
{
	local name

	for name in $(names); do
		lifebank_fast paper "$name" > text
		lifebank_fast paper --json "$name" > out.json
		awk -v RS= 'NR == 3' text | tail -n +3 > table
		equal "$(wc -l < table)" "$(jq '.rows | length' out.json)"
		equal "$(awk '{ for (i = 1; i <= NF; i++) n += $i == "-" } END { print n }' table)" \
			"$(jq '[.rows[][] | nulls] | length' out.json)"
		jq -e '[.rows[] | to_entries[] | select(.value == null) | .key] |
			all(startswith("paper_"))' out.json
		equal "$(sed -n 's/^  - //p' text)" \
			"$(jq -r '.paper_finds[], .paper_inputs[], .assumed_inputs[]' out.json)"
		holds "$(wc -L < text) <= 80"
	done
}

test_the_table_has_the_figures_of_the_json()
{
	lifebank paper lu-switching --json > out.json
	equal "$(lifebank paper lu-switching | awk '$1 == "25.00" { print $5, $7 }')" \
		"$(cell '.slice_ms == 25' 'dtm_slowdown_percent, .s_drm_slowdown_percent' |
			LC_ALL=C xargs printf '%.2f %.2f')"
	equal "$(lifebank_fast paper lu-server | awk '$2 == "0.50" { print $1 }' | xargs)" 'no yes'
}

test_equation5_meets_the_reference_table()
{
	local row cooler=(5 10 20 40) i

	need_shared
	lifebank_fast paper lu-equation5 --json > out.json
	reference_rows '5 K cooler' > table
	equal "$(wc -l < table)" 5
	while read -ra row; do
		for i in 0 1 2 3; do
			near "$(cell ".cool_share == ${row[0]} and .cooler_k == ${cooler[i]}" \
				speedup_percent)" "${row[i + 1]}" 0.3
		done
	done < table
}

test_the_server_meets_the_reference_table()
{
	local share dtm s_drm p_drm row

	need_shared
	lifebank_fast paper lu-server --json > out.json
	reference_rows 'DTM | S_DRM' > table
	equal "$(wc -l < table)" 3
	while read -r share dtm s_drm p_drm _; do
		row=".cool_share == $share and .thermal_lag == false"
		near "$(cell "$row" dtm_slowdown_percent)" "$dtm" 0.3
		near "$(cell "$row" p_drm_slowdown_percent)" "$p_drm" 0.3
		holds "$(cell "$row" s_drm_slowdown_percent) <= $s_drm"
	done < table
}

test_wrong_calls()
{
	refused 2 "unknown experiment 'lu'" paper lu
	refused 2 "unknown experiment ''" paper ''
	refused 2 "unknown experiment '\\x1b[2J'" paper $'\e[2J'
	refused 2 "'ramp-fit' is a second" paper ramp-drm ramp-fit
	refused 2 "unknown option --chip" paper lu-life --chip reference
}

run_tests "$@"
