# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # scripts/guest.sh shares these variables
#
# The arm64 guest; x86.sh describes the two functions. QEMU's virt machine
# has no cpufreq and no sensor, so the mock module is its only board.

userland_arm64()
{
	sysroot=$("$TOP/scripts/fetch-sysroot.sh" arm64)
	programs=$BUILD/arm64 boards=(mock)
	build "$programs/lifebank"
	build "$programs/board/board"
}

machine_arm64()
{
	# Version 2 of the interrupt controller serves only 8 CPUs.
	qemu=(qemu-system-aarch64 -machine 'virt,gic-version=3' -cpu cortex-a57 -m 1024)
	append+=" console=ttyAMA0"
}
