#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The mission profile and adoption, in the real module.
#
# cpus: 4
# zones: 4
# kernels: 6.12
# binaries: jq
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

# live_at CELSIUS: CPU 1 for a moment, and then blind, so that its sums stand still.
live_at()
{
	put 1 sensor feed
	put 1 feed_temp_mc "${1}000"
	advances 1 counted_ns
	put 1 feed_temp_mc none
	wait_for is 1 state blind
}

# With four zones and none chosen, the new module counts nothing by itself.
new_boot()
{
	[ ! -d "$LB" ] || wait_for rmmod cpufreq_lifebank
	modprobe cpufreq_lifebank
}

# The profile's time is the time counted, and these are its peak and its bins' upper edges.
profile_is()
{
	lifebank mission --cpu 1 --json > json
	equal "$(jq -c '.cores[0].mission | [.peak_temp_c, (.temperatures[] |
		select(.time_s > 0.1) | .up_to_c)]' json)" "$1"
	near "$(jq '.cores[0].mission.time_s' json)" "$(get 1 counted_ns) / 1e9" 1e-6
}

test_the_mission_profile_survives_a_reboot_and_a_crash()
{
	printf '%s\n' '[cpus 0-3]' 'sensor = feed' '[daemon]' "ledger = $PWD/ledger" > conf
	new_boot
	live_at 101
	lifebank save ledger
	new_boot
	live_at 62
	lifebank restore ledger
	lifebank restore ledger
	profile_is '[101,65,105]'

	counted=$(get 1 counted_ns)
	"$LIFEBANK" daemon --config conf &
	wait_for test -e ledger.prev
	wait_for eval '! cmp -s ledger ledger.prev'
	kill -KILL $!
	live_at 120
	new_boot
	lifebank restore ledger
	is 1 counted_ns "$counted"
	profile_is '[101,65,105]'
}

test_an_adopted_record_adds_to_all_that_the_core_has_lived_since()
{
	printf '%s\n' '[cpus 0-3]' 'sensor = feed' '[daemon]' "ledger = $PWD/ledger" > conf
	mkdir -p other/proc
	ln -s /sys other/sys
	printf 'processor : 0\nvendor_id : another\n' > other/proc/cpuinfo
	new_boot
	live_at 101
	LIFEBANK_ROOT=$PWD/other lifebank save ledger
	counted=$(get 1 counted_ns) age=$(get 1 age_ns)

	new_boot
	live_at 62
	lifebank daemon --config conf --once
	new_boot
	live_at 33
	lifebank daemon --config conf --once
	counted=$((counted + $(get 1 counted_ns))) age=$((age + $(get 1 age_ns)))
	lifebank adopt ledger
	is 1 counted_ns $counted
	is 1 age_ns $age
	profile_is '[101,35,65,105]'
	new_boot
	lifebank restore ledger
	is 1 counted_ns $counted
}

run_tests "$@"
