#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The manual's tables, against the commands that print them.
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/lib.sh"
export LC_ALL=C

# For jq: years as the manual rounds them.
YEARS='def years: if . < 100 then . * 10 | round | "\(. / 10 | floor).\(. % 10)" else round end; '

# rows PAGE TEXT: the body of the first table after TEXT, in either syntax, with blanks between cells.
# Rows that quote a paper are left out.
rows()
{
	awk -v text="$2" 'index($0, text) { found = 1 }
		!found { next }
		/^\.\. csv-table/ { csv = 1; next }
		csv && /^   [^:]/ { body = 1; gsub(/,/, " "); print; next }
		/^=+ +=/ { rules++; next }
		rules == 2 { body = 1; if (!/^the paper/) print; next }
		body { exit }' "$TOP/Documentation/$1.rst" | tr -s ' ' | sed 's/^ //'
}

# shows PAGE TEXT FORMAT FILTER [FILE...]: the table is what printf makes of jq's values.
shows()
{
	local files=("${@:5}") values

	mapfile -t values < <(jq -r "$4" "${files[@]:-out.json}")
	[ ${#values[@]} -gt 0 ] || fail "nothing for: $4"
	# shellcheck disable=SC2059 # the format is the table's
	printf "$3\n" "${values[@]}" | sed 's/ (null)//g' | diff -u - <(rows "$1" "$2")
}

# paper NAME FORMAT FILTER
paper()
{
	lifebank_fast paper "$1" --json > out.json
	shows papers "lifebank paper $1" "$2" ".rows | $3"
}

test_lus_tables()
{
	paper lu-server '%.2f %.1f (%.1f) %.1f (%.1f) %.1f (%.1f)' 'group_by(.cool_share)[] |
		reverse | .[0].cool_share, .[].dtm_slowdown_percent, .[].s_drm_slowdown_percent,
		.[].p_drm_slowdown_percent'
	paper lu-switching '%.2f %.1f C %.1f (%.2f) %.1f (%.2f) %.1f (%.2f)' '.[] | .slice_ms,
		.monitor_peak_temp_c, .dtm_slowdown_percent, .dtm_rate, .s_drm_slowdown_percent,
		.s_drm_rate, .p_drm_slowdown_percent, .p_drm_rate'
	paper lu-heat-sink '%.2f %.1f %.1f %.1f' '.[] | .sink_resistance,
		.dtm_slowdown_percent, .s_drm_slowdown_percent, .p_drm_slowdown_percent | fabs'
}

# shellcheck disable=SC2016 # these variables are jq's
test_ramps_tables()
{
	paper ramp-drm '%s %.2f (%s) %.2f (%s) %.2f (%s) %.2f (%s) %.1f' 'range(9) as $i |
		[.[range($i; 36; 9)]] | .[0].application, (.[] | .gain_percent, .paper_gain_percent),
		.[2].p_drm_gain_percent'
	paper ramp-cooling '%.1f %.2f %.2f %.2f %.2f' '.[][]'
	paper ramp-fit '%s %.0f %.0f %.0f %.0f %.0f' '.[] |
		select(.qual_temp_k == 370 and (.application | IN("MPGdec", "twolf"))) |
		("base", "drm") as $run | .application,
		.[$run + "_" + ("mhz", "em_fit", "sm_fit", "tddb_fit", "tc_fit")]'
}

test_no_table_of_the_papers_is_left_out()
{
	equal "$(grep -c '^\.\. csv-table\|^=* *=* ==' "$TOP/Documentation/papers.rst")" \
		"$(grep -c '^	paper [a-z]' "$TOP/selftests/cli/manual_test.sh")"
}

test_the_table_of_levelling()
{
	local model

	for model in ramp em full 'full --period 60'; do
		# shellcheck disable=SC2086 # a model, with its options
		lifebank_fast plan level --model $model --json |
			jq --arg model "$model" '.model = $model'
	done > out.json
	# shellcheck disable=SC2016 # the quotes are the manual's
	shows plan 'The gain from levelling' '%s %.1f y %.1f %.1f %.1f %.1f' '
		if .model == "ramp" then "none (``ramp``)" else "``--model \(.model)``" end,
		.sizes[0].pinned.life_years, .sizes[].richest.lifetime_gain'
}

test_the_table_of_margins()
{
	local run

	for run in dark-silicon,power reference,power dark-silicon,temperature; do
		lifebank_fast plan margin --cores 64 --dark 0.6 --chip "${run%,*}" --cap "${run#*,}" --json
	done > out.json
	# shellcheck disable=SC2016 # the quotes are the manual's
	shows plan 'Margins under dark silicon' '``%s``, %s %.2fx, %.0f%% %.2fx, %.0f%% %.1f%%' '
		.chip, .cap, (("pdn_em", "signal_em") as $of |
			.lifetime_gain[$of], 100 * .margin_saved[$of]), 100 * .margin_saved.bti'
}

test_the_table_of_sleep()
{
	local plans=$TOP/examples/plan

	lifebank_fast plan sleep "$plans/soc.ini" --temp 25,50,90 --json > out.json
	lifebank_fast plan sleep "$plans/redesign.ini" --temp 90 --json |
		jq '.plans[0].temp_c = "90, ``redesign.ini``"' >> out.json
	shows plan 'Sleep against thermal cycling' '%s %s y %.0f%% saved, %s y %s' "$YEARS"'.plans[] |
		.temp_c, (.never_sleeping.life_years | years),
		(.least_energy | 100 * .energy_saved, (.life_years | years)),
		if .least_energy.life_years > 10 then "the same"
		else "\(100 * .energy_saved | round)% saved, \(.life_years | round) y" end'
}

test_the_table_of_work_won_and_the_readmes_headline()
{
	local file name

	need_shared
	while read -r file name; do
		lifebank_fast sim --load "$SHARED"/data/load/*"$file"*.csv --step 300 --full-at 99 \
			--chip epyc-9354 --policy no_boost,monitor,fixed,auto --json |
			jq --arg name "$name" '.name = $name'
	done > out.json <<- END
		825cc2 NAB 825cc2
		vm41 Bitbrains 41
		77c1ca NAB 77c1ca
		google Google cluster
		asg NAB asg
		vm332 Bitbrains 332
	END
	shows sim Results '%s %.1f%% %.1f%% %s %s %s' "$YEARS"'.name, 100 * .work_won["no_boost", "fixed"],
		(.policies["auto", "no_boost", "monitor"].projected_life_s / 31557600 | years)'
	equal "$(grep -A1 'it does \*\*' "$TOP/README.md" | grep -o '[0-9.]*%' | xargs)" \
		"$(rows sim Results | head -1 | grep -o '[0-9.]*%' | xargs)"
}

test_each_field_condition_names_tests_that_exist()
{
	local file names name count=0

	while read -r file names; do
		for name in ${names//[\`,]/}; do
			grep -qhE "^(TEST\()?[a-z0-9_]*$name" "$TOP/selftests/$file"[._]* ||
				fail "$file has no test like $name"
			count=$((count + 1))
		done
	done < <(sed -n 's/^   [^:].*|//p' "$TOP/Documentation/conditions.rst" | tr ';' '\n')
	holds "$count > 43"
}

run_tests "$@"
