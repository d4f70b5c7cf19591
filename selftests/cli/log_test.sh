#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# lifebank log, on a mock machine without the module.
# shellcheck source=selftests/cli/mock_sensors.sh
. "$(dirname "$0")/mock_sensors.sh"

HEADER=time_s,core,temp_c,freq_mhz,load_percent,max_freq_mhz

# bare CORES [THREADS]
bare()
{
	local cpu

	mock_machine "$@"
	rm -r "$MOCK_CPU"/{,cpu*/}lifebank
	for cpu in "$MOCK_CPU"/cpufreq/policy*; do
		mock_files "$cpu" scaling_cur_freq=2000000
	done
	proc_stat 100:100 100:100 100:100 100:100
}

# proc_stat BUSY:IDLE...: ticks by CPU, with half of the idle ones waiting for a disk.
proc_stat()
{
	local cpu=0 each

	for each; do
		echo "cpu$((cpu++)) ${each%:*} 0 0 $((${each#*:} / 2)) $((${each#*:} / 2)) 0 0 0 7 0"
	done > stat
	mv stat root/proc/stat
}

briefly()
{
	lifebank log --duration 0.1 "$@" 2> said
}

begin()
{
	"$LIFEBANK" log cpu.csv --interval 0.1 2> said &
	pid=$!
	trap 'cat said; kill -KILL $pid' EXIT
	eventually grep -qs '^[0-9]' cpu.csv
}

# recorded ROW: one of the last few, without its time.
recorded()
{
	tail -n 3 cpu.csv | grep -q "^[0-9.]*,$1"
}

test_a_row_for_each_core_as_the_module_would_see_it()
{
	bare 2 2
	mock_hwmon 0 coretemp platform/coretemp.0 'Core 0=50000' 'Core 1=61500'
	mock_files root/etc $'lifebank.conf=[cpus 3]\ntemp_offset_mc = 2000\n[daemon]\nledger = none'
	mock_cpufreq 0 scaling_cur_freq=3000000
	mock_cpufreq 3 scaling_cur_freq=3900000
	begin
	# Core 0's faster thread is idle; core 1's threads are each idle half the time.
	proc_stat 100:200 150:150 120:180 150:150
	eventually grep -q ',0,50.0,2000,20.0,3600$' cpu.csv
	stop TERM
	grep -q ',1,63.5,3600,75.0,3600$' cpu.csv
	equal "$(head -1 cpu.csv)" $HEADER
	recorded '1,,,,$'
	grep -q 'CPUs 0-3: temperature from hwmon:coretemp' said
	equal "$(lifebank replay cpu.csv --json | jq -c '[.cores[].peak_temp_c]')" '[50,63.5]'
}

test_overdrive_is_recorded_above_the_stock_top()
{
	bare 1
	mock_cpufreq 0 scaling_cur_freq=3600000 scaling_boost_frequencies=3600000 \
		'scaling_available_frequencies=1200000 3000000 2400000 '
	briefly - > rows
	grep -q ',0,,3600,,3000$' rows
}

test_it_survives_a_lost_sensor_and_takes_no_worse_one()
{
	bare 1
	mock_zone 0 acpitz 27800
	mock_hwmon 0 k10temp pci/0000:00:18.3 Tctl=61000
	begin
	mv root/sys/class/hwmon/hwmon0 away
	eventually recorded 0,,2000
	mv away root/sys/class/hwmon/hwmon5
	eventually recorded 0,61.0
	stop TERM
	equal "$(grep -c ,27.8, cpu.csv)" 0
	equal "$(grep -c 'stopped answering' said)" 1
}

test_a_core_that_goes_offline_ends_its_rows()
{
	bare 2
	begin
	mock_files "$MOCK_CPU" online=0
	eventually grep -q ',1,,,,$' cpu.csv
	eventually eval '! recorded 1,'
	stop HUP
	recorded '0,,,,$'
}

test_without_a_sensor_it_records_the_load_and_says_what_to_do()
{
	bare 1
	sed -i 's/dtherm/hypervisor/' root/proc/cpuinfo
	begin
	proc_stat 150:150
	eventually grep -q ',50.0,3600$' cpu.csv
	stop TERM
	grep -q 'virtual machine' said
	# shellcheck disable=SC2046 # the words of the command that it suggests
	lifebank $(sed -n 's/.*chip: lifebank //p' said) > /dev/null

	mock_hwmon 0 nct6775 platform/nct6775.656 SYSTIN=30000 "CPU's=44000"
	refused 1 "no 'zone:cpu'" log --sensor zone:cpu new.csv
	[ ! -e new.csv ]
	briefly - > /dev/null
	eval "briefly - $(grep -om1 -e '--sensor .*' said)" > rows
	grep -q ',0,44.0,' rows
}

test_it_appends_after_a_torn_row_and_a_clock_that_went_back()
{
	bare 1
	mock_zone 0 cpu-thermal 50000
	printf '\xef\xbb\xbf%s\r\n%s\r\n%s\0\0\0' $HEADER 4000000000.00,0,70.0,2000,10.0,3600 \
		4000000000.10,0,7 > cpu.csv
	briefly cpu.csv
	grep -q 'cut short' said
	grep -q 'clock is .* behind' said
	briefly cpu.csv
	equal "$(cut -d, -f3 cpu.csv | xargs)" 'temp_c 70.0 50.0 50.0'
	tail -n +2 cpu.csv | cut -d, -f1 | sort -cun
	equal "$(lifebank replay cpu.csv --json | jq '.cores[0].peak_temp_c')" 70
}

test_it_harms_no_other_file_and_no_other_recorder()
{
	bare 1
	printf 'time_s,temp_c\n0,50' | tee other.csv > copy
	refused 1 'left alone' log other.csv
	cmp other.csv copy
	refused 1 'No such file' log nowhere/cpu.csv
	refused 2 'such as cpu.csv' log
	refused 2 'such as 30s' log cpu.csv --duration soon
	refused 2 'not between' log cpu.csv --interval 0
	begin
	refused 1 "another 'lifebank log'" log cpu.csv
	stop TERM
}

test_a_full_disk_leaves_whole_rows()
{
	bare 4
	printf '%s\n#%900s\n' $HEADER '' | tee cpu.csv > copy
	(ulimit -f 1 && refused 1 'File too large' log cpu.csv --duration 0.1)
	cmp cpu.csv copy
}

run_tests "$@"
