#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/cli/mock.sh
. "$(dirname "$0")/mock.sh"
# shellcheck source=selftests/cli/mock_ledger.sh
. "$(dirname "$0")/mock_ledger.sh"

status()
{
	lifebank status --json | jq -c "$1"
}

# says REGEX
says()
{
	lifebank status > out
	grep -qE -- "$1" out || fail "no '$1' in: $(cat out)"
}

test_siblings_share_a_row()
{
	mock_machine 4 2 2
	equal "$(status '[.cores[] | [.cpus, .package_id, .core_id]]')" \
		'[[[0,4],0,0],[[1,5],0,1],[[2,6],1,0],[[3,7],1,1]]'
}

test_figures_are_in_human_units()
{
	mock_machine 2
	mock_set target_life_days=1826
	mock_core 0 balance_ns=$((76 * 3600 * 10 ** 9))
	mock_core 1 balance_ns=-90000000000 state=in_debt
	says '^0 +60.0 C +2400 +3600 +0.250 +1 d +3 d 4 h in hand +40.0 y +banking$'
	says '^1 .* 1 min 30 s owed .* in_debt$'
	says 'to last 5.0 y \(income 2\)'
	equal "$(status '.cores[0] | [.balance_s, .age_s, .temp_c, .rate, .projected_life_s]')" \
		"[273600,86400,60,0.25,$((4 * 3652 * 86400))]"
}

test_boost_and_the_time_in_it()
{
	mock_machine 3
	equal "$(lifebank status | grep -ci boost)" 0
	mock_boost cpufreq/boost=1 cpufreq/policy1/boost=0
	mock_set boost=bank
	mock_core 0 boosting=1 boost_ns=7200000000000
	mock_core 2 boost_kind=none
	says '^Boost paid from the bank; on for 1 of 2 cores; 1 h in it per core$'
	says '^0 .* now 2 h +banking$'
	says '^1 .* off 0 s +banking$'
	says '^2 .* y +- +banking$'
	equal "$(status '[.boost, (.cores[0] | .boost_kind, .base_freq_mhz, .boosting, .boost_s)]')" \
		'["bank","turbo",3000,true,7200]'
}

# Under datasheet, the rate follows Arrhenius with 0.7 eV, so the margin is known by hand.
test_the_verdict_has_its_margin_and_its_caveats()
{
	mock_machine 2
	says '^Run like this, the most worn core \(CPU 0\) would last 40.0 y, which meets the target'
	says '^  Caveat: The qualification point, 10.0 y at 90 C, is only a default guess'
	mock_set model=datasheet qual_temp_mc=85000
	rm -r "$MOCK_CPU/lifebank/mechanisms"
	mock_records 1 86400 345600
	mock_mission 1 60:345600
	mock_core 1 age_datasheet_ns=86400000000000
	equal "$(status '[.meets_target, .caveats]')" '[true,[]]'
	near "$(status .margin_k)" "1 / (1 / 333.15 - log(4) * 8.617e-5 / 0.7) - 333.15" 0.2
	says '^It could run [0-9.]+ K warmer'

	mock_core 0 age_ns=7200000000000 counted_ns=3600000000000
	mock_core 1 age_ns=0 counted_ns=3600000000000
	says 'would last 5.0 y, short of the target'
	says 'Caveat: The history is shorter than a day'
	says 'Caveat: .* Caps are in force'
	mock_core 0 age_hours=2
	mock_core 1 age_hours=0
	mock_unprivileged
	says 'too little wear for any user but root'
}

test_a_ratings_limit_on_hot_time_is_in_the_verdict()
{
	mock_machine 1
	mock_set model=datasheet $'rating=mine\ncell 0 0 125000 100000\nlimit 110000 100000'
	mock_records 1 86400 345600
	mock_mission 0 60:300 120:100
	says '; rating mine, pooled'
	says 'above 110 C for longer than its rating allows'
	says 'above 110 C for 25% of the time; the rating allows 10%'
	equal "$(status '[.meets_target, .rating, .rating_limits[0].share]')" '[false,"mine",0.25]'
}

test_says_what_is_estimated_and_untried()
{
	mock_machine 3
	mock_core 0 sensor=intel voltage_source=measured voltage_uv=1100000
	mock_core 1 sensor=amd
	says "model's estimate"
	says '^CPU 0: voltage is measured'
	says '^CPUs 1-2: voltage is estimated'
	says '^CPU 0: the intel sensor has run only against recorded register values'
	says '^CPU 1: the amd sensor has run only against'
}

test_voltage_of_0_is_shown_as_estimated()
{
	mock_machine 1
	mock_core 0 voltage_uv=0
	equal "$(status '.cores[0] | [.voltage_v, .voltage_source]')" '[null,"estimated"]'
}

test_says_when_the_limit_is_not_ours()
{
	mock_machine 3
	equal "$(lifebank status | grep -c 'not ours')" 0
	mock_core 0 limited_by=other
	mock_core 1 limited_by=hardware
	mock_core 2 limited_by=lifebank state=cap_ignored
	says '^CPU 0: the limit is not ours; a user'
	says '^CPU 1: the limit is not ours; firmware'
	says '^CPU 2: the hardware runs above the cap'
}

test_says_which_cores_are_never_capped()
{
	mock_machine 2
	mock_core 1 enforced=0
	says '^CPU 1: counted but never capped'
	mock_set policy=monitor
	equal "$(lifebank status | grep -c 'never capped')" 0
}

test_a_blind_core_is_not_0_c_and_the_rest_are_listed()
{
	mock_machine 3
	mock_blind 1
	mock_core 1 blind_ns=120000000000
	says '^1 +- +2400 +3600 +- +1 d .* blind$'
	says '^CPU 1: blind for up to 2 min'
	equal "$(status '[.cores[].temp_c]')" '[60,null,60]'
}

test_an_offline_core_keeps_its_account()
{
	mock_machine 3
	mock_offline 1 0,2
	says '^1 .* 3 d in hand .* offline$'
	equal "$(status '[.cores[] | [.online, .balance_s]]')" \
		'[[true,259200],[false,259200],[true,259200]]'
	mock_core 1 counted_ns=0
	says '^CPU 1: offline since the module loaded'
	equal "$(grep -c '^[0-9]  .*in hand' out)" 2
}

test_other_users_see_whole_hours()
{
	mock_machine 2
	mock_core 1 age_hours=0 balance_hours=0 state=in_debt
	mock_unprivileged
	says '^0 +- +- +3600 +- +1 d +3 d in hand +40.0 y'
	says '^1 .* under 1 h +under 1 h owed +- '
	says 'Only root'
	mock_core 1 age_hours=19
	equal "$(status '.cores[1].projected_life_s')" null
	equal "$(status '.cores[0] | [.coarse, .rate, .balance_s]')" '[true,null,259200]'
}

test_wrong_calls_and_no_module()
{
	mock_root 1
	refused 1 'modprobe cpufreq_lifebank' status
	refused 2 'neither core nor cgroup' status --by socket
	refused 2 'needs a terminal' top
}

# shows REGEX: wait for it on the screen of top.
shows()
{
	for _ in {1..300}; do
		tmux -S tmux capture-pane -p > screen
		grep -qzP "$1" screen && return
		sleep 0.1
	done
	fail "no '$1' in: $(cat screen)"
}

test_top_follows_sorts_and_scrolls()
{
	mock_machine 20
	trap 'tmux -S tmux kill-server' EXIT
	tmux -S tmux -f /dev/null new-session -d -x 80 -y 17 \
		"'$LIFEBANK' top --interval 0.1; echo exit \$?; read -r _"
	shows 'state *\n0 +60.0 C'
	mock_core 0 state=overspending balance_ns=-3599000000000
	shows '\n0 .* 59 min 59 s owed +overspending *\n'
	shows '\n20 cores: 1 overspending, 19 banking; poorest 59 min 59 s owed; hottest 60 C'
	mock_core 17 temp_mc=88000
	tmux -S tmux send-keys t
	shows 'state *\n17 +88.0 C'
	tmux -S tmux send-keys End
	shows '\n19 +60.0 C(.*\n)+14-20 of 20'
	mv "$MOCK_CPU/lifebank" unloaded
	shows 'not loaded'
	tmux -S tmux send-keys q
	shows 'exit 0'
}

run_tests "$@"
