#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: acpi
# kernels: 6.12
# timeout: 900
#
# The policies side by side with the loop closed, judged by the board's own sums.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

shopt -s inherit_errexit
COOL_S=10
HOT_S=20

# begin SETTING=VALUE...: a cold board, an empty bank, and the governor.
begin()
{
	[ ! -d "$LB" ] || lifebank_unload
	board reset
	board set tau_s 2
	lifebank_load "$@"
	governor lifebank
	board restart
	opening_ns=$(get 1 balance_ns)
}

# Play a cool phase and a hot one, and print the hot one's share of full speed.
period()
{
	local before

	sleep $COOL_S
	before=$(board get work_s 1)
	taskset -c 1 board play $((HOT_S * 1000)) 100
	calc %.4f "($(board get work_s 1) - $before) / $HOT_S"
}

# One sample is 0.1 s, and a policy with an empty bank wears at about the rate of income.
no_overdraft()
{
	local lowest_s

	lowest_s=$(calc %.3f "$(board get min_balance_s 1) + $opening_ns / 1e9")
	note "$1: speed $2, balance $(board get balance_s 1) s, at its lowest $lowest_s s"
	holds "$lowest_s >= -0.1"
}

# speed_under SETTING=VALUE...: tests share a run, through a file.
speed_under()
{
	local saved="/tmp/speed $*" speed

	if [ ! -e "$saved" ]; then
		begin "$@"
		speed=$(period)
		no_overdraft "$*" "$speed"
		echo "$speed" > "$saved"
	fi
	cat "$saved"
}

test_p_drm_beats_s_drm_beats_dtm()
{
	dtm=$(speed_under policy=dtm)
	s_drm=$(speed_under policy=s_drm)
	p_drm=$(speed_under policy=p_drm hot_phase_s=$HOT_S)
	holds "$p_drm > $s_drm + 0.005 && $s_drm > $dtm + 0.005"
}

test_promise_1_a_wrong_profile_costs_speed_and_never_overdraws()
{
	right=$(speed_under policy=p_drm hot_phase_s=$HOT_S)
	long=$(speed_under policy=p_drm hot_phase_s=$((HOT_S * 10)))
	short=$(speed_under policy=p_drm hot_phase_s=$((HOT_S / 10)))
	holds "$long < $right && $short < $right"
}

test_promise_1_full_load_on_an_empty_bank()
{
	local policy

	for policy in s_drm p_drm auto; do
		begin policy=$policy
		board set idle_c 65
		taskset -c 1 board play 15000 100
		no_overdraft $policy "$(calc %.4f "$(board get work_s 1) / 15")"
	done
}

# settled_speed PERIODS SETTING=VALUE...: the mean over the last two.
settled_speed()
{
	local speeds=()

	begin "${@:2}"
	while [ ${#speeds[@]} -lt "$1" ]; do
		speeds+=("$(period)")
	done
	no_overdraft "${*:2}" "${speeds[*]}"
	echo "(${speeds[-2]} + ${speeds[-1]}) / 2"
}

# The margin is a tenth of a step. One period differs from the next by half of it.
test_auto_keeps_up_with_p_drm_after_a_few_periods()
{
	p_drm=$(settled_speed 3 policy=p_drm hot_phase_s=$HOT_S)
	auto=$(settled_speed 6 policy=auto)
	holds "$auto >= $p_drm - 0.003"
}

run_tests "$@"
