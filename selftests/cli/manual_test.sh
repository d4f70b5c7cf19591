#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The manual's tables, against the commands that print them.
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/lib.sh"
export LC_ALL=C

# rows PAGE TEXT: the body of the first table after TEXT, in either syntax, with blanks between cells.
rows()
{
	awk -v text="$2" 'index($0, text) { found = 1 }
		!found { next }
		/^\.\. csv-table/ { csv = 1; next }
		csv && /^   [^:]/ { body = 1; gsub(/,/, " "); print; next }
		/^=+ +=/ { rules++; next }
		rules == 2 { body = 1; print; next }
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
