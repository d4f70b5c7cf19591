#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The mock's records are plain files: a restore shows as the record that was written.
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/cli/mock.sh
. "$(dirname "$0")/mock.sh"
# shellcheck source=selftests/cli/mock_ledger.sh
. "$(dirname "$0")/mock_ledger.sh"

# Two saves on two sockets of a core each: 2000 s in hand, and then 3000.
two_saves()
{
	mock_machine 2 1 2
	printf '[daemon]\nledger = %s/ledger\n' "$PWD" > conf
	mock_records 1 1000 3000
	lifebank save ledger
	mock_records 1 1000 4000
	lifebank save ledger
}

reboot()
{
	mock_records $((++boots + 1)) 0 0
}

daemon()
{
	lifebank daemon --config conf --once 2> log
}

# patch FILE OFFSET BYTE
patch()
{
	little_endian 1 "$3" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}

reseal()
{
	truncate -s -4 "$1"
	seal "$1"
}

ppin()
{
	mock_files "$MOCK_CPU/cpu$1/topology" "ppin=$2"
}

test_a_record_comes_back_as_it_was()
{
	two_saves
	cp "$MOCK_CPU/cpu1/lifebank/record" before
	reboot
	equal "$(lifebank restore ledger)" 'Restored 2 cores.'
	cmp before "$MOCK_CPU/cpu1/lifebank/record"
	lifebank restore ledger.prev
	equal "$(stat -c %a ledger)" 600
	cp ledger copy
	reseal copy
	cmp ledger copy
}

test_a_pipe_serves_as_a_file()
{
	two_saves
	lifebank save /dev/stdout | cat > piped
	reboot
	lifebank restore <(cat piped)
	equal "$(mock_balance_s 0)" 3000
	touch empty
	lifebank save empty
}

test_records_follow_cores_and_not_cpu_numbers()
{
	mock_machine 2 1 2
	mock_record 0 1 10 100
	mock_record 1 1 20 100
	lifebank save ledger
	echo 1 0 > "$MOCK_CPU/cpu0/lifebank/.id"
	echo 0 0 > "$MOCK_CPU/cpu1/lifebank/.id"
	reboot
	lifebank restore ledger
	equal "$(mock_balance_s 0) $(mock_balance_s 1)" '80 90'
}

test_an_absent_core_keeps_its_record()
{
	mock_machine 3
	mock_records 1 100 500
	lifebank save ledger
	mock_machine 2
	mock_records 2 100 700
	equal "$(lifebank save ledger --json | jq -c '[.cores, .absent_cores]')" '[2,1]'
	mock_machine 4
	mock_records 3 0 0
	equal "$(lifebank restore ledger)" 'Restored 3 cores; 1 starts afresh.'
	equal "$(mock_balance_s 1) $(mock_balance_s 2) $(mock_balance_s 3)" '600 400 0'
}

test_a_save_before_the_restore_is_refused()
{
	two_saves
	cp ledger before
	reboot
	refused 1 'restore it first' save ledger
	cmp ledger before
}

# never_overwritten REASON
never_overwritten()
{
	cp ledger before
	reboot
	refused 1 "$1" restore ledger
	equal "$(mock_balance_s 0)" 0
	mock_records 9 1000 9000
	refused 1 "$1" save ledger
	cmp ledger before
	reboot
}

test_a_damaged_ledger_is_refused_and_the_daemon_falls_back()
{
	two_saves
	patch ledger 400 255
	never_overwritten 'checksum is wrong'
	refused 1 "run 'lifebank restore ledger.prev'" restore ledger
	daemon
	equal "$(mock_balance_s 0)" 2000
	cmp before ledger.damaged-*
	lifebank restore ledger
}

test_an_emptied_ledger_is_damage()
{
	two_saves
	: > ledger
	never_overwritten 'is empty'
	daemon
	equal "$(mock_balance_s 0)" 2000
}

test_with_both_copies_damaged_both_are_kept()
{
	two_saves
	truncate -s 100 ledger
	truncate -s 200 ledger.prev
	reboot
	daemon
	grep -q 'starting a new ledger' log
	equal "$(cat ledger.damaged-* ledger.prev.damaged-* | wc -c)" 300
}

test_a_newer_ledger_is_left_alone()
{
	two_saves
	patch ledger 8 3
	reseal ledger
	never_overwritten 'newer format'
	refused 1 'nothing is saved' daemon --config conf --once
	cmp ledger before
}

test_another_file_is_left_alone()
{
	two_saves
	rm ledger.prev
	echo 'my notes' > ledger
	never_overwritten 'is not a ledger'
	refused 1 'nothing is saved' daemon --config conf --once
	cmp ledger before
	truncate -s 1G huge
	refused 1 'over 64 MiB' restore huge
	refused 1 'No such file' restore absent
	refused 2 'name one ledger file' save
}

test_another_model_starts_afresh()
{
	two_saves
	sed -i 's/143/207/' root/proc/cpuinfo
	never_overwritten "it was 'GenuineIntel 6 143 8 Mock CPU' and is"
	daemon
	grep -q 'starts afresh' log
	equal "$(mock_balance_s 0)" 0
	cmp before ledger.replaced-*
	daemon
	equal "$(grep -c afresh log)" 0
}

test_another_die_of_the_model_starts_afresh()
{
	two_saves
	echo 0 4 > "$MOCK_CPU/cpu0/lifebank/.id"
	reboot
	refused 0 'numbered differently' restore ledger
	equal "$(mock_balance_s 0) $(mock_balance_s 1)" '0 3000'
}

# The cores that the ledger has and the module lacks may be those not yet online.
test_cores_that_have_not_been_online_do_not_make_another_die()
{
	mock_machine 2
	mock_records 1 100 500
	lifebank save ledger
	mock_machine 3
	mock_records 2 0 0
	mock_offline 1 0,2
	rm "$MOCK_CPU/cpu1/lifebank/record"
	lifebank restore ledger
	equal "$(mock_balance_s 0)" 400
}

test_only_the_socket_with_a_new_ppin_starts_afresh()
{
	two_saves
	ppin 0 0x1122334455667788
	ppin 1 0x99
	lifebank save ledger
	# Hidden by firmware for one boot, it is still remembered.
	rm "$MOCK_CPU"/cpu*/topology/ppin
	lifebank save ledger
	ppin 0 0x1122334455667788
	ppin 1 0x9a
	reboot
	daemon
	grep -q 'socket 1: its serial number' log
	equal "$(mock_balance_s 0) $(mock_balance_s 1)" '3000 0'
}

# interrupt_each_step ACTION: strace does ACTION at each call of a save that touches the disk.
interrupt_each_step()
{
	local call calls n steps=0 balance

	two_saves
	mock_records 1 1000 5000
	mock_mission 1 60:5000
	tar cf state.tar ledger* root/sys/devices/system/cpu/cpu*/lifebank/{record,mission}
	strace -o calls "$BUILD/lifebank" save ledger
	for call in openat fchmod write fsync rename; do
		mapfile -t calls < <(grep "^$call(" calls)
		for ((n = 1; n <= ${#calls[@]}; n++)); do
			[[ $call != openat || ${calls[n - 1]} == *ledger* ]] || continue
			tar xf state.tar
			strace -o trace -e "inject=$call:$1:when=$n" "$BUILD/lifebank" save ledger || true
			grep -qE 'INJECTED|killed by SIGKILL' trace
			mock_record 0 2 0 0
			lifebank_fast restore ledger
			balance=$(mock_balance_s 0)
			[[ $balance == [34]000 ]] || fail "$balance s in hand after $call $n"
			lifebank_fast restore ledger.prev
			steps=$((steps + 1))
		done
	done
	holds "$steps >= 14"
	mock_records 1 1000 5000
	lifebank save ledger
	equal "$(echo ledger*)" 'ledger ledger.prev'
}

test_a_writer_killed_at_each_step_loses_only_that_save()
{
	interrupt_each_step signal=KILL
}

test_no_space_at_each_step_loses_only_that_save()
{
	interrupt_each_step error=ENOSPC
}

test_a_full_disk_keeps_both_copies()
{
	two_saves
	mkdir disk
	# shellcheck disable=SC2016 # the inner shell expands it
	unshare -rm sh -ec 'mount -t tmpfs -o size=64k none disk; cp ledger* disk
		cat /dev/zero > disk/filler || true
		"$0" save disk/ledger 2> log || echo $? > status
		ls disk > files; cmp ledger disk/ledger; cmp ledger.prev disk/ledger.prev' "$LIFEBANK"
	equal "$(cat status files | xargs)" '1 filler ledger ledger.prev'
	grep -q 'No space left' log
}

# As on a board whose /var is in memory, and whose ledger is a link to its disk.
test_the_first_save_goes_through_a_link()
{
	mock_machine 1
	mock_records 1 1000 3000
	mkdir var disk
	ln -s ../disk/ledger var/ledger
	lifebank save var/ledger
	test -L var/ledger
	lifebank restore disk/ledger
}

run_tests "$@"
