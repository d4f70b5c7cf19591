#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Which of hwmon's sensors feeds which core, through the real libsensors.
# shellcheck source=selftests/cli/daemon.sh
. "$(dirname "$0")/daemon.sh"

# fed MILLIDEGREES...: by CPU, with - for a core that was never fed.
fed()
{
	local cpu=0 want got

	for want; do
		read -r got < "$MOCK_CPU/cpu$cpu/lifebank/feed_temp_mc" || return
		[ "${got:--}" = "$want" ] || return
		cpu=$((cpu + 1))
	done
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
	configure 'policy = auto'
	start
	mock_core 1 sensor=none
	eventually fed - 56400
	stop TERM
}

# cores PACKAGE:CORE-ID...: a CPU for each, all to be fed from hwmon.
cores()
{
	local cpu=0 each

	mock_root $#
	mock_module
	for each; do
		mock_physical_core "${each%:*}" "${each#*:}" $((cpu++))
	done
	mock_records 1 0 0
	mock_libsensors
	configure '[cpus all]' 'sensor = hwmon'
}

# feeds MILLIDEGREES...
feeds()
{
	start
	eventually fed "$@"
	stop TERM
}

# listing FILE BUS/DEVICE...: a chip for each in the output of `sensors`, numbered backwards.
listing()
{
	local devices=("${@:2}") n=0 chip

	while IFS='|' read -ra chip; do
		mock_hwmon $((9 - n)) "${chip[0]}" "${devices[n]}" "${chip[@]:1}"
		n=$((n + 1))
	done < <(awk -F: '!/:/ && NF { sub(/-.*/, ""); printf "%s%s", n++ ? "\n" : "", $0 }
		/^[^(]*: *\+[0-9.]+[^0-9]*C/ { printf "|%s=%d", $1, $2 * 1000 + 0.5 }
		END { print "" }' "$SHARED/data/sensors/$1")
}

test_core_ids_that_skip_and_repeat_in_each_socket()
{
	cores {0,1}:{0,4,8} 1:12
	mock_hwmon 1 coretemp platform/coretemp.0 'Package id 0=59000' Core\ {0=50000,4=51000,8=52000}
	mock_hwmon 0 coretemp platform/coretemp.1 'Package id 1=69000' Core\ {0=60000,4=61000,8=62000}
	feeds 50000 51000 52000 60000 61000 62000 69000
}

test_tctl_gives_way_to_the_die()
{
	cores 0:0 0:1
	mock_hwmon 0 k10temp pci/0000:00:18.3 Tctl=77000 Tdie=50000
	feeds 50000 50000
}

test_tccd_numbers_that_skip_on_two_sockets()
{
	cores {0,1}:{0,8}
	mock_hwmon 1 k10temp pci/0000:00:18.3 Tctl=70000 Tccd1=51000 Tccd3=55000 Tccd7=53000
	mock_hwmon 0 k10temp pci/0000:00:19.3 Tctl=80000 Tccd1=61000 Tccd3=60000 Tccd7=66000
	feeds 55000 55000 66000 66000
}

test_two_chips_of_one_name()
{
	cores 36:0 8442:0
	mock_hwmon 1 apm_xgene platform/APMC0D29:00 'SoC Temperature=40000'
	mock_hwmon 0 apm_xgene platform/APMC0D29:01 'SoC Temperature=70000'
	feeds 40000 70000
}

test_a_missing_twin_is_not_guessed()
{
	cores 0:0 1:0
	mock_hwmon 0 apm_xgene platform/APMC0D29:01 'SoC Temperature=70000'
	once
	fed - -
	grep -q 'CPUs 0-1: no sensor in hwmon' log
}

test_core_ultra_9_185h()
{
	need_shared
	cores 0:{16,8,12,20,24,28,0,1,2,3,4,5,6,7,32,33}
	listing sensors_core_ultra9_185H.txt platform/coretemp.0
	feeds {45,46,43,42,45,43,48,48,48,48,46,46,46,46,49,49}000
}

test_ampere_altra_with_two_sockets()
{
	need_shared
	cores {36,8442}:{0,1}
	listing sensors_ampere_altra_2s.txt platform/APMC0D29:0{0,1}
	feeds 44000 44000 43000 43000
}

test_raspberry_pi_zero_2()
{
	need_shared
	cores 0:{0..3}
	listing sensors_rpi_zero2.txt '' platform/raspberrypi-hwmon
	feeds 56400 56400 56400 56400
}

run_tests "$@"
