#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Which sensor the daemon feeds to which core.
# shellcheck source=selftests/cli/mock_sensors.sh
. "$(dirname "$0")/mock_sensors.sh"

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
	mock_zone 0 cpu-thermal 56400
	configure 'policy = auto'
	start
	mock_core 0 sensor=zone:cpu-thermal
	mock_core 1 sensor=none
	eventually fed - 56400
	stop TERM
}

test_the_processors_sensor_beats_the_only_acpitz_for_good()
{
	machine 2
	mock_libsensors
	mock_zone 0 acpitz 27800
	mock_hwmon 0 acpitz '' temp1=27800
	mock_hwmon 1 k10temp pci/0000:00:18.3 Tctl=61000
	mock_core 0 feed_group=0
	mock_core 1 feed_group=0
	configure 'policy = auto'
	start
	mock_core 0 sensor=zone:acpitz
	mock_core 1 sensor=zone:acpitz
	eventually fed 61000 61000
	is cpu1/lifebank/feed_group "$(grep -v '^0' "$MOCK_CPU/cpu0/lifebank/feed_group")"
	mv root/sys/class/hwmon/hwmon1 away
	eventually fed none none
	stop TERM
}

test_a_zone_that_the_module_refuses_is_fed()
{
	machine 1
	mock_zone 0 left 41000
	mock_zone 1 right 42000
	ln -sf /dev/full "$MOCK_CPU/cpu0/lifebank/sensor"
	configure '[cpus all]' 'sensor = zone:right'
	feeds 42000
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
	configure '[cpus all]' 'sensor = hwmon'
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

# coretemp counts from CPU 0's package, until Linux 6.9 counts from the lowest id.
test_cpu_0_in_package_1()
{
	cores 1:0 0:0
	mock_hwmon 0 coretemp platform/coretemp.0 'Package id 0=59000' 'Core 0=50000'
	mock_hwmon 1 coretemp platform/coretemp.1 'Package id 1=69000' 'Core 0=60000'
	mock_files root/proc/sys/kernel osrelease=6.1.0-9-amd64
	feeds 50000 60000
	mock_files root/proc/sys/kernel osrelease=6.12.9-amd64
	feeds 60000 50000
}

test_two_dies_in_each_package()
{
	local die

	cores 0:0 0:1 1:0 1:1
	for die in 0 1 2 3; do
		mock_files "$MOCK_CPU/cpu$die/topology" die_id=$((die % 2))
		mock_hwmon $die coretemp platform/coretemp.$die "Package id $die=70000" \
			"Core $((die % 2))=5${die}000"
	done
	feeds 50000 51000 52000 53000
}

test_a_die_far_from_tctl_is_rejected()
{
	cores 0:0 1:0
	mock_hwmon 0 k10temp pci/0000:00:18.3 Tctl=39000 Tccd1=149800
	mock_hwmon 1 k10temp pci/0000:00:19.3 Tctl=39000 Tccd1=149800 Tccd2=44000
	feeds 39000 44000
}

test_amd_before_family_17h_only_by_choice()
{
	cores 0:0 0:1
	mock_hwmon 0 k10temp pci/0000:00:18.3 temp1=1500
	rm root/sys/class/hwmon/hwmon0/temp1_label
	mock_core 1 temp_offset_mc=0
	configure '[cpus 0]' 'sensor = hwmon' \
		'[cpus 1]' 'sensor = hwmon:k10temp/temp1' 'temp_offset_mc = 25000'
	feeds - 1500
	is cpu1/lifebank/temp_offset_mc 25000
}

test_a_sensor_that_flags_a_fault_is_blind()
{
	cores 0:0 0:1
	mock_hwmon 0 lm90 '' local=40000 remote=0
	mock_files root/sys/class/hwmon/hwmon0 temp2_fault=1
	configure '[cpus 0]' 'sensor = hwmon:lm90/remote' '[cpus 1]' 'sensor = hwmon:lm90/*'
	start
	eventually fed none none
	mock_files root/sys/class/hwmon/hwmon0 temp2_input=52000 temp2_fault=0
	eventually fed 52000 52000
	stop TERM
}

test_sensors_conf_moves_no_core_and_one_bad_file_spoils_no_other()
{
	cores 0:0 0:1 0:2
	mock_libsensors
	mock_hwmon 0 coretemp platform/coretemp.0 'Package id 0=59000' Core\ {0=50000,1=51000}
	mock_hwmon 1 nct6775 platform/nct6775.656 CPUTIN=40000
	mock_files root/etc/sensors.d \
		$'cores=chip "coretemp-*"\nlabel temp2 "Core 1"\nlabel temp3 "Core 2"' \
		$'socket=chip "nct6775-*"\nlabel temp1 "Socket"\ncompute temp1 @+7, @-7'
	printf '%s\n' '[cpus 2]' 'sensor = hwmon:nct6775-isa-0290/Socket' >> conf
	feeds 50000 51000 47000
	mock_files root/etc/sensors.d $'fans=chip "it87-*"\nlable fan1 "Rear"'
	feeds 50000 51000 47000
	grep -q 'sensors.d/fans:2: ' log
}

test_rk3588_by_its_cooling_devices()
{
	cores 0:{0..7}
	mock_cluster 0 3 1800000
	mock_cluster 4 5 2400000
	mock_cluster 6 7 2400000
	mock_zone 0 bigcore2-thermal 62000 7
	mock_zone 1 bigcore0-thermal 61000 4
	mock_zone 2 littlecore-thermal 50000 0
	mock_zone 3 package-thermal 70000
	mock_hwmon 0 bigcore2_thermal '' temp1=62000
	mock_hwmon 1 littlecore_thermal '' temp1=50000
	feeds 50000 50000 50000 50000 61000 61000 62000 62000
}

test_sensors_under_less_usual_names()
{
	local name

	for name in little_core_thermal cpub_thermal_zone sensor1_thermal; do
		cores 0:0
		mock_hwmon 0 gpu_thermal '' temp1=70000
		mock_hwmon 1 $name '' temp1=50000
		feeds 50000
	done
	cores 0:0 8:0
	mock_hwmon 0 ibmpowernv platform/opal-sensor 'Chip 0 Core 0=41000' 'Chip 0 DIMM 1=60000' \
		'Chip 8 Core 1=43000'
	feeds 41000 43000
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
