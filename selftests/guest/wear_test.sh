#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# hardware: acpi
#
# The module's account against the board's own sum, with the loop closed.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

# agrees_after PERCENT...: play the load on CPU 1, two seconds a step.
agrees_after()
{
	local age_ns host_s

	needs_exact_idle_time
	board set tau_s 3
	governor lifebank
	board restart
	age_ns=$(get 1 age_ns)
	taskset -c 1 board play 2000 "$@"
	age_ns=$(($(get 1 age_ns) - age_ns))
	host_s=$(board get age_s 1)
	note "$(get model): $(calc %+.2f "$age_ns / 1e7 / $host_s - 100")% on the host's $host_s s"
	holds "$host_s > 5"
	near "$age_ns / 1e9" "$host_s" 3%
}

test_age_is_the_hosts_under_ramp()
{
	lifebank_load policy=s_drm
	agrees_after 10 30 100 100 100 100 100 70 50 0 85 100 100 20
}

test_age_is_the_hosts_under_em()
{
	board set em_only 1
	board set qual_c 75
	lifebank_load policy=p_drm hot_phase_s=10 model=em qual_temp_mc=75000
	agrees_after 0 40 60 100 100 100 100 100 30 70 100 100 10
}

# From Linux 7.2, a task that wakes at every tick makes idle time outrun the clock.
test_idle_time_counted_twice_hides_no_later_work()
{
	local age_ns

	taskset -pc 0 $BASHPID
	set_temp 90
	lifebank_load model=em
	taskset -c 1 board play 4000 0
	age_ns=$(get 1 age_ns)
	taskset -c 1 board play 1000 100
	advances 1 counted_ns
	holds "$(get 1 age_ns) - $age_ns > 0.9e9"
}

# The test's own work makes no heat on the board, so it stays off the core that is measured.
quick_die()
{
	taskset -pc 0 $BASHPID
	board set tau_s 3
}

test_promise_3_ceiling_holds_with_a_full_bank()
{
	quick_die
	lifebank_load policy=s_drm max_temp_mc=95000 target_life_days=100
	governor lifebank
	taskset -c 1 board play 20000 100
	has 1 balance_ns '> 500000000000'
	note "peak $(board get peak_c 1) C under a ceiling of 95 C"
	holds "$(board get peak_c 1) < 95.5 && $(board get peak_c 1) > 92"
}

test_dtm_holds_the_qualification_temperature()
{
	needs_exact_idle_time
	quick_die
	lifebank_load policy=dtm
	governor lifebank
	taskset -c 1 board play 20000 100
	note "peak $(board get peak_c 1) C, qualified at 90 C"
	holds "$(board get peak_c 1) < 90.5 && $(board get peak_c 1) > 87"
}

run_tests "$@"
