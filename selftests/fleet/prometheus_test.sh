#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# From a guest's sysfs to a query: Debian's Prometheus scrapes Debian's
# node_exporter, both started here on loopback, on ports that the kernel picks.
# shellcheck source=selftests/fleet/lib.sh
. "$(dirname "$0")/lib.sh"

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
	exporter=$address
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

	mapfile -t expressions < <(dashboard_queries "$exporter" | cut -f 2)
	holds "${#expressions[@]} > 0"
	for expression in "${expressions[@]}"; do
		value "$expression" | grep -qE '^-?[0-9]' || fail "no answer to $expression"
	done
}

start_fleet
run_tests "$@"
