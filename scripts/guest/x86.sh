# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # scripts/guest.sh shares these variables
#
# All that depends on the guest's architecture is in a file like this one, named
# for the ARCH of a kernel's env:
#
#   userland_ARCH  sets sysroot (where its programs and libraries are), programs
#                  (where lifebank and board/board were built for it) and
#                  boards (the hardware that it has, best first)
#   machine_ARCH   sets qemu, the command, and adds to append, the kernel's arguments

# /dev/kvm can exist and still not run a guest, as under some hypervisors.
kvm_works()
{
	[ -w /dev/kvm ] || return
	timeout 10 qemu-system-x86_64 -accel kvm -cpu Nehalem -nodefaults -display none \
		-no-reboot -serial stdio -kernel "$kernel/vmlinuz" -m 256 \
		-append 'console=ttyS0 quiet panic=-1' < /dev/null 2>&1 |
		grep -a 'Kernel panic.*root fs' > /dev/null
}

userland_x86()
{
	sysroot=/ programs=$BUILD boards=(acpi epyc mock)
	build "$BUILD/lifebank" "$BUILD/board/board" "$BUILD/board/host"
}

machine_x86()
{
	# An Intel model, since acpi-cpufreq refuses what it takes for an AMD K8.
	# QEMU 7.2's cmpxchg16b can leave rubbish in the flags. The slab allocator
	# uses it, and an interrupt just then crashes the kernel.
	# Without rdrand, the first reader of random numbers spins for half a minute.
	qemu=(qemu-system-x86_64 -cpu 'Nehalem,-cx16,+rdrand' -machine hpet=off)
	append+=" console=ttyS0 tsc=reliable no_timer_check"
	if [ "$clock" = real ] && kvm_works; then
		qemu+=(-accel kvm)
	fi
	if [ "$hardware" = mock ]; then
		qemu+=(-m 1024)
		return
	fi
	"$BUILD/board/host" firmware "$hardware" "$cpus" "$threads" "$zones" > "$work/ssdt.asl"
	iasl "$work/ssdt.asl" > "$work/iasl.log" || die "$(cat "$work/iasl.log")"
	qemu=("$BUILD/board/host" "$clock" "$hardware" "$cpus" "$threads" "$zones"
		"${qemu[@]}" -acpitable "file=$work/ssdt.aml")
}
