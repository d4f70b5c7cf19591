#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/cli/mock.sh
. "$(dirname "$0")/mock.sh"

# machine ARGUMENT...: mock_machine, with 90000 s in hand on each core.
machine()
{
	mock_machine "$@"
	mock_records 1 10000 100000
}

# configure LINE...: the short feed timeout makes the daemon tick fast.
configure()
{
	printf '%s\n' 'feed_timeout_ms = 150' "$@" '[daemon]' "ledger = $PWD/ledger" > conf
}

once()
{
	lifebank daemon --config conf --once 2> log
}

start()
{
	"$LIFEBANK" daemon --config conf 2> log &
	pid=$!
	trap 'cat log; kill -KILL $pid' EXIT
	eventually test -e ledger
}

# stop SIGNAL
stop()
{
	trap - EXIT
	kill "-$1" "$pid"
	wait "$pid" || [ "$1" = KILL ]
}

eventually()
{
	for _ in {1..1000}; do
		"$@" && return
		sleep 0.03
	done
	fail "never: $*"
}

# is FILE VALUE: a file under the CPU folder.
is()
{
	[ "$(< "$MOCK_CPU/$1")" = "$2" ]
}

# The balance of core 0 that the ledger would give after a reboot.
saved_balance_s()
{
	(
		cp ledger copy
		mkdir -p rebooted
		cd rebooted
		mock_machine 1
		mock_records 2 0 0
		lifebank_fast restore ../copy > /dev/null
		mock_balance_s 0
	)
}

test_settings_are_applied_and_the_rest_take_defaults()
{
	machine 2 2
	mock_set hot_phase_s=60
	mock_cpufreq 3 scaling_governor=schedutil
	configure 'enforce = all' '[Lifebank]' 'target_life_days = 1826 ; five years' \
		'[mechanism em]' 'weight = 3' '[cpus 3]' 'qual_freq_khz = 2000000' \
		'[cpus all]' 'qual_freq_khz = 3000000' '[daemon]' 'select_governor = yes' \
		"metrics = $PWD/out.prom"
	once
	is lifebank/enforce all
	is lifebank/target_life_days 1826
	is lifebank/hot_phase_s 0
	is lifebank/mechanisms/em/weight 3
	is cpu0/lifebank/qual_freq_khz 3000000
	is cpu1/lifebank/qual_freq_khz 2000000
	is cpu3/cpufreq/scaling_governor lifebank
	grep -q '^lifebank_.*balance' out.prom
}

# mistake LINE-AND-CAUSE LINE...
mistake()
{
	printf '%s\n' 'enforce = all' "${@:2}" > conf
	refused 1 "conf:$1" daemon --config conf --once
	is lifebank/enforce governor
}

test_a_mistake_gives_file_line_and_cause_and_applies_nothing()
{
	machine 1
	mistake '2: policy: must be monitor, dtm' 'policy = fast'
	mistake '3: interval_ms: must be from 10 to 10000' '' 'interval_ms = 5'
	mistake "2: qual_temp_mc: must be a whole number, not '90 C'" 'qual_temp_mc = 90 C'
	mistake "2: polcy: there is no setting" 'polcy = auto'
	mistake '3: qual_temp_mc: the temperature ceiling is under' \
		'max_temp_mc = 95000' 'qual_temp_mc = 99000' 'policy = dtm'
	mistake "3: weight: there is no setting 'rust/weight'" '[mechanism rust]' 'weight = 1'
	mistake "3: sensor: in [cpus 3-1], '3-1' is not a list" '[cpus 3-1]' 'sensor = auto'
	mistake "3: sensor: 'coretemp' is not auto" '[cpus]' 'sensor = coretemp'
	mistake '3: qual_freq_khz: 3600 is not between' '[cpus]' 'qual_freq_khz = 3600'
	mistake "3: ledger: 'here' is neither" '[daemon]' 'ledger = here'
	mistake '3: ledger: unknown key in [deamon]' '[deamon]' 'ledger = /x'
	mistake '2: enforce: already set on line 1' 'enforce = all'
	refused 1 'No such file' daemon --config absent
}

test_a_write_that_the_module_refuses_is_rolled_back()
{
	machine 1
	rm "$MOCK_CPU/lifebank/sleep_guard"
	configure 'policy = dtm' 'sleep_guard = 1'
	refused 1 'cannot set sleep_guard' daemon --config conf --once
	is lifebank/policy auto
}

test_check_finds_sensors_and_cpus_that_are_not_there()
{
	machine 2
	mock_files root/sys/class/thermal/thermal_zone3 type=soc
	configure '[cpus 0]' 'sensor = zone:soc'
	lifebank daemon --config conf --check
	is lifebank/feed_timeout_ms 5000
	configure '[cpus 0]' 'sensor = zone:soc#1' '[cpus 8]' 'sensor = auto'
	refused 1 "conf:3: sensor: this machine has no 'zone:soc#1'" daemon --config conf --check
	refused 1 'conf:5: sensor: this machine has none of these' daemon --config conf --check
}

test_the_examples_have_no_mistake()
{
	local file count=0

	mock_machine 1
	for file in "$TOP"/examples/config/*.conf "$TOP/packaging/lifebank.conf"; do
		lifebank daemon --config "$file" --check
		count=$((count + 1))
	done
	equal $count 5
}

test_a_crash_leaves_less_than_the_truth_and_a_stop_leaves_the_truth()
{
	machine 1
	configure
	start
	refused 1 'another daemon is running' daemon --config conf
	stop KILL
	# Less by an interval at the rate of 1 or more, but not by much.
	holds "$(saved_balance_s) <= 90000 - 300 && $(saved_balance_s) > 90000 - 600"
	start
	eventually test -e ledger.prev
	stop TERM
	equal "$(saved_balance_s)" 90000
}

test_fast_spending_brings_the_save_forward()
{
	machine 1
	configure
	start
	mock_record 0 1 10400 100001
	eventually test -e ledger.prev
	eventually eval '! cmp -s ledger ledger.prev'
	stop KILL
	holds "$(saved_balance_s) < 100001 - 10400 - 300"
}

test_a_new_core_provides_for_more_than_it_has_earned()
{
	mock_machine 1
	mock_records 1 1 10
	configure
	start
	stop KILL
	holds "$(saved_balance_s) <= 9 - 300"
}

test_hangup_reloads_and_a_mistake_then_changes_nothing()
{
	machine 1
	configure 'policy = dtm'
	start
	configure 'policy = s_drm' 'bogus = 1'
	kill -HUP "$pid"
	eventually grep -q 'as it was' log
	is lifebank/policy dtm
	configure
	kill -HUP "$pid"
	eventually is lifebank/policy auto
	stop TERM
}

test_changes_are_logged_and_not_fought()
{
	machine 3
	configure '[daemon]' 'select_governor = yes'
	start
	eventually test -e ledger
	mock_blind 1
	mock_core 2 state=capped
	mock_cpufreq 2 scaling_governor=performance scaling_max_freq=2000000
	mock_offline 0 1-2
	eventually grep -q 'CPU 1: blind' log
	stop TERM
	grep -q 'CPU 0: offline' log
	equal "$(grep -c 'CPU 2' log)" 0
	is cpu2/cpufreq/scaling_governor performance
	is cpu2/cpufreq/scaling_max_freq 2000000
}

# fed MILLIDEGREES...: by CPU, with - for a core that was never fed.
fed()
{
	local cpu got=()

	for ((cpu = 0; cpu < $#; cpu++)); do
		got+=("$(< "$MOCK_CPU/cpu$cpu/lifebank/feed_temp_mc")")
	done
	[ "${got[*]/#/:}" = "$(printf ':%s\n' "${@/#-/}" | xargs)" ]
}

test_the_feed_follows_identity_when_hwmon_is_renumbered()
{
	machine 4 1 2
	mock_libsensors
	mock_hwmon 0 nvme pci/0000:01:00.0 Composite=30000
	mock_hwmon 2 coretemp platform/coretemp.0 'Package id 0=59000' 'Core 0=50000' 'Core 1=51000'
	mock_hwmon 1 coretemp platform/coretemp.1 'Package id 1=69000' 'Core 0=60000' 'Core 1=61000'
	configure '[cpus 0-2]' 'sensor = hwmon'
	start
	eventually fed 50000 51000 60000 -
	cd root/sys/class/hwmon
	mv hwmon1 hwmon7
	mv hwmon0 hwmon1
	mock_files hwmon7 temp2_input=62000
	cd - > /dev/null
	eventually fed 50000 51000 62000 -
	stop TERM
	fed none none none -
}

test_a_dead_or_absurd_sensor_blinds_only_its_cores()
{
	local chip=root/sys/class/hwmon/hwmon0

	machine 3
	mock_libsensors
	mock_hwmon 0 nct6775 platform/nct6775.656 CPUTIN=40000 AUXTIN0=41000 AUXTIN1=42000
	configure '[cpus 0]' 'sensor = hwmon:nct6775-isa-0290/CPUTIN' \
		'[cpus 1]' 'sensor = hwmon:nct6775/AUXTIN0' \
		'[cpus 2]' 'sensor = hwmon:nct*@nct6775.656/AUXTIN*'
	start
	eventually fed 40000 41000 42000
	mock_files $chip temp1_input=4294948000
	rm $chip/temp3_input
	eventually fed none 41000 none
	mock_files $chip temp1_input=45000 temp3_input=39000
	eventually fed 45000 41000 41000
	stop TERM
}

test_a_core_without_a_sensor_is_fed_unasked()
{
	machine 2
	mock_libsensors
	mock_hwmon 0 cpu_thermal '' temp1=56400
	configure
	start
	fed - -
	mock_core 1 sensor=none
	eventually fed - 56400
	stop TERM
}

run_tests "$@"
