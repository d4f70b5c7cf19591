#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The manual's queries give replay its input. Two node_exporters each read a
# made-up /sys and /proc, and Prometheus scrapes them. Their past, which the test
# cannot wait for, is their own output with earlier times on it.
# shellcheck source=selftests/fleet/lib.sh
. "$(dirname "$0")/../fleet/lib.sh"
# shellcheck source=selftests/cli/replay_lib.sh
. "$TOP/selftests/cli/replay_lib.sh"
# shellcheck source=selftests/cli/mock.sh
. "$TOP/selftests/cli/mock.sh"

export no_proxy=127.0.0.1
PAST=$((($(date +%s) / 86400 - 2) * 86400))

# start_host NAME DRIVER LABEL=MILLIDEGREES...: its disk is hotter than its processor.
start_host()
{
	local LIFEBANK_ROOT=$fleet/$1 cpu

	mock_hwmon 0 nvme pci/disk Composite=99000
	mock_hwmon 1 "$2" "platform/$2.0" "${@:3}"
	for cpu in 0 1; do
		mock_files "$LIFEBANK_ROOT/sys/devices/system/cpu/cpu$cpu/cpufreq" \
			scaling_cur_freq=$((3000000 - cpu * 1000000)) scaling_governor=schedutil \
			scaling_{available_governors,driver,setspeed}=none related_cpus=$cpu
	done
	mock_files "$LIFEBANK_ROOT/proc" "stat=$(printf 'cpu%s 0 0 0 0 0 0 0 0 0 0\n' 0 1)"
	serve "$1" prometheus-node-exporter --collector.disable-defaults \
		--collector.{hwmon,cpu,cpufreq} --path.sysfs="$LIFEBANK_ROOT/sys" \
		--path.procfs="$LIFEBANK_ROOT/proc"
	hosts+=("$address")
}

# Twelve hours of each host, a minute apart: idle for a half, and waiting for I/O for a quarter.
past()
{
	local host

	for host in "${hosts[@]}"; do
		curl -sSf "http://$host/metrics" | grep -E '^node_(hwmon|cpu)_' |
			sed "s/{/{instance=\"$host\",/"
	done | sort | awk -v from=$PAST '{
		pace = /mode="idle"/ ? 0.5 : /mode="(iowait|user)"/ ? 0.25 : 0
		value = $NF; $NF = ""
		for (s = 0; s <= 43200; s += 60)
			printf "%s%.2f %d\n", $0, value + pace * s, from + s
	} END { print "# EOF" }'
}

is_scraped()
{
	equal "$(value 'count(count_over_time(up[1m]) >= 4)')" 2
}

start_fleet()
{
	start_host cool k10temp Tctl=55000
	start_host hot coretemp 'Package id 0=97000' 'Core 0=98000'
	past > "$fleet/past"
	promtool tsdb create-blocks-from openmetrics -q --max-block-duration=18h "$fleet/past" \
		"$fleet/data" || fail 'promtool refused the samples'
	jq -n '{global: {scrape_interval: "500ms"}, scrape_configs: [{job_name: "node",
		static_configs: [{targets: $ARGS.positional}]}]}' --args "${hosts[@]}" \
		> "$fleet/prometheus.yml"
	serve prometheus prometheus --config.file="$fleet/prometheus.yml" \
		--storage.tsdb.path="$fleet/data"
	eventually is_scraped
}

# by_the_manual TIMES: its first two lines say where to ask and about when, and are ours instead.
by_the_manual()
{
	local script

	script=$(manual_block replay query_range | sed -E '/^$|^prometheus=|^end=/d')
	[[ $script != *http* ]] || fail "an address is left in: $script"
	eval "prometheus=http://$address $1; $script" > out.txt
	lifebank replay --json --qual-freq 4000 ./*.json > result
	mv result out.json
	equal "$(got '[.hosts[] | .host, .cores[0].peak_temp_c] | join(" ")')" \
		"${hosts[1]} 98 ${hosts[0]} 55"
}

test_what_was_just_scraped()
{
	by_the_manual "end=$(($(date +%s) + 1)) span=60 step=1"
	grep -q "The worst, ${hosts[1]}, would last" out.txt
	grep -q "load from 'load_percent'" out.txt
}

# The two answers meet in the middle of the twelve hours.
test_a_past_that_takes_two_answers_to_each_query()
{
	local times

	times=$(manual_block replay query_range | grep -oP '^end=.*\) \Kspan=.*')
	by_the_manual "end=$((PAST + 21600)) $times"
	rm out.json
	mkdir earlier
	mv ./*.json earlier
	eval "$times"
	# shellcheck disable=SC2154 # the manual sets it
	by_the_manual "end=$((PAST + 43200)) span=21600 step=$step"
	rm out.json
	replayed ./*.json earlier/*.json
	near "$(got '.hosts[0].cores[0].elapsed_s')" 43200 300
	near "$(got '.hosts[0].cores[0].mean_rate')" "$(awk "$RAMP BEGIN { print ramp(98, 0.75, 0.25) }")" 1%
	near "$(got '.hosts[1].cores[0].mean_rate')" "$(awk "$RAMP BEGIN { print ramp(55, 0.75, 0.25) }")" 1%
	holds "$(got '.hosts[1].margin_k - .hosts[0].margin_k') > 42"
}

hosts=()
start_fleet
run_tests "$@"
