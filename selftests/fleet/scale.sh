#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A Prometheus with its default limits, holding a week of a fleet, answers every
# query of the dashboard and every alert rule. The series are those that the
# command writes: the summary for each host, and 256 cores for the first.
# shellcheck source=selftests/fleet/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/cli/mock.sh
. "$(dirname "$0")/../cli/mock.sh"

HOSTS=${HOSTS:-1000}
WEEK_S=604800
# Within the five minutes that a query looks back, so each of its steps finds a sample.
SCRAPE_S=${SCRAPE_S:-288}
# One of the lengths of block that promtool makes.
BLOCK_S=$((18 * 3600))
END=$((EPOCHSECONDS / BLOCK_S * BLOCK_S))

# Of the cores' series, only those that a query names.
write_templates()
(
	cd "$fleet" || exit
	mock_machine 256
	mock_boost cpufreq/boost=1
	lifebank_fast metrics --summary | grep -v '^#' > summary
	lifebank_fast metrics | grep -v '^#' |
		grep -wFf <(grep -oh 'lifebank_core_[a-z_]*' "$TOP"/monitoring/*) > cores
)

# samples FROM: a block of them. Host n wears at 2 n / HOSTS of its income, uncapped.
samples()
{
	awk -v from="$1" -v to=$(($1 + BLOCK_S)) -v step="$SCRAPE_S" -v end=$END -v hosts="$HOSTS" '
	BEGIN { for (t = from + step - 1; t < to; t += step) stamp[count++] = sprintf(" %.0f", t) }
	{
		for (host = 0; host < (FILENAME ~ /cores$/ ? 1 : hosts); host++) {
			name = $1
			label = "{instance=\"host" host "\""
			if (!sub(/\{/, label ",", name))
				name = name label "}"
			value = $1 ~ /unenforced/ ? 256 : $1 ~ /timestamp/ ? end : $2
			rate = 2 * host / hosts
			slope = $1 ~ /_age_/ ? rate : $1 ~ /balance/ ? 1 - rate : $1 ~ /counted|timestamp/
			value += $1 ~ /_age_|counted/ ? 2e6 : 0
			fixed = name " " $2
			for (i = 0; i < count; i++) {
				if (slope || value != $2)
					printf "%s %.0f%s\n", name, value + slope * (stamp[i] - end), stamp[i]
				else
					print fixed stamp[i]
			}
		}
	}
	END { print "# EOF" }' "$fleet/summary" "$fleet/cores"
}

start_fleet()
{
	local from

	write_templates
	for ((from = END - BLOCK_S; from + BLOCK_S > END - WEEK_S; from -= BLOCK_S)); do
		samples $from > "$fleet/samples"
		promtool tsdb create-blocks-from openmetrics -q --max-block-duration=18h \
			"$fleet/samples" "$fleet/data" || fail 'promtool refused the samples'
	done
	echo "global: {query_log_file: $fleet/queries}" > "$fleet/prometheus.yml"
	serve prometheus prometheus --config.file="$fleet/prometheus.yml" \
		--storage.tsdb.path="$fleet/data"
	eventually query 1
}

# ask instant|range QUERY: a range is the week, in four times the points that a panel asks for.
ask()
{
	local when=(--time "$END")

	[ "$1" = instant ] || when=(--start $((END - WEEK_S)) --end "$END" --step 5m)
	no_proxy=127.0.0.1 promtool query "$1" -o json "${when[@]}" "http://$address" "$2"
}

test_the_whole_fleet_is_there_for_the_whole_week()
{
	holds "$(wc -l < "$fleet/summary") < 50"
	equal "$(ask range 'count(lifebank_cores)' | jq -c '.[0].values | [length, (map(.[1]) | unique)]')" \
		"[2017,[\"$((8 * HOSTS))\"]]"
}

test_every_query_of_the_dashboard_answers()
{
	local kind expression

	dashboard_queries host0 > queries
	while IFS=$'\t' read -r kind expression; do
		ask "$kind" "$expression" | jq -e 'length > 0' || fail "no answer to $expression"
	done < queries
}

test_the_first_list_leads_with_the_host_that_wears_fastest()
{
	ask instant "$(dashboard_queries host0 | grep -m 1 topk | cut -f 2)" > answer
	equal "$(jq -r '.[0].metric.instance' answer)" "host$((HOSTS - 1))"
	near "$(jq -r '.[0].value[1]' answer)" "2 * ($HOSTS - 1) / $HOSTS" 0.1%
}

# The hosts that wear at over 1.01 of their income miss by over 1%.
test_every_alert_rule_answers()
{
	local expression

	awk '/^ *expr:/ { sub(/^ *expr: *(>-|\|)?/, ""); within = 1 }
		/^ *for:/ { print ""; within = 0 }
		within { printf "%s ", $0 }' "$TOP/monitoring/alerts.yml" > rules
	equal "$(wc -l < rules)" "$(grep -c 'alert:' "$TOP/monitoring/alerts.yml")"
	while read -r expression; do
		ask instant "$expression" > /dev/null
	done < rules
	near "$(ask instant "$(grep 'offset 1w' rules)" | jq length)" "0.495 * $HOSTS" 2
}

print_figures()
{
	jq -rs '"# the most that a query took: \(map(.stats.timings.execTotalTime) | max) s, " +
		"\(map(.stats.samples.peakSamples) | max) samples at once"' "$fleet/queries"
	echo "# $(wc -l < "$fleet/summary") series a host"
}

start_fleet
run_tests "$@" && print_figures
