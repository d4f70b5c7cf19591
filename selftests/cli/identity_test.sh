#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Which record is whose. unit/match_test.c takes many more machines through the same.
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/cli/mock.sh
. "$(dirname "$0")/mock.sh"
# shellcheck source=selftests/cli/mock_ledger.sh
. "$(dirname "$0")/mock_ledger.sh"
# shellcheck source=selftests/guest/remedy.sh
. "$(dirname "$0")/../guest/remedy.sh"

LITTLE=0xd05 BIG=0xd0b

machine()
{
	mock_machine "$@"
	mock_files root/etc "lifebank.conf=[daemon]"$'\n'"ledger = $PWD/ledger"
}

# boot PACKAGE:GROUP:CORE...: a new module, with these numbers for its CPUs; - for never online.
boot()
{
	local cpu=0 numbers online=''

	boots=$((boots + 1))
	for numbers; do
		if [ "$numbers" = - ]; then
			rm -f "$MOCK_CPU/cpu$cpu/lifebank/record"
		else
			mock_record $cpu $boots 0 0
			# shellcheck disable=SC2086 # three numbers
			mock_numbers $cpu ${numbers//:/ }
			online+=${online:+,}$cpu
		fi
		cpu=$((cpu + 1))
	done
	mock_files "$MOCK_CPU" "online=$online"
}

# earn CPU SECONDS: the balance of its core, which keeps its numbers.
earn()
{
	local numbers

	read -ra numbers < <(od -An -t u4 -j 12 -N 12 "$MOCK_CPU/cpu$1/lifebank/record")
	mock_record "$1" "$boots" 0 "$2"
	mock_numbers "$1" "${numbers[@]}"
}

# The first boot, after which CPU n has 100 (n + 1) s in hand.
first_boot()
{
	local cpu

	boot "$@"
	for ((cpu = 0; cpu < $#; cpu++)); do
		earn $cpu $((100 * (cpu + 1)))
	done
	lifebank save ledger > /dev/null
}

balances()
{
	local cpu

	for cpu; do
		mock_balance_s "$cpu"
	done | xargs
}

# The doctor's verdicts on the ledger, if it has any complaint.
verdicts()
{
	complaints daemon | jq -r '.[] | select(.message | test("ledger")) | .verdict'
}

daemon()
{
	lifebank daemon --once 2> log
}

test_big_little_shuts_down_with_its_little_cores_offline()
{
	machine 4
	mock_arm_cpuinfo 0=$LITTLE 1=$LITTLE 2=$BIG 3=$BIG
	first_boot 0:0:0 0:0:1 0:1:0 0:1:1
	mock_offline 0 2-3
	mock_offline 1 2-3
	mock_arm_cpuinfo 2=$BIG 3=$BIG
	daemon

	mock_arm_cpuinfo 0=$LITTLE 1=$LITTLE 2=$BIG 3=$BIG
	boot 0:0:0 0:0:1 0:1:0 0:1:1
	daemon
	equal "$(balances 0 1 2 3)" '100 200 300 400'
	equal "$(verdicts)" ''

	# Another chip in the board's place still starts afresh.
	mock_arm_cpuinfo 0=0xd03 1=0xd03 2=0xd08 3=0xd08
	boot 0:0:0 0:0:1 0:1:0 0:1:1
	daemon
	equal "$(balances 0 1 2 3)" '0 0 0 0'
}

# Commit 5d62f8c saved this after eight days, and showed these records and forecasts.
# It gave all four cores the little ones' model.
test_a_ledger_of_the_first_release_restores_whole()
{
	local old=$TOP/selftests/data/ledger-format-1-big-little

	machine 4
	cp "$old" ledger
	# The migration is made with the little cores out of sight.
	mock_arm_cpuinfo 2=$BIG 3=$BIG
	boot - - 0:1:0 0:1:1
	lifebank restore ledger
	lifebank save ledger
	cmp "$old" ledger.format1-*
	equal "$(od -An -t u4 -j 8 -N 4 ledger | xargs)" 2

	mock_arm_cpuinfo 0=$LITTLE 1=$LITTLE 2=$BIG 3=$BIG
	boot 0:0:0 0:0:1 0:1:0 0:1:1
	equal "$(lifebank restore ledger)" 'Restored 4 cores.'
	equal "$(cat "$MOCK_CPU"/cpu[0-3]/lifebank/record | sha256sum)" \
		'74cc6aa9b256102a57f972eb1dace610f04c3b8419d4bb0d487a9abb4c6963bb  -'
	equal "$(lifebank profile --json | jq -c '[.cores[].week[14].load]')" \
		'[0.0158,0.0158,0.898,0.898]'
}

test_firmware_renumbers_packages_and_clusters()
{
	machine 4
	first_boot 36:76:0 36:200:0 400:440:0 400:564:0
	# The first socket now has the number that the second had.
	boot 900:964:0 900:940:0 400:564:0 400:440:0
	daemon
	equal "$(balances 3 2 1 0)" '100 200 300 400'
	equal "$(verdicts)" ''
}

test_a_hardware_id_settles_it_whatever_the_numbers()
{
	local cpu

	machine 3
	for cpu in 0 1 2; do
		mock_core $cpu hardware_id=$((cpu << 8))
	done
	first_boot 0:0:0 0:1:0 0:2:0
	boot - 7:9:5 7:8:6
	daemon
	equal "$(balances 1 2)" '200 300'
}

test_a_core_that_could_be_either_of_two_waits_and_nothing_is_lost()
{
	machine 2 1 2
	first_boot 0:0:0 1:0:0
	boot - 9:0:0
	daemon
	equal "$(balances 1)" 0
	grep -q 'neither restored nor saved' log
	complaints daemon | grep -q 'bring every CPU online'
	boot 8:0:0 9:0:0
	daemon
	equal "$(balances 0 1)" '100 200'
	equal "$(verdicts)" ''
}

# Two boots with other core numbers, in which CPU 0 earns 7 s.
lose_the_records()
{
	machine 2
	first_boot 0:0:0 0:0:1
	mock_mission 0 70:100
	lifebank save ledger > /dev/null
	boot 0:0:36 0:0:96
	daemon
	grep -q '2 records that fit no core' log
	earn 0 7
	mock_mission 0 50:7
	lifebank save ledger > /dev/null
	equal "$(balances 0 1)" '7 0'
}

test_records_that_fit_no_core_are_kept_reported_and_adopted()
{
	lose_the_records
	equal "$(verdicts)" problem
	equal "$(lifebank adopt --list --json ledger | jq -c '[.[][].history_s]')" '[100,200,7,0]'
	equal "$(follow daemon 'same processor')" 'Adopted 2 records.'
	equal "$(balances 0 1)" '107 200'
	equal "$(verdicts)" ''
	refused 1 'no record' adopt ledger
	boot 0:0:36 0:0:96
	daemon
	equal "$(balances 0 1)" '107 200'
}

test_records_can_be_chosen_or_discarded()
{
	lose_the_records
	cp ledger before
	refused 1 '1 records for 2 cores' adopt ledger --record 0
	refused 1 'record 2 is that of CPU 0' adopt ledger --record 2 --cpu 1
	refused 1 'has no record 9' adopt ledger --record 9
	refused 1 'CPU 5 has no account' adopt ledger --cpu 5
	refused 2 'not a list' adopt ledger --record all
	cmp before ledger
	lifebank adopt ledger --record 0 --cpu 1
	equal "$(balances 0 1)" '7 100'
	cmp before ledger.adopted-*
	follow daemon --discard
	equal "$(balances 0 1)" '7 100'
	equal "$(verdicts)" ''
}

test_a_processor_that_comes_back_finds_its_records()
{
	machine 1
	mock_files "$MOCK_CPU/cpu0/topology" ppin=0x11
	first_boot 0:0:0
	mock_files "$MOCK_CPU/cpu0/topology" ppin=0x22
	boot 0:0:0
	daemon
	equal "$(balances 0) $(verdicts)" '0 note'
	mock_files "$MOCK_CPU/cpu0/topology" ppin=0x11
	boot 0:0:0
	daemon
	equal "$(balances 0)" 100
}

# Cores 0 and 1 are little, and three clusters have two each.
test_seeded_reboots_with_cpus_offline_and_renumbered()
{
	local round cpu core first base numbers online want=(0 0 0 0 0 0) big=$BIG

	RANDOM=11
	machine 6
	for round in 1 2 3 4 5 6 7 8; do
		[ $round != 6 ] || big=0xd41 want=(0 0 0 0 0 0)
		first=$((RANDOM % 6)) base=$((RANDOM % 3)) numbers=() online=()
		for cpu in 0 1 2 3 4 5; do
			core=$(((first + cpu) % 6))
			mock_core $cpu hardware_id=$core
			numbers+=(-)
			((cpu == 0 || round % 5 == 1 || RANDOM % 2)) || continue
			numbers[cpu]=$base:$((base + core / 2)):$((core % 2))
			((core < 2)) && online+=("$cpu=$LITTLE") || online+=("$cpu=$big")
		done
		boot "${numbers[@]}"
		mock_arm_cpuinfo "${online[@]}"
		daemon
		for cpu in "${online[@]%=*}"; do
			core=$(((first + cpu) % 6))
			equal "$round: $(balances "$cpu")" "$round: ${want[core]}"
			want[core]=$((want[core] + 1 + RANDOM))
			earn "$cpu" "${want[core]}"
		done
		lifebank save ledger > /dev/null
	done
}

run_tests "$@"
