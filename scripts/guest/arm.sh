# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # scripts/guest.sh shares these variables
#
# The 32-bit Arm guest, and what the 64-bit one shares with it; x86.sh describes the
# two functions. QEMU's virt machine has no cpufreq and no sensor, so a board adds
# them to its device tree.

# cross_userland DEBIAN-ARCH BOARD...
cross_userland()
{
	sysroot=$("$TOP/scripts/fetch-sysroot.sh" "$1")
	programs=$BUILD/$1 image=$kernel/vmlinuz boards=(mock "${@:2}")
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

# virt_machine QEMU [ARGUMENT...]
virt_machine()
{
	qemu=("$@")
	append+=" console=ttyAMA0"
	if [ "$hardware" = mock ]; then
		qemu+=(-m 1024)
	else
		add_device_tree
	fi
}

userland_arm()
{
	cross_userland armhf am335x
}

# Debian's kernel cannot reach a device above 4 GiB.
machine_arm()
{
	# Under the virtual clock the CPUs take turns, and this kernel spins without yielding.
	[ "$hardware" != mock ] || [ "$cpus" = 1 ] || clock=real
	virt_machine qemu-system-arm -machine "virt,gic-version=$((cpus > 8 ? 3 : 2)),highmem=off" \
		-cpu cortex-a15
}
