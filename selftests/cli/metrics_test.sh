#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/cli/mock.sh
. "$(dirname "$0")/mock.sh"
# shellcheck source=selftests/cli/mock_ledger.sh
. "$(dirname "$0")/mock_ledger.sh"

PATH=$("$TOP/scripts/fetch-prometheus.sh"):$PATH || exit

# value SERIES: its value in the file "out".
value()
{
	want=lifebank_$1 awk '$1 == ENVIRON["want"] { print $2 }' out
}

test_figures_are_the_modules_in_base_units()
{
	mock_machine 4 2 2
	mock_set target_life_days=1826
	mock_core 3 balance_ns=-7200000000000 debt_ns=3600000000000 state=in_debt \
		cap_khz=2100000 limited_by=lifebank age_bti_ns=5000000000
	lifebank metrics out
	promtool check metrics < out
	equal "$(grep -c '^lifebank_core_balance_seconds' out)" 4
	equal "$(value 'core_balance_seconds{cpu="0"}')" 259200
	equal "$(value 'core_balance_seconds{cpu="3"}')" -7200
	equal "$(value 'core_debt_seconds{cpu="3"}')" 3600
	equal "$(value 'core_age_seconds{cpu="3"}')" 86400
	equal "$(value 'core_cap_hertz{cpu="3"}')" 2100000000
	equal "$(value 'core_projected_life_seconds{cpu="0"}')" $((4 * 3652 * 86400))
	equal "$(value target_life_seconds)" $((1826 * 86400))
	equal "$(value 'core_state{cpu="3",state="in_debt"}')" 1
	equal "$(value 'core_state{cpu="3",state="banking"}')" 0
	equal "$(value 'core_limited{cpu="3",by="lifebank"}')" 1
	equal "$(value 'core_mechanism_age_seconds{cpu="0",mechanism="tddb"}')" 86400
	equal "$(value 'core_mechanism_age_seconds{cpu="0",mechanism="bti"}')" ''
	equal "$(value 'core_mechanism_age_seconds{cpu="3",mechanism="bti"}')" 5
	equal "$(value 'core_info{cpu="3",cpus="3,7",package="1",core="1",sensor="zone:acpitz"}')" 1
	near "$(value snapshot_timestamp_seconds)" "$(date +%s)" 60
}

test_the_summary_has_the_worst_of_each_and_under_50_series()
{
	mock_machine 8 2 2
	mock_boost cpufreq/boost=1
	mock_core 1 age_ns=172800900000000 temp_mc=71600 boosting=1 boost_ns=80000000000
	mock_core 2 balance_ns=-7200000000000 state=in_debt cap_khz=2100000 enforced=0
	mock_blind 3
	lifebank metrics --summary out
	promtool check metrics < out
	holds "$(grep -c ^lifebank out) < 50"
	equal "$(grep -c 'cpu=' out)" 0
	equal "$(value oldest_age_seconds) $(value lowest_balance_seconds)" '172800 -7200'
	equal "$(value shortest_projected_life_seconds)" $((2 * 3652 * 86400))
	equal "$(value highest_temperature_celsius) $(value lowest_cap_hertz)" '72 2100000000'
	equal "$(value 'cores{state="banking"}') $(value 'cores{state="blind"}')" '6 1'
	equal "$(value cores_unenforced) $(value cores_boosting) $(value mean_boost_seconds)" '1 1 10'

	grep -v timestamp out > summary
	lifebank metrics out
	equal "$(grep -cvxFf out summary)" 0
	equal "$(value 'core_boost_seconds{cpu="1"}') $(value 'core_boosting{cpu="1"}')" '80 1'
}

test_the_most_limits_of_a_rating_fit_in_the_summary()
{
	mock_machine 2
	mock_boost cpufreq/boost=1
	mock_set model=datasheet "rating=mine$(printf '\ncell 0 0 125000 100000'
		for n in {1..8}; do printf '\nlimit %d %d' $((70000 + 5000 * n)) $((90000 - 10000 * n)); done)"
	mock_records 1 86400 345600
	mock_mission 0 60:900 120:100
	mock_mission 1 60:800 100:200
	lifebank metrics --summary out
	promtool check metrics < out
	holds "$(grep -c ^lifebank out) < 50"
	equal "$(value 'rating_share_ratio{above_celsius="75"}')" 0.2
	equal "$(value 'rating_share_ratio{above_celsius="110"}')" 0.1
	equal "$(value 'rating_allowed_share_ratio{above_celsius="110"}')" 0.01
}

test_cpus_that_were_never_online_do_not_pass_for_the_poorest()
{
	mock_machine 2
	mock_offline 1 0
	mock_core 1 counted_ns=0 balance_ns=0
	lifebank metrics out
	equal "$(value lowest_balance_seconds)" 259200
}

test_the_daemon_writes_the_summary_alone_with_the_time_of_the_last_save()
{
	mock_machine 2
	mock_records 1 0 0
	lifebank metrics out
	equal "$(value last_save_timestamp_seconds)" 0
	mkdir root/etc
	printf '%s\n' '[daemon]' "metrics = $PWD/out" 'metrics_summary = yes' > root/etc/lifebank.conf
	lifebank daemon --once
	equal "$(grep -c 'cpu=' out)" 0
	near "$(value last_save_timestamp_seconds)" "$(date +%s)" 60
	touch -d @1000 root/var/lib/lifebank/ledger
	lifebank metrics out
	equal "$(value last_save_timestamp_seconds) $(value save_interval_seconds)" '1000 300'
}

# Prometheus refuses a query that loads the cores of a whole fleet.
test_no_query_loads_the_cores_of_more_than_one_host()
{
	equal "$(grep -c lifebank_core_ "$TOP/monitoring/alerts.yml")" 0
	jq -r '.. | .expr? // empty' "$TOP/monitoring/dashboard.json" |
		grep -oE 'lifebank_core_[a-z_]*(\{[^}]*\})?' > selectors
	equal "$(grep -cvF "{instance=\"\$host\"" selectors)" 0
	jq -e '.templating.list[] | select(.name == "host") | .multi or .includeAll | not' \
		"$TOP/monitoring/dashboard.json"
}

test_blind_and_offline_cores_have_no_temperature_and_the_rest_do()
{
	mock_machine 3
	mock_blind 1
	mock_offline 2 0-1
	lifebank metrics > out
	promtool check metrics < out
	equal "$(grep ^lifebank_core_temperature out)" 'lifebank_core_temperature_celsius{cpu="0"} 60'
	equal "$(value 'core_state{cpu="1",state="blind"}')" 1
	equal "$(value 'core_balance_seconds{cpu="2"}')" 259200
}

test_fine_detail_of_power_stays_out()
{
	mock_machine 1
	mock_core 0 balance_ns=0 age_ns=10000000000 age_em_ns=0 temp_mc=60000
	lifebank metrics | grep -v timestamp > before
	mock_core 0 balance_ns=-999999999 age_ns=10999999999 age_em_ns=999999999 \
		debt_ns=999999999 temp_mc=60499 rate_ppm=7 freq_khz=1234567 busy_ppm=1 \
		voltage_uv=912345
	lifebank metrics | grep -v timestamp | diff before -
}

test_other_users_get_whole_hours()
{
	mock_machine 1
	mock_core 0 balance_hours=5
	mock_unprivileged
	lifebank metrics > out
	promtool check metrics < out
	equal "$(value 'core_balance_seconds{cpu="0"}')" 18000
	equal "$(value 'core_temperature_celsius{cpu="0"}')" ''
}

test_a_sensors_name_stays_text()
{
	mock_machine 1
	mock_core 0 sensor=$'zone:a"} 2\nforged 1\\\xff\e[2J'
	lifebank metrics > out
	promtool check metrics < out
	grep -qF 'sensor="zone:a\"} 2\\x0aforged 1\\\\xff\\x1b[2J"} 1' out
}

test_the_file_is_replaced_whole_and_node_exporter_may_read_it()
{
	mock_machine 1
	mkdir textfiles
	echo old > textfiles/lifebank.prom
	exec 3< textfiles/lifebank.prom
	(umask 077; lifebank metrics textfiles/lifebank.prom)
	equal "$(cat <&3)" old
	equal "$(stat -c %a textfiles/lifebank.prom)" 644
	equal "$(ls -A textfiles)" lifebank.prom
}

test_a_failure_keeps_the_old_file()
{
	mock_machine 4
	mkdir textfiles
	echo old > textfiles/lifebank.prom
	(trap '' XFSZ; ulimit -f 1; refused 1 'File too large' metrics textfiles/lifebank.prom)
	refused 1 'cannot write missing/out: No such file' metrics missing/out
	ln -s loop loop
	refused 1 'cannot write loop: Too many levels' metrics loop
	mock_root 1
	refused 1 'module is not loaded' metrics textfiles/lifebank.prom
	equal "$(cat textfiles/*)" old
}

test_wrong_calls()
{
	refused 2 'one file at most' metrics a b
	refused 2 empty metrics ''
}

test_alert_rules()
{
	promtool check rules "$TOP/monitoring/alerts.yml"
	promtool test rules "$TOP/monitoring/alerts_test.yml"
}

test_rules_dashboard_and_manual_name_the_metrics_that_exist()
{
	local name

	mock_machine 1
	lifebank metrics | awk '$2 == "TYPE" { print $3 }' | sort > written
	grep -ohE 'lifebank_[a-z_]+' "$TOP"/monitoring/* | sort -u > used
	holds "$(wc -l < used) > 10"
	equal "$(comm -13 written used)" ''
	while read -r name; do
		grep -qw "${name#lifebank_}" "$TOP/Documentation/monitoring.rst" ||
			fail "$name is not in the manual"
	done < written
}

run_tests "$@"
