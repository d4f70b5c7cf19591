#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: epyc rk3588j
# cpus: 4,sockets=2
# zones: 2
# kernels: 6.12
#
# Boost and neighbours with the loop closed: the module, the daemon and a stock
# driver, judged by the board's own sums.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

# The last two cores share a sensor. One sample of overdrive costs minutes under
# ramp, so the Arm chip has to go by em to bank enough in seconds.
ONE=$((CPUS - 1)) OTHER=$((CPUS - 2))
if [ "$HARDWARE" = epyc ]; then
	BASE=3250000 TOP=3800000 QUALIFIED=3799072 MODEL=ramp IDLE_C=55
else
	BASE=1608000 TOP=2016000 QUALIFIED=1608000 MODEL=em IDLE_C=66
fi
# The switch rests for 64 samples between moves.
INTERVAL_MS=40
RICH=(design_life_days=36500 target_life_days=365)

# begin SETTING=VALUE...: a hot room, an empty bank, and the daemon with those settings.
begin()
{
	taskset -pc 0 $BASHPID > /dev/null
	board set idle_c $IDLE_C
	board set tau_s 1
	[ $MODEL = ramp ] || board set em_only 1
	lifebank_load
	printf '%s\n' '[lifebank]' boost=bank model=$MODEL interval_ms=$INTERVAL_MS "$@" \
		'[daemon]' "ledger=$PWD/ledger" > conf
	[ "$HARDWARE" != epyc ] ||
		printf '%s\n' '[cpus 0-1]' sensor=zone:acpitz#0 '[cpus 2-3]' sensor=zone:acpitz#1 >> conf
	rm -rf /run/lifebank
	start_daemon
	trap 'cat log' EXIT
	governor lifebank
}

start_daemon()
{
	"$LIFEBANK" daemon --config conf 2>> log &
	daemon=$!
	wait_for is boost bank
}

# fill_banks SECONDS: on a hundredfold income, and then go back to the usual one.
fill_banks()
{
	put target_life_days 37
	until fetch $ONE balance_ns && ((REPLY > $1 * 10 ** 9)); do
		sleep 0.04
	done
	put target_life_days 3652
	open_books
}

open_books()
{
	local cpu

	board restart
	for cpu in $OTHER $ONE; do
		opening_ns[cpu]=$(get "$cpu" balance_ns)
	done
}

# The promise allows for one sample, and boost wears at a few times income.
no_overdraft()
{
	local cpu lowest_s

	for cpu in $OTHER $ONE; do
		lowest_s=$(calc %.3f "$(board get min_balance_s "$cpu") + ${opening_ns[cpu]} / 1e9")
		holds "$lowest_s >= -0.1"
	done
}

load_both()
{
	load $OTHER 100
	load $ONE 100
}

# boost_share SECONDS: of the time from now.
boost_share()
{
	local before

	before=$(board get boost_s $ONE)
	sleep "$1"
	calc %.2f "($(board get boost_s $ONE) - $before) / $1"
}

boosts()
{
	wait_for runs_at $ONE "== $TOP"
	boost_is 1 $ONE
}

is_back_off()
{
	wait_for boost_is 0
	wait_for runs_at $ONE "== $BASE"
}

# Print each frequency that the core runs at in so many seconds, without repeats.
steps_during()
{
	board watch khz $INTERVAL_MS $(($1 * 1000 / INTERVAL_MS)) $ONE | uniq | xargs
}

buys_boost_until_the_bank_is_empty()
{
	local steps late

	set_boost 0
	begin "$@"
	fill_banks 36
	load_both
	boosts
	steps=$(steps_during 28)
	late=$(boost_share 6)
	note "$*: $(board get boost_s $ONE) s of boost, $late of the time at the end," \
		"$(board get balance_s $ONE) s left; ${steps:0:64}"
	no_overdraft
	[[ $HARDWARE != epyc || $steps == "$TOP $BASE"* ]] || fail "the steps were $steps"
	holds "$(board get boost_s $ONE) > 6 && $late < 0.5"
}

test_boost_comes_with_a_full_bank_and_gives_way_under_auto()
{
	buys_boost_until_the_bank_is_empty policy=auto
}

test_boost_comes_with_a_full_bank_and_gives_way_under_s_drm()
{
	buys_boost_until_the_bank_is_empty policy=s_drm
}

test_qualification_does_not_depend_on_the_switch_at_load()
{
	local on

	for on in 0 1 0; do
		set_boost $on
		lifebank_load
		is $ONE qual_freq_khz $QUALIFIED
		is $ONE base_freq_khz $BASE
		lifebank_unload
	done
}

test_promise_3_the_switch_goes_back_however_lifebank_ends()
{
	set_boost 0
	begin "${RICH[@]}"
	load_both
	boosts

	governor performance
	is_back_off
	governor lifebank
	boosts

	kill -KILL $daemon
	is_back_off
	start_daemon
	boosts

	: > log
	suspend_machine
	grep 'as it was found' log
	boosts

	put enforce all
	governor performance
	boosts
	rmmod cpufreq_lifebank
	boost_is 0
	is_back_off
}

test_promise_3_a_switch_found_on_is_left_on()
{
	set_boost 1
	begin
	board set idle_c 70
	load_both
	# A cap can hold overdrive back, so that switch need not move.
	[ "$HARDWARE" != epyc ] || wait_for boost_is 0 $ONE
	wait_for runs_at $ONE "<= $BASE"
	kill $daemon
	wait $daemon
	boost_is 1 $ONE
}

test_promise_1_the_cap_alone_pays_for_a_switch_left_on()
{
	set_boost 0
	begin policy=s_drm
	fill_banks 36
	load_both
	boosts
	# shellcheck disable=SC2046 # the daemon and its child, before either can act
	kill -STOP $(pidof lifebank) && kill -KILL $(pidof lifebank)
	sleep 18
	boost_is 1 $ONE
	no_overdraft

	governor performance
	# Turbo is stock, and a cap at base does not hold it.
	[ "$HARDWARE" = epyc ] || wait_for runs_at $ONE "== $BASE"
	lifebank daemon --put-back
	is_back_off
}

# The rich core at full speed would keep the other overspending at its lowest step.
test_promise_1_a_full_bank_does_not_overdraw_its_neighbour()
{
	local zone

	taskset -pc 0 $BASHPID > /dev/null
	board set shared 1
	board set tau_s 1
	board set rise_c 115
	if [ "$HARDWARE" != epyc ]; then
		board set em_only 1
		board set rise_c 150
	fi
	set_boost 1
	lifebank_load model=$MODEL
	zone=$(get $OTHER sensor)
	put $OTHER sensor feed
	fill_banks 200
	put $OTHER sensor "$zone"
	governor lifebank
	open_books
	load_both
	sleep 10
	note "the poor core: $(board get balance_s $OTHER) s since $((opening_ns[OTHER] / 1000000)) ms;" \
		"the rich one did $(board get work_s $ONE) s of work in 10"
	no_overdraft
	has $OTHER balance_ns '> -100000000'
	# Neither is held lower than the poor one needs: it spends most of its income.
	holds "$(board get age_s $OTHER) > 5"
}

run_tests "$@"
