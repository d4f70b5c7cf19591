#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck source=selftests/cli/daemon.sh
. "$(dirname "$0")/daemon.sh"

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
	mistake "2: t: there is no setting 't'" 't = 90'
	mistake '3: qual_temp_mc: the temperature ceiling is under' \
		'max_temp_mc = 95000' 'qual_temp_mc = 99000' 'policy = dtm'
	mistake "3: weight: there is no setting 'rust/weight'" '[mechanism rust]' 'weight = 1'
	mistake "3: sensor: in [cpus 3-1], '3-1' is not a list" '[cpus 3-1]' 'sensor = auto'
	mistake "3: sensor: 'coretemp' is not auto" '[cpus]' 'sensor = coretemp'
	mistake '3: qual_freq_khz: 3600 is not between' '[cpus]' 'qual_freq_khz = 3600'
	mistake "3: ledger: 'here' is neither" '[daemon]' 'ledger = here'
	mistake '4: metrics: that file is the ledger' '[daemon]' "ledger = $PWD/x" "metrics = $PWD/x"
	mistake '3: ledger: unknown key in [deamon]' '[deamon]' 'ledger = /x'
	mistake "3: cores: " '[level web]' 'cores = none' 'cgroup = web'
	mistake '3: cores: in [level], ' '[level]' 'cores = 1'
	mistake '2: enforce: already set on line 1' 'enforce = all'
	mistake '2: rating: that rating cannot be used' 'rating = am335'
	mistake "2: rating: 'my/board.ini' is not a rating's name" 'rating = my/board.ini'
	mistake '2: rating: a rating is a model' 'rating = am335x' 'model = em'
	mistake '3: temp_offset_mc: 90000 is not between' '[cpus]' 'temp_offset_mc = 90000'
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

test_a_rating_is_given_to_the_module_and_taken_back()
{
	machine 1
	printf '%s\n' '[rating]' 'name = mine' 'source = a test' '[step]' '100 C = 48000' > mine.ini
	configure 'target_life_days = 1000' "rating = $PWD/mine.ini"
	once
	is lifebank/rating $'mine\ncell 0 0 100000 48000'
	is lifebank/model datasheet
	is lifebank/design_life_days 2000
	is lifebank/target_life_days 1000
	configure 'model = datasheet'
	once
	is lifebank/rating none
}

# The two lives must stay within 100 times each other, so neither can move all the way first.
test_lives_far_from_the_modules_are_reached_in_steps()
{
	machine 1
	configure 'design_life_days = 10' 'target_life_days = 10'
	once
	is lifebank/design_life_days 10
	is lifebank/target_life_days 10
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

test_check_warns_of_slips_of_units_and_says_when_there_is_no_file()
{
	local cases=$TOP/selftests/data/cases

	machine 1
	refused 0 'warning: qual_temp_mc = 105 is 0.105 C' daemon --check --config "$cases/degrees.conf"
	refused 0 'the unit is days; for 15 years, write 5478' daemon --check --config "$cases/years.conf"
	lifebank daemon --check --config "$cases/years.conf" | grep 'has 2 warnings'
	configure '[cpus]' 'temp_offset_mc = -5'
	refused 0 'for -5 C, write -5000' daemon --check --config conf
	once
	grep -q 'warning: temp_offset_mc' log
	configure 'rating = am335x' 'target_life_days = 5479'
	refused 0 'more than any life that the rating states' daemon --check --config conf
	configure 'design_life_days = 98' '[cpus]' 'temp_offset_mc = -500'
	equal "$(lifebank daemon --check --config conf 2>&1)" 'conf has no mistake.'
	lifebank daemon --check | grep '^There is no .*/etc/lifebank.conf, so every setting'
}

test_without_a_configuration_the_usual_ledger_is_kept()
{
	machine 1
	lifebank daemon --once
	lifebank restore root/var/lib/lifebank/ledger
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

test_under_the_strict_budget_one_mechanism_brings_it_forward()
{
	machine 1
	mock_core 0 age_{em,sm,tddb,tc}_ns=10000000000000
	configure 'budget = strict' '[daemon]' 'save_interval_s = 3000'
	start
	mock_core 0 age_em_ns=14000000000000
	eventually test -e ledger.prev
	stop TERM
}

test_a_module_loaded_again_gets_its_settings_and_history_back()
{
	machine 1
	configure 'policy = dtm'
	start
	mock_set policy=auto
	mock_record 0 2 0 0
	eventually grep -q 'restored 1 core' log
	stop TERM
	is lifebank/policy dtm
	holds "$(mock_balance_s 0) > 89000"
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
	configure 'policy = DTM'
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
	mock_blind 1
	mock_core 2 state=capped
	mock_cpufreq 2 scaling_governor=performance scaling_max_freq=2000000
	mock_offline 0 1-2
	eventually grep -q 'CPU 1: blind' log
	stop TERM
	grep -q 'CPU 0: offline' log
	equal "$(grep 'CPU 2' log)" \
		"lifebank: CPU 2: something has changed the governor to performance; see 'lifebank doctor'"
	is cpu2/cpufreq/scaling_governor performance
	is cpu2/cpufreq/scaling_max_freq 2000000
}

test_a_driver_that_comes_late_or_comes_again_gets_the_governor()
{
	machine 2
	mock_cpufreq 0 scaling_governor=schedutil
	mock_cpufreq 1 scaling_governor=schedutil
	cp -r "$MOCK_CPU/cpufreq" again
	mv "$MOCK_CPU/cpufreq" late
	configure '[daemon]' 'select_governor = yes'
	start
	mv late "$MOCK_CPU/cpufreq"
	eventually is cpufreq/policy1/scaling_governor lifebank
	grep -q 'there is no cpufreq driver' log
	mv "$MOCK_CPU/cpufreq" gone
	mv again "$MOCK_CPU/cpufreq"
	eventually is cpufreq/policy1/scaling_governor lifebank
	stop TERM
	is cpufreq/policy0/scaling_governor lifebank
}

# No fsync ever returns, so all that is seen to happen has not waited for one.
test_a_save_that_hangs_holds_up_nothing_else()
{
	machine 1
	mock_boost cpufreq/boost=0
	mock_hwmon 0 board '' cpu=50000
	mock_libsensors
	configure 'boost = bank' '[cpus]' 'sensor = hwmon:board/cpu' '[daemon]' 'select_governor = yes'
	once
	traced -e trace=fsync -e inject=fsync:delay_enter=600s:when=1+
	start
	eventually grep -q fsync trace
	mock_hwmon 0 board '' cpu=61000
	eventually is cpu0/lifebank/feed_temp_mc 61000
	mock_core 0 boost_wanted=on
	eventually is cpufreq/boost 1
	echo 'enforce = all' | cat - conf > next
	mv next conf
	mock_cpufreq 0 scaling_governor=schedutil
	kill -HUP "$pid"
	eventually is cpufreq/policy0/scaling_governor lifebank
	is lifebank/enforce all
	kill -KILL "$pid" "$(awk '/^TracerPid/ { print $2 }' "/proc/$pid/status")"
	trap - EXIT
	eventually is cpufreq/boost 0
}

test_metrics_wait_for_no_disk()
{
	machine 1
	printf '%s\n' '[daemon]' 'ledger = none' "metrics = $PWD/out.prom" > conf
	traced -e trace=fsync,fdatasync,rename,renameat,renameat2
	"${tracer[@]}" "$LIFEBANK" daemon --config conf --once
	eventually grep -q 'rename.*out.prom' trace
	equal "$(grep -c sync trace)" 0
}

test_a_cgroup_is_levelled_and_put_back()
{
	local cgroup=root/sys/fs/cgroup/web

	machine 3
	mock_core 1 balance_ns=999000000000000
	mock_files $cgroup cpuset.cpus=0-2 cpuset.cpus.effective=0-2
	mock_files root/sys/fs/cgroup cpuset.cpus.effective=0-2 cgroup.controllers=cpuset
	configure '[level web]' 'cgroup = web' 'cores = 1'
	start
	eventually grep -q 'web is now on CPU 1' log
	equal "$(< $cgroup/cpuset.cpus)" 1
	stop TERM
	equal "$(< $cgroup/cpuset.cpus)" 0-2
}

run_tests "$@"
