#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The daemon's work on the boost switch. The tests play the module's part.
# shellcheck source=selftests/cli/daemon.sh
. "$(dirname "$0")/daemon.sh"

NOTE=root/run/lifebank/boost

# boosted SWITCH=VALUE...: two cores with those switches, and the bank in charge.
boosted()
{
	machine 2
	mock_boost "$@"
	configure 'boost = bank'
}

# want WISH...: one for each CPU, from 0 on.
want()
{
	local cpu=0 wish

	for wish; do
		echo "$wish" > wish
		mv wish "$MOCK_CPU/cpu$((cpu++))/lifebank/boost_wanted"
	done
}

held()
{
	[ "$(cat "$MOCK_CPU"/cpu[01]/lifebank/boost_held | xargs)" = "$*" ]
}

test_one_switch_follows_the_module_and_is_put_back()
{
	boosted cpufreq/boost=0
	start
	want on on
	eventually is cpufreq/boost 1
	held 1 1
	want on off
	eventually is cpufreq/boost 0
	want on on
	eventually is cpufreq/boost 1
	# As on a change of governor, a suspend or an unload.
	want keep keep
	eventually held 0 0
	is cpufreq/boost 0
	want on on
	eventually is cpufreq/boost 1
	stop TERM
	is cpufreq/boost 0
	held 0 0
	test ! -e $NOTE
}

test_turbo_that_was_found_on_is_not_held_and_comes_back_on()
{
	boosted intel_pstate/no_turbo=0
	want off off
	start
	eventually is intel_pstate/no_turbo 1
	held 0 0
	stop INT
	is intel_pstate/no_turbo 0
}

test_a_core_without_boost_has_no_say()
{
	boosted cpufreq/boost=0
	mock_core 0 boost_kind=none
	want keep on
	start
	eventually is cpufreq/boost 1
	stop TERM
}

test_policies_move_one_at_a_time_and_each_goes_back()
{
	boosted cpufreq/boost=1 cpufreq/policy0/boost=0 cpufreq/policy1/boost=1
	want on off
	start
	eventually is cpufreq/policy1/boost 0
	is cpufreq/policy0/boost 1
	held 1 0
	want keep off
	eventually held 0 0
	is cpufreq/policy0/boost 0
	is cpufreq/policy1/boost 0
	# What is no longer held is the user's again.
	mock_cpufreq 0 boost=1
	stop TERM
	is cpufreq/policy0/boost 1
	is cpufreq/policy1/boost 1
	is cpufreq/boost 1
}

test_policies_that_the_machines_switch_drags_along_are_turned_off_again()
{
	boosted cpufreq/boost=0 cpufreq/policy{0,1}/boost=0
	want on keep
	start
	eventually is cpufreq/policy0/boost 1
	is cpufreq/boost 1
	held 1 1
	mock_cpufreq 1 boost=1
	eventually is cpufreq/policy1/boost 0
	want off keep
	eventually is cpufreq/policy0/boost 0
	is cpufreq/boost 1
	stop TERM
	is cpufreq/boost 0
	held 0 0
}

test_the_note_and_the_hold_come_before_the_switch_and_go_after_it()
{
	boosted cpufreq/boost=0
	want on on
	traced -e trace=write,rename,renameat,renameat2,unlink,unlinkat -y
	start
	eventually is cpufreq/boost 1
	stop TERM
	equal "$(sed -nE 's/.*(rename|unlink).*run\/lifebank\/boost".*/\1/p
		s/.*\/(boost_held|boost)>, "([01]).*/\1=\2/p' trace | uniq | xargs)" \
		'rename boost_held=1 boost=1 boost=0 boost_held=0 unlink'
}

test_whichever_process_is_killed_the_other_sees_to_the_switch()
{
	boosted cpufreq/boost=0
	want on on
	start
	eventually is cpufreq/boost 1
	kill -KILL "$(switcher)"
	eventually grep -q 'starting another' log
	eventually switcher
	stop KILL
	eventually test ! -e $NOTE
	is cpufreq/boost 0
	held 0 0
}

test_when_both_are_killed_the_note_is_honoured()
{
	boosted cpufreq/boost=0
	want on on
	start
	eventually is cpufreq/boost 1
	refused 1 'another daemon is running' daemon --put-back
	kill_service
	is cpufreq/boost 1
	lifebank daemon --put-back
	is cpufreq/boost 0
	held 0 0

	start
	eventually is cpufreq/boost 1
	kill_service
	rm ledger
	start
	stop TERM
	is cpufreq/boost 0
}

test_an_offline_policy_is_put_back_when_it_returns()
{
	boosted cpufreq/boost=1 cpufreq/policy{0,1}/boost=0
	want on on
	start
	eventually is cpufreq/policy1/boost 1
	mock_offline 1 0
	want keep keep
	eventually held 0 1
	mock_cpufreq 1 {affected,related}_cpus=1 boost=1
	eventually held 0 0
	is cpufreq/policy1/boost 0
	stop TERM
}

test_a_refusal_is_logged_once_and_holds_nothing()
{
	boosted intel_pstate/no_turbo=1
	want on on
	traced -P "$MOCK_CPU/intel_pstate/no_turbo" -e trace=write -e inject=write:error=EPERM
	start
	eventually grep -q 'cannot turn boost on: the firmware has disabled turbo' log
	eventually held 0 0
	stop TERM
	equal "$(grep -c 'turn boost on' log) $(grep -c INJECTED trace)" '1 1'
}

# The write of the switch is held up for as long as it takes to do what the kernel does.
test_a_maximum_that_the_kernel_wipes_is_given_back()
{
	boosted cpufreq/boost=0
	mock_core 0 user_max_khz=3200000
	# The base frequency is what the kernel itself writes while boost is off.
	mock_core 1 user_max_khz=3000000
	want on on
	traced -P "$MOCK_CPU/cpufreq/boost" -e trace=write -e inject=write:signal=STOP:when=1
	start
	eventually grep -q 'stopped by SIGSTOP' trace
	mock_core 0 user_max_khz=3600000
	mock_core 1 user_max_khz=3600000
	kill -CONT "$(switcher)"
	eventually is cpufreq/policy0/scaling_max_freq 3200000
	stop TERM
	is cpufreq/policy1/scaling_max_freq 3600000
}

# calls_in GROUP...: the system calls that systemd means by these.
calls_in()
{
	local name

	for name in $(systemd-analyze syscall-filter "$@" | sed -n 's/^ \+\([@a-z]\)/\1/p'); do
		if [[ $name == @* ]]; then calls_in "$name"; else echo "$name"; fi
	done
}

test_the_units_sandbox_allows_each_call_and_each_write()
{
	local unit=$TOP/packaging/lifebank.service.in allowed denied

	boosted intel_pstate/no_turbo=1
	want on on
	LIFEBANK=$BUILD/lifebank
	traced -y
	start
	eventually is intel_pstate/no_turbo 0
	stop TERM
	read -ra allowed < <(sed -n 's/^SystemCallFilter=@/@/p' "$unit")
	read -ra denied < <(sed -n 's/^SystemCallFilter=~//p' "$unit")
	calls_in "${allowed[@]}" | grep -vxFf <(calls_in "${denied[@]}") > permitted
	sed -nE 's/^[0-9]+ +([a-z0-9_]+)\(.*/\1/p' trace | sort -u > calls
	grep -qx setsid calls
	equal "$(grep -vxFf permitted calls)" ''
	grep -q '^ReadWritePaths=/sys/devices/system/cpu ' "$unit"
	equal "$(grep -E ' openat\(.*(O_WRONLY|O_RDWR)' trace |
		grep -vE "root/(sys/devices/system/cpu|run/lifebank)/|$PWD/ledger")" ''
}

test_under_keep_nothing_moves()
{
	boosted cpufreq/boost=0
	configure
	want on on
	start
	stop TERM
	equal "$(grep -c boost log)" 0
	equal "$(find "$MOCK_CPU/cpufreq/boost" -newer conf)" ''
}

run_tests "$@"
