# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# Part of both packages' prerm: save the ledger, lift every cap, and unload.
cpu=/sys/devices/system/cpu

if [ "$1" = remove ] && [ -z "${DPKG_ROOT:-}" ] && [ -w $cpu/lifebank/enforce ] && ! ischroot; then
	if [ -d /run/systemd/system ]; then
		deb-systemd-invoke stop lifebank.service > /dev/null 2>&1 || true
	fi
	# This lifts the caps even where the module cannot be unloaded.
	echo governor > $cpu/lifebank/enforce || true
	echo monitor > $cpu/lifebank/policy || true
	for file in "$cpu"/cpufreq/policy*/scaling_governor; do
		grep -qsx lifebank "$file" || continue
		for governor in schedutil ondemand performance; do
			if echo $governor 2> /dev/null > "$file"; then
				break
			fi
		done
	done
	if command -v lifebank > /dev/null; then
		lifebank bpf detach > /dev/null || true
	fi
	# The kernel lets go of a BPF link a moment after it is unpinned.
	rmmod cpufreq_lifebank 2> /dev/null || { sleep 1 && rmmod cpufreq_lifebank; } || true
fi
