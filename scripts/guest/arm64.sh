# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # scripts/guest.sh shares these variables
#
# The arm64 guest; x86.sh describes the two functions. QEMU's virt machine has no
# cpufreq and no sensor. A board adds them to its device tree.

userland_arm64()
{
	sysroot=$("$TOP/scripts/fetch-sysroot.sh" arm64)
	programs=$BUILD/arm64 image=$kernel/vmlinuz boards=(mock rk3588j)
	build "$programs/lifebank"
	build "$programs/board/board" "$BUILD/board/host"
}

# Put the board round the machine in qemu. Its chip decides the CPUs and zones.
add_device_tree()
{
	local host=$BUILD/board/host

	read -r cpus zones < <("$host" shape "$hardware")
	smp=$cpus threads=1
	"${qemu[@]}" -m 1024 -smp "$smp" -nodefaults -display none \
		-machine "dumpdtb=$work/virt.dtb" 2> "$work/log" || die "$(< "$work/log")"
	{
		dtc -q -O dts "$work/virt.dtb"
		"$host" firmware "$hardware" "$cpus" 1 "$zones"
	} | dtc -q -I dts -O dtb -o "$work/board.dtb"
	qemu=("$host" "$clock" "$hardware" "$cpus" 1 "$zones" "${qemu[@]}" -dtb "$work/board.dtb")
}

machine_arm64()
{
	# Version 2 of the interrupt controller serves only 8 CPUs.
	qemu=(qemu-system-aarch64 -machine 'virt,gic-version=3' -cpu cortex-a57)
	append+=" console=ttyAMA0"
	if [ "$hardware" = mock ]; then
		qemu+=(-m 1024)
	else
		add_device_tree
	fi
}
