#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The guest's half of run.sh, which fills in the folder. There is no systemd here.
#
# hardware: am335x
# files: @DISK@
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

disk=@DISK@
LIFEBANK=$disk/lifebank

# start SETTING...
start()
{
	lifebank_load
	printf '%s\n' "$@" '[daemon]' "ledger = $disk/ledger" > conf
	"$LIFEBANK" daemon --config conf &
	pid=$!
}

# An income of 100 banks more than the second boot could earn by itself.
test_first_boot()
{
	refused 1 'left out' sim
	start 'design_life_days = 36500' 'target_life_days = 365'
	wait_for has 0 balance_ns '> 1000 * 10 ** 9'
	put 0 sensor feed
	wait_for is 0 state blind
	get 0 balance_ns > balance
	kill "$pid"
	wait "$pid"
	send_file balance
	send_file "$disk/ledger"
}

test_second_boot()
{
	start
	wait_for has 0 balance_ns ">= $(< "$disk/balance")"
	note "$(< "$disk/balance") ns in hand before, $(get 0 balance_ns) after"
	has 0 balance_ns "< $(< "$disk/balance") + 60 * 10 ** 9"
	lifebank status
	kill "$pid"
	wait "$pid"
}

run_tests "$@"
