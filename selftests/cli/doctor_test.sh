#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck source=selftests/cli/daemon.sh
. "$(dirname "$0")/daemon.sh"
# shellcheck source=selftests/guest/remedy.sh
. "$(dirname "$0")/../guest/remedy.sh"

# The unit is the real daemon, on the mock's usual configuration.
systemctl()
{
	case $* in
	'enable --now lifebank' | 'restart lifebank' | 'reload-or-restart lifebank')
		[ -z "${pid:-}" ] || stop TERM
		mkdir -p root/etc
		touch root/etc/lifebank.conf
		rm -f ledger
		cat root/etc/lifebank.conf <(printf '%s\n' '[daemon]' "ledger = $PWD/ledger") > conf
		start ;;
	*)	fail "unexpected: systemctl $*" ;;
	esac
}

cpupower()
{
	equal "$*" 'frequency-set -g lifebank'
	mock_cpufreq 0 scaling_governor=lifebank
}

# read_only FOLDER: make LIFEBANK a command that finds it so.
read_only()
{
	cat > read-only <<- END
		#!/bin/sh
		exec unshare -rm sh -c 'mount --bind -o ro "$1" "$1" && exec "\$0" "\$@"' '$LIFEBANK' "\$@"
	END
	chmod +x read-only
	LIFEBANK=$PWD/read-only
}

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
	mock_boost cpufreq/boost=1
	mock_core 0 state=capped limited_by=lifebank busy_ppm=1000000
	# What tuned leaves behind when it stops.
	mkdir -p root/run/tuned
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
	mock_records 1 0 0
	follow cpufreq 'enforce = all'
	finds cpufreq ok amd-pstate-epp
	stop TERM
}

test_amd_pstate_epp_that_ignores_the_cap_is_offered_passive_mode()
{
	mock_machine 1
	mock_set enforce=all
	mock_core 0 state=cap_ignored
	mock_cpufreq 0 scaling_driver=amd-pstate-epp scaling_governor=powersave
	mock_files "$MOCK_CPU/amd_pstate" status=active
	finds cap problem amd_pstate=passive
	follow cap 'echo passive'
	is amd_pstate/status passive
	is cpu0/cpufreq/scaling_governor lifebank
}

test_a_governor_that_was_lost_is_traced_to_the_boot_script()
{
	mock_machine 1
	mock_core 0 enforced=0
	mock_files root/etc $'lifebank.conf=[daemon]\nselect_governor = yes' \
		'rc.local=echo performance | tee /sys/devices/system/cpu/*/cpufreq/scaling_governor' \
		'sysfs.conf=# devices/system/cpu/cpu0/cpufreq/scaling_governor = powersave'
	mock_files root/etc/default 'cpufrequtils=GOVERNOR="lifebank"'
	mock_records 1 0 0
	systemctl restart lifebank
	finds cpufreq problem 'something has changed it since' '/etc/rc.local sets a governor'
	stop TERM
	equal "$(grep -c 'sets a governor' findings)" 1
}

test_boost_that_the_bank_could_pay_for_is_offered_and_comes_on()
{
	machine 3
	mock_boost cpufreq/boost=1
	is_well boost
	mock_files "$MOCK_CPU/cpufreq" boost=0
	mock_core 1 balance_ns=-1 state=in_debt
	mock_core 2 boost_kind=overdrive
	finds boost note 'CPU 0: boost is off'
	finds boost note 'CPU 2: boost is off' 'may not warrant'
	for cpu in 0 1 2; do
		mock_core $cpu boost_wanted=on
	done
	follow boost 'boost = bank'
	eventually is cpufreq/boost 1
	is_well boost

	kill_service
	finds boost problem 'only the daemon can move the switch'
	follow boost put-back
	is cpufreq/boost 0
	follow boost 'enable --now'
	is_well boost
	stop TERM
}

test_a_read_only_folder_for_the_ledger()
{
	local usual=$LIFEBANK

	machine 1
	mkdir -p root/var/lib
	lifebank daemon --check
	read_only "$PWD/root/var"
	refused 1 'var/lib/lifebank/ledger cannot be saved: Read-only file system' daemon --check
	finds daemon problem 'lifebank/ledger cannot be written: Read-only' 'mount a writable'
	LIFEBANK=$usual
	equal "$(complaints daemon | grep -c 'cannot be written')" 0
}

# As when node_exporter is installed later: only the daemon finds the folder read-only.
test_a_folder_outside_the_daemons_sandbox_takes_a_restart()
{
	local usual=$LIFEBANK

	machine 1
	mkdir textfiles
	mock_files root/etc "lifebank.conf=[daemon]"$'\n'"metrics = $PWD/textfiles/lifebank.prom"
	read_only "$PWD/textfiles"
	systemctl restart lifebank
	LIFEBANK=$usual
	ln -s "/proc/$pid" root/proc/
	eventually grep -q "run 'systemctl restart lifebank'; a reload is not enough" log
	finds daemon problem sandbox "ReadWritePaths=$PWD/textfiles"
	follow daemon 'systemctl restart'
	ln -s "/proc/$pid" root/proc/
	eventually test -e textfiles/lifebank.prom
	is_well daemon
	stop TERM
}

test_a_built_in_driver_and_what_the_kernel_lacks_are_no_problems()
{
	mock_machine 2
	mock_boost cpufreq/boost=1
	rm -r root/sys/module
	finds module ok 'built into this kernel'
	finds kernel ok 'no boost switch for each policy'
	finds kernel ok 'no thermal zones'
	finds kernel ok CONFIG_DEBUG_INFO_BTF
	mock_files root/sys/kernel/btf vmlinux=
	mock_files root/proc 'kallsyms=0000000000000000 T bpf_loop_proto'
	finds kernel ok 'bpf_loop, which came in Linux 5.17'
	equal "$(jq .problems findings)" 0
	mock_files root/proc 'kallsyms=0000000000000000 T bpf_loop'
	mock_cpufreq 1 boost=1
	mkdir -p root/sys/class/thermal
	equal "$(lifebank doctor --json | grep -c '"kernel"')" 0
}

test_a_kernel_that_is_too_old_is_not_sent_for_headers()
{
	mock_root 1
	mock_files root/proc/sys/kernel osrelease=4.19.0-27-amd64
	finds module problem 'Linux 4.19.0-27-amd64 is too old'
	equal "$(grep -c linux-headers findings)" 0
	mock_files root/proc/sys/kernel osrelease=7.0.1
	finds module problem linux-headers-7.0.1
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
	mock_records 1 0 0
	follow rivals 'enforce = all'
	is_well rivals
	mock_set policy=monitor
	finds cpufreq note 'counts and never caps'
	follow cpufreq 'policy = auto'
	is_well cpufreq
	stop TERM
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
	mock_files root/lib/modules/6.1.0-9-amd64 modules.dep=updates/dkms/cpufreq_lifebank.ko.xz:
	little_endian 1 6 0 0 0 1 > $variable
	finds module problem 'modprobe cpufreq_lifebank'
	finds module problem 'Secure Boot is on' 'makes a key'
	mock_files root/var/lib/dkms mok.pub=
	finds module problem 'mokutil --import /var/lib/dkms/mok.pub'
	mock_files root/var/lib/shim-signed/mok MOK.der=
	finds module problem 'mokutil --import /var/lib/shim-signed/mok/MOK.der'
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
	follow cap cpufreq/boost
	is cpufreq/boost 0
	equal "$(complaints cap | grep -c cpufreq/boost)" 0
}

test_a_rating_is_suggested_from_the_device_tree_and_not_chosen()
{
	machine 1
	mkdir -p root/sys/firmware/devicetree/base
	printf '%s\0' ti,am335x-bone-black ti,am33xx-not > root/sys/firmware/devicetree/base/compatible
	is_well rating
	printf '%s\0' ti,am335x-bone-black ti,am33xx > root/sys/firmware/devicetree/base/compatible
	finds rating note 'TI AM335x' 'the choice is yours'
	is lifebank/rating none
	follow rating 'rating = am335x'
	stop TERM
	grep -qx 'cell 1000000 1325000 105000 37000' "$MOCK_CPU/lifebank/rating"
	is_well rating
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
