#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck source=selftests/cli/daemon.sh
. "$(dirname "$0")/daemon.sh"

# finds CHECK VERDICT TEXT...: some finding has every TEXT in its message or its remedies.
finds()
{
	local status=0

	lifebank doctor --json > findings || status=$?
	equal $status "$(jq '[.problems, 1] | min' findings)"
	jq -e --arg check "$1" --arg verdict "$2" 'any(.findings[];
		.check == $check and .verdict == $verdict and
		([.message, .remedies[]] | join("\n")) as $all |
		all($ARGS.positional[]; inside($all)))' findings --args "${@:3}" > /dev/null ||
		fail "no $* in: $(cat findings)"
}

# cpufreq_dump FILE: a machine without the module, from a listing of its cpufreq files.
cpufreq_dump()
{
	local file=$SHARED/data/sensors/$1

	mock_root "$(grep -c /scaling_driver: "$file")"
	sed -n "s|^\(/sys.*\)/[a-z_]*:$|root\1|p" "$file" | sort -u | xargs mkdir -p
	awk '/^\/sys.*:$/ { path = "root" substr($0, 1, length - 1); getline; print > path; close(path) }' "$file"
}

test_a_healthy_machine()
{
	machine 2 2
	mock_offline 1 0,2
	configure 'policy = auto'
	start
	lifebank doctor > out
	stop TERM
	equal "$(grep -cE '^(note|problem)' out)" 0
	grep -q 'The daemon is running' out
	grep -q 'Nothing stands in the way' out
	finds daemon note 'systemctl enable --now lifebank'
}

test_a_driver_without_governors_gets_both_ways_out()
{
	mock_machine 1
	mock_core 0 enforced=0
	mock_cpufreq 0 scaling_driver=amd-pstate-epp 'scaling_available_governors=performance powersave'
	finds cpufreq problem 'enforce = all' 'echo passive > /sys/devices/system/cpu/amd_pstate/status'
	mock_set enforce=all
	finds cpufreq ok amd-pstate-epp
}

test_core_i7_1260p()
{
	need_shared
	cpufreq_dump cpufreq_i7-1260P.txt
	finds cpufreq problem 'enforce = all' intel_pstate/status
}

test_epyc_9354_with_two_sockets()
{
	need_shared
	cpufreq_dump cpufreq_epyc9354_2s.txt
	finds cpufreq ok acpi-cpufreq
}

test_another_governor_and_a_rival()
{
	mock_machine 3
	mock_core 2 enforced=0
	mock_files root/proc/412 comm=power-profiles-
	finds cpufreq problem 'CPU 2: another governor' 'cpupower frequency-set -g lifebank'
	finds rivals note 'systemctl disable --now power-profiles-daemon'
	mock_set policy=monitor
	finds cpufreq note 'counts and never caps' 'policy = auto'
}

test_no_cpufreq_in_a_virtual_machine()
{
	mock_root 1
	finds cpufreq problem firmware
	sed -i 's/dtherm/hypervisor/' root/proc/cpuinfo
	finds cpufreq problem 'virtual machine' 'on the host'
}

test_secure_boot_and_the_signing_step()
{
	local variable=root/sys/firmware/efi/efivars/SecureBoot-8be4df61-93ca-11d2-aa0d-00e098032b8c

	mock_root 1
	mock_files root/proc/sys/kernel osrelease=6.1.0-9-amd64
	mkdir -p "${variable%/*}"
	little_endian 1 6 0 0 0 0 > $variable
	finds module problem 'apt-get install linux-headers-6.1.0-9-amd64'
	equal "$(grep -c 'Secure Boot' findings)" 0
	mock_files root/lib/modules/6.1.0-9-amd64/updates/dkms cpufreq_lifebank.ko.xz=
	little_endian 1 6 0 0 0 1 > $variable
	finds module problem 'modprobe cpufreq_lifebank'
	finds module problem 'Secure Boot is on' 'mokutil --import'
	rm $variable
	mock_files root/sys/module/module/parameters sig_enforce=Y
	finds module problem 'Module signatures are enforced'
}

test_caps_that_do_not_hold_or_are_not_ours()
{
	mock_machine 3
	mock_core 0 state=cap_ignored
	mock_core 1 state=overspending
	mock_core 2 limited_by=other
	mock_files "$MOCK_CPU/cpufreq" boost=1
	finds cap problem 'CPU 0: the hardware ignores the cap' cpufreq/boost
	finds cap problem 'CPU 1: the bank is empty'
	finds cap note 'CPU 2: the limit is not ours'
}

test_without_a_sensor_it_offers_those_that_exist()
{
	mock_machine 2
	mock_libsensors
	mock_blind 1
	mock_core 1 sensor=none
	finds sensor problem 'CPU 1: no sensor' sensors-detect
	mock_files root/sys/class/thermal/thermal_zone0 type=acpitz
	mock_files root/sys/class/thermal/thermal_zone1 type=acpitz
	mock_hwmon 0 nct6775 platform/nct6775.656 $'CPU\e[2J=40000'
	finds sensor problem 'sensor = zone:acpitz#1' 'sensor = hwmon:nct6775@nct6775.656/CPU'
	lifebank doctor > out || true
	grep -qF 'CPU\x1b[2J' out
}

test_our_temperatures_are_compared_with_hwmon()
{
	mock_machine 2
	mock_libsensors
	mock_set interval_ms=10
	mock_core 0 sensor=intel
	mock_core 1 sensor=intel temp_mc=81000
	finds hwmon note 'load coretemp'
	mock_hwmon 0 coretemp platform/coretemp.0 'Package id 0=70000' 'Core 0=58000' 'Core 1=61000'
	finds hwmon ok 'CPU 0: our temperature is within'
	finds hwmon problem 'CPU 1: ' '81.0 C where coretemp@coretemp.0/Core 1 reads 61.0 C'
	mock_unprivileged
	finds hwmon note 'Only root'
}

test_a_bad_configuration_and_a_bad_ledger()
{
	mock_machine 1
	mock_files root/var/lib/lifebank ledger=LIFEBANK
	finds daemon problem 'is damaged'
	mock_files root/etc 'lifebank.conf=policy = fast'
	finds daemon problem 'has a mistake'
}

run_tests "$@"
