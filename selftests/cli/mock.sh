# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A machine made of plain files, which the command finds through LIFEBANK_ROOT.
# A file that would give an error on a real machine is simply absent.

# mock_files FOLDER NAME=VALUE...: write a line to each file.
mock_files()
{
	local pair

	[ -d "$1" ] || mkdir -p "$1"
	for pair in "${@:2}"; do
		echo "${pair#*=}" > "$1/${pair%%=*}"
	done
}

# mock_set NAME=VALUE...: the module's settings.
mock_set()
{
	mock_files "$MOCK_CPU/lifebank" "$@"
}

# mock_core CPU NAME=VALUE...: the account that CPU shares with its siblings.
mock_core()
{
	mock_files "$MOCK_CPU/cpu$1/lifebank" "${@:2}"
}

# mock_cpufreq CPU NAME=VALUE...
mock_cpufreq()
{
	mock_files "$MOCK_CPU/cpufreq/policy$1" "${@:2}"
}

# mock_root CPUS: so many CPUs online, and nothing known about them yet.
mock_root()
{
	export LIFEBANK_ROOT=$PWD/root
	MOCK_CPU=$LIFEBANK_ROOT/sys/devices/system/cpu
	rm -rf "$LIFEBANK_ROOT"
	mock_files "$MOCK_CPU" "present=0-$(($1 - 1))" "online=0-$(($1 - 1))" isolated=
	mkdir -p "$LIFEBANK_ROOT/proc"
	printf '%s\t: %s\n' processor 0 vendor_id GenuineIntel 'cpu family' 6 model 143 \
		'model name' 'Mock CPU' stepping 8 flags 'fpu dtherm' > "$LIFEBANK_ROOT/proc/cpuinfo"
}

mock_module()
{
	local name

	mock_set policy=auto enforce=governor model=ramp budget=pooled qual_temp_mc=90000 \
		max_temp_mc=0 design_life_days=3652 target_life_days=3652 hot_phase_s=0 \
		interval_ms=100 headroom_percent=25 feed_timeout_ms=5000 \
		voltage_exponent_ppm=422060 sleep_guard=0 sleep_latency_us=20 \
		boost=keep read_isolated=0 rating=none extrapolate=0
	mock_files "$LIFEBANK_ROOT/sys/module/cpufreq_lifebank" initstate=live
	for name in em=1 sm=1 tddb=1 tc=1 bti=0 datasheet=0; do
		mock_files "$MOCK_CPU/lifebank/mechanisms/${name%=*}" "weight=${name#*=}"
	done
}

# Four days counted at a quarter of the rate: one day of age and three in hand.
mock_account()
{
	local day=86400000000000

	mock_core "$1" balance_ns=$((3 * day)) age_ns=$day balance_hours=72 age_hours=24 \
		age_{em,sm,tddb,tc}_ns=$day age_{bti,datasheet}_ns=0 counted_ns=$((4 * day)) \
		blind_ns=0 debt_ns=0 temp_mc=60000 rate_ppm=250000 freq_khz=2400000 \
		busy_ppm=500000 voltage_source=estimated cap_khz=3600000 enforced=1 \
		limited_by=none state=banking sensor=zone:acpitz feed_temp_mc= \
		qual_freq_khz=3600000 qual_voltage_uv=0 sleep_guarded=0 "core_cpus_list=$2" \
		temp_offset_mc=0 feed_group=0 boost_kind=none
}

# mock_physical_core PACKAGE CORE-ID CPU...: a core, its threads and its account.
mock_physical_core()
{
	local cpu list

	printf -v list %s, "${@:3}"
	for cpu in "${@:3}"; do
		mock_files "$MOCK_CPU/cpu$cpu/topology" "physical_package_id=$1" "core_id=$2" \
			{core_cpus,thread_siblings}_list="${list%,}"
		[ "$cpu" = "$3" ] || ln -s "../cpu$3/lifebank" "$MOCK_CPU/cpu$cpu/lifebank"
	done
	mock_account "$3" "${list%,}"
	echo "$1 $2" > "$MOCK_CPU/cpu$3/lifebank/.id"
}

# mock_machine CORES [THREADS [PACKAGES]]: a healthy machine under our governor.
# CORES counts all packages. Siblings are numbered as on x86: 0 and CORES, ...
mock_machine()
{
	local cores=$1 cpus=$(($1 * ${2:-1})) each=$(($1 / ${3:-1})) cpu sibling threads

	mock_root $cpus
	mock_module
	for ((cpu = 0; cpu < cores; cpu++)); do
		threads=()
		for ((sibling = cpu; sibling < cpus; sibling += cores)); do
			threads+=("$sibling")
		done
		mock_physical_core $((cpu / each)) $((cpu % each)) "${threads[@]}"
	done
	for ((cpu = 0; cpu < cpus; cpu++)); do
		mock_cpufreq $cpu scaling_driver=acpi-cpufreq scaling_governor=lifebank \
			'scaling_available_governors=lifebank performance schedutil' \
			{related,affected}_cpus=$cpu {cpuinfo,scaling}_min_freq=1200000 \
			{cpuinfo,scaling}_max_freq=3600000
		ln -s "../cpufreq/policy$cpu" "$MOCK_CPU/cpu$cpu/cpufreq"
	done
}

# mock_offline CPU ONLINE-LIST: take down a CPU that has no sibling online.
mock_offline()
{
	mock_files "$MOCK_CPU" "online=$2"
	mock_core "$1" state=offline rate_ppm=0
	rm -rf "$MOCK_CPU/cpu$1"/{topology,lifebank/temp_mc} "$MOCK_CPU/cpufreq/policy$1"/*
}

# mock_blind CPU
mock_blind()
{
	mock_core "$1" state=blind rate_ppm=0
	rm -f "$MOCK_CPU/cpu$1/lifebank/temp_mc"
}

# little_endian BYTES NUMBER...
little_endian()
{
	local number bit text=''

	for number in "${@:2}"; do
		for ((bit = 0; bit < 8 * $1; bit += 8)); do
			printf -v text '%s\\x%02x' "$text" $((number >> bit & 255))
		done
	done
	printf %b "$text"
}

# seal FILE: append its CRC-32, which gzip works out.
seal()
{
	gzip -c "$1" | tail -c 8 | head -c 4 > "$1.crc"
	cat "$1.crc" >> "$1"
	rm "$1.crc"
}

# mock_record CPU SESSION AGE_S COUNTED_S: the core's record, at an income of 1.
mock_record()
{
	local folder=$MOCK_CPU/cpu$1/lifebank age=$(($3 * 10 ** 9)) counted=$(($4 * 10 ** 9))
	local package core

	read -r package core < "$folder/.id"
	{
		printf LBCR
		little_endian 4 1 140 "$package" 0 "$core"
		little_endian 8 "$2" $age $counted $counted 0 0 $age $age $age $age 0 0 0 0
	} > "$folder/.record"
	seal "$folder/.record"
	mv "$folder/.record" "$folder/record"
	mock_core "$1" age_ns=$age
}

# mock_records SESSION AGE_S COUNTED_S: the same for every core.
mock_records()
{
	local folder

	for folder in "$MOCK_CPU"/cpu*/lifebank; do
		folder=${folder%/*}
		[ -L "$folder/lifebank" ] || mock_record "${folder##*cpu}" "$@"
	done
}

# mock_balance_s CPU: by the record that the core holds, which a restore replaces.
mock_balance_s()
{
	od -An -t d8 -j 32 -N 16 "$MOCK_CPU/cpu$1/lifebank/record" | awk '{ print ($2 - $1) / 1e9 }'
}

# mock_hwmon NUMBER DRIVER BUS/DEVICE LABEL=MILLIDEGREES...: a chip; with no device, a virtual one.
mock_hwmon()
{
	local sys=$LIFEBANK_ROOT/sys chip=$LIFEBANK_ROOT/sys/class/hwmon/hwmon$1 pair n=0

	mock_files "$chip" "name=$2"
	for pair in "${@:4}"; do
		n=$((n + 1))
		mock_files "$chip" "temp${n}_label=${pair%=*}" "temp${n}_input=${pair#*=}"
	done
	[ -n "$3" ] || return 0
	mkdir -p "$sys/devices/$3" "$sys/bus/${3%/*}"
	ln -sfn "$sys/bus/${3%/*}" "$sys/devices/$3/subsystem"
	ln -sfn "$sys/devices/$3" "$chip/device"
}

# Make LIFEBANK a command whose libsensors sees the mock's chips. That library has
# no setting for its root, so the command gets a mount namespace of its own.
mock_libsensors()
{
	mkdir -p "$LIFEBANK_ROOT/sys/class/hwmon"
	cat > with-hwmon <<- END
		#!/bin/sh
		exec unshare -rm sh -c 'mount --bind "\$LIFEBANK_ROOT/sys/class" /sys/class &&
			exec "\$0" "\$@"' '$LIFEBANK' "\$@"
	END
	chmod +x with-hwmon
	LIFEBANK=$PWD/with-hwmon
}

# Leave only what users other than root may read.
mock_unprivileged()
{
	rm -f "$MOCK_CPU"/cpu*/lifebank/{balance_ns,age_ns,age_*_ns,debt_ns,temp_mc,rate_ppm} \
		"$MOCK_CPU"/cpu*/lifebank/{freq_khz,busy_ppm,voltage_uv,record}
}

# mock_boost SWITCH=VALUE...: turbo on every core, and these switches under the CPU folder.
mock_boost()
{
	local folder pair

	mock_set boost_changes=0
	for folder in "$MOCK_CPU"/cpu*/lifebank; do
		mock_files "$folder" boost_kind=turbo base_freq_khz=3000000 boosting=0 boost_ns=0 \
			boost_wanted=keep boost_held=0
	done
	for pair; do
		mock_files "$MOCK_CPU/${pair%/*}" "${pair##*/}"
	done
}
