#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The operator's commands against the real module.
#
# cpus: 4
# zones: 4
# kernels: 6.12
# timeout: 120
# binaries: jq setpriv
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/guest/remedy.sh
. "$(dirname "$0")/remedy.sh"

ZONE=zone:acpitz
[ "$HARDWARE" = acpi ] || ZONE=zone:mock

# Earn 100 s a second for a moment, and then go blind so that the balances stand still.
bank_and_hold()
{
	lifebank_load design_life_days=36500 target_life_days=365
	wait_for has 3 balance_ns '> 100 * 10 ** 9'
	for cpu in 0 1 2 3; do
		put $cpu sensor feed
	done
}

# With four zones and none chosen, the new module counts nothing by itself.
reload_module()
{
	wait_for rmmod cpufreq_lifebank
	modprobe cpufreq_lifebank
}

# start LINE...
start()
{
	printf '%s\n' "$@" '[daemon]' "ledger = $PWD/ledger" > conf
	"$LIFEBANK" daemon --config conf 2> log &
	pid=$!
	trap 'cat log' EXIT
	wait_for test -e ledger
}

test_status_and_doctor_read_the_module()
{
	lifebank_load
	set_temp 70
	wait_for is 2 temp_mc 70000
	lifebank status --json > json
	equal "$(jq -c '.cores[2] | [.temp_c, .sensor, .state, .age_s > 0, .voltage_source]' json)" \
		"[70,\"$ZONE#2\",\"banking\",true,\"estimated\"]"
	chmod o+rx /
	setpriv --reuid 65534 "$LIFEBANK" status > text
	grep -E '^2 +- .* under 1 h in hand' text

	! lifebank doctor > text || fail 'the doctor found no problem'
	grep 'cpupower frequency-set -g lifebank' text
	cpupower frequency-set -g lifebank
	wait_for is 3 enforced 1
	lifebank doctor
}

# There is no systemd here, and one round of the daemon applies a configuration.
systemctl()
{
	equal "$*" 'reload-or-restart lifebank'
	lifebank daemon --once
}

# mends CHECK TEXT: the remedy with TEXT ends all that CHECK complains of.
mends()
{
	wait_for eval "! is_well $1"
	follow "$1" "$2"
	wait_for is_well "$1"
}

test_the_doctors_remedies_mend()
{
	trap 'rm -rf /etc/lifebank.conf /var/lib/lifebank' EXIT
	mends module modprobe
	mends cpufreq 'enforce = all'
	rm /etc/lifebank.conf
	put enforce governor
	mends cpufreq select_governor
	put policy monitor
	mends cpufreq 'policy = auto'
	cpupower frequency-set -u "$(< "$CPU/cpu0/cpufreq/cpuinfo_min_freq")"
	mends cap 'frequency-set -u'
}

test_a_rating_reaches_the_module_and_its_limits_the_operator()
{
	set_temp 115
	lifebank_load
	printf '%s\n' 'rating = am62x-automotive' 'target_life_days = 800' '[cpus]' "sensor = $ZONE#0" \
		'[daemon]' 'ledger = none' > conf
	lifebank daemon --config conf --once
	wait_for eval 'lifebank status --json | jq -e ".rating_limits[1].share > 0.5"'
	lifebank status | grep 'above 70 C for longer than its rating allows'
	lifebank metrics --summary | grep -E '^lifebank_rating_share_ratio.above_celsius="110". (1|0.[5-9])'
	sed -i 1d conf
	lifebank daemon --config conf --once
	is rating none
	is model ramp
}

test_restoring_twice_counts_once_and_waits_for_an_offline_core()
{
	bank_and_hold
	balances="$(get 0 balance_ns) $(get 3 balance_ns)"
	lifebank save ledger
	lifebank restore ledger

	echo 0 > "$CPU/cpu3/online"
	reload_module
	refused 1 'restore it first' save ledger
	lifebank restore ledger
	lifebank restore ledger
	lifebank save ledger
	echo 1 > "$CPU/cpu3/online"
	lifebank restore ledger
	equal "$(get 0 balance_ns) $(get 3 balance_ns)" "$balances"
}

# One at a time and in the file's order, the module would refuse each of these pairs.
test_settings_that_depend_on_each_other_are_applied()
{
	lifebank_load max_temp_mc=95000 design_life_days=100 target_life_days=1
	printf '%s\n' 'qual_temp_mc = 105000' 'max_temp_mc = 110000' 'design_life_days = 20000' \
		'target_life_days = 30000' 'em/weight = 7' 'model = datasheet' \
		'[cpus 1]' "sensor = $ZONE#3" '[daemon]' 'ledger = none' > conf
	lifebank daemon --config conf --once
	equal "$(cd "$LB" && cat {qual,max}_temp_mc {design,target}_life_days model \
		mechanisms/em/weight | xargs)" '105000 110000 20000 30000 datasheet 7'
	is 1 sensor "$ZONE#3"
}

test_the_daemon_restores_after_a_reload_and_never_too_much()
{
	bank_and_hold
	start 'model = datasheet' 'qual_temp_mc = 60000' 'feed_timeout_ms = 60000'
	# At a rate of 179: more than the provision, and long before a save is due.
	put 0 sensor feed
	put 0 feed_temp_mc 150000
	sleep 10
	wait_for has 0 balance_ns '< -1500 * 10 ** 9'
	put 0 feed_temp_mc none
	wait_for is 0 state blind
	truth=$(get 0 balance_ns)

	reload_module
	wait_for is qual_temp_mc 60000
	wait_for has 0 counted_ns '> 0'
	note "$((truth / 10 ** 9)) s in hand when the module went, $(($(get 0 balance_ns) / 10 ** 9)) s restored"
	has 0 balance_ns "<= $truth"
	kill "$pid"
	wait "$pid"
}

test_when_the_daemon_dies_only_its_cores_go_blind()
{
	[ "$HARDWARE" = acpi ] || skip 'the mock zones are not in hwmon'
	lifebank_load
	set_temp 55
	start 'feed_timeout_ms = 600' '[cpus 0]' 'sensor = hwmon:acpitz/temp1' \
		'[cpus 1]' "sensor = $ZONE#1"
	wait_for is 0 sensor feed
	wait_for is 0 temp_mc 55000
	kill -KILL "$pid"
	wait_for is 0 state blind
	is 1 state banking
}

run_tests "$@"
