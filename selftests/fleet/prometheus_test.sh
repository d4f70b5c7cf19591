#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# From a guest's sysfs to a query: Debian's Prometheus scrapes Debian's
# node_exporter, both started here on loopback, on ports that the kernel picks.
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/../cli/lib.sh"

PATH=$("$TOP/scripts/fetch-prometheus.sh"):$PATH || exit
fleet=$(mktemp -d)
servers=()
trap 'kill "${servers[@]}" 2> /dev/null; wait; rm -rf "$fleet"' EXIT

# eventually COMMAND...: for two minutes.
eventually()
{
	local deadline=$((SECONDS + 120))

	until ("$@") > "$fleet/attempt" 2>&1; do
		[ $SECONDS -lt $deadline ] || fail "timed out on $*: $(tail "$fleet"/{attempt,*.log})"
		sleep 0.2
	done
}

# serve NAME COMMAND...: start a server, and set address to where it listens.
serve()
{
	local listening='msg="Listening on" address=\K127\.0\.0\.1:[0-9]+'

	"${@:2}" --web.listen-address=127.0.0.1:0 > "$fleet/$1.log" 2>&1 &
	servers+=($!)
	eventually grep -qP "$listening" "$fleet/$1.log"
	address=$(grep -oP "$listening" "$fleet/$1.log")
}

query()
{
	no_proxy=127.0.0.1 promtool query instant -o json "http://$address" "$1"
}

value()
{
	query "$1" | jq -r '.[].value[1]'
}

# Two scrapes, since deriv() needs them.
is_scraped()
{
	holds "$(value 'count_over_time(lifebank_info[1m])') + 0 >= 2"
}

start_fleet()
{
	GUEST_OUT=$fleet/guest "$TOP/scripts/guest.sh" -k 6.12 "$TOP/selftests/fleet/write_metrics.sh" \
		> "$fleet/guest.log" 2>&1 || fail "$(< "$fleet/guest.log")"
	serve exporter prometheus-node-exporter --collector.disable-defaults \
		--collector.textfile --collector.textfile.directory="$fleet/guest"
	jq -n --arg target "$address" --arg rules "$TOP/monitoring/alerts.yml" '{
		global: {scrape_interval: "1s", evaluation_interval: "1s"},
		rule_files: [$rules],
		scrape_configs: [{job_name: "node", static_configs: [{targets: [$target]}]}]
	}' > "$fleet/prometheus.yml"
	serve prometheus prometheus --config.file="$fleet/prometheus.yml" \
		--storage.tsdb.path="$fleet/data"
	eventually is_scraped
}

test_promtool_and_node_exporter_accept_the_guests_file()
{
	promtool check metrics < "$fleet/guest/lifebank.prom"
	equal "$(value node_textfile_scrape_error)" 0
}

test_prometheus_returns_the_guests_balance()
{
	local balances cpu

	read -ra balances < "$fleet/guest/balances"
	holds "${balances[0]} - ${balances[1]} > 1e9"
	for cpu in 0 1; do
		equal "$(value "lifebank_core_balance_seconds{cpu=\"$cpu\"}")" \
			$((balances[cpu] / 10 ** 9))
	done
}

test_every_query_of_the_dashboard_has_an_answer()
{
	local expressions expression

	mapfile -t expressions < <(jq -r '.panels[].targets[].expr | gsub("\\$instance"; ".*")' \
		"$TOP/monitoring/dashboard.json")
	holds "${#expressions[@]} > 0"
	for expression in "${expressions[@]}"; do
		value "$expression" | grep -qE '^-?[0-9]' || fail "no answer to $expression"
	done
}

start_fleet
run_tests "$@"
