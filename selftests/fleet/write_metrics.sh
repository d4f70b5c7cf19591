#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The guest's half of prometheus_test.sh: send the metrics, and the balances
# that sysfs showed at the same sample.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

read_balances()
{
	echo "$(get 0 balance_ns) $(get 1 balance_ns)"
}

write_between_samples()
{
	read_balances > balances
	lifebank metrics lifebank.prom
	equal "$(read_balances)" "$(< balances)"
}

# An income of 100 and a hot core make two balances that are far apart.
test_write_metrics()
{
	set_temp 125
	lifebank_load design_life_days=36500 target_life_days=365
	load 1 100
	wait_for has 0 balance_ns '> 200 * 10 ** 9'
	put interval_ms 2000
	wait_for write_between_samples
	send_file lifebank.prom
	send_file balances
}

run_tests "$@"
