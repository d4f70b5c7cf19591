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
		voltage_exponent_ppm=422060 sleep_guard=0 sleep_latency_us=20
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
		qual_freq_khz=3600000 qual_voltage_uv=0 sleep_guarded=0 "core_cpus_list=$2"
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

# Leave only what users other than root may read.
mock_unprivileged()
{
	rm -f "$MOCK_CPU"/cpu*/lifebank/{balance_ns,age_ns,age_*_ns,debt_ns,temp_mc,rate_ppm} \
		"$MOCK_CPU"/cpu*/lifebank/{freq_khz,busy_ppm,voltage_uv,record}
}
