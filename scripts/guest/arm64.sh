# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The arm64 guest; x86.sh describes the two functions.
# shellcheck source=scripts/guest/arm.sh
. "$TOP/scripts/guest/arm.sh"

userland_arm64()
{
	cross_userland arm64 rk3588j
}

# Version 2 of the interrupt controller serves only 8 CPUs.
machine_arm64()
{
	virt_machine qemu-system-aarch64 -machine 'virt,gic-version=3' -cpu cortex-a57
}
