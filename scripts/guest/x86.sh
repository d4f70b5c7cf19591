# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # scripts/guest.sh shares these variables
#
# All that depends on the guest's architecture is in a file like this one, named
# for the ARCH of a kernel's env:
#
#   userland_ARCH  sets sysroot (where its programs and libraries are), programs
#                  (where lifebank and board/board were built for it), image
#                  (the kernel to start) and boards (the hardware that it has, the
#                  default first)
#   machine_ARCH   sets qemu, the command, and adds to append, the kernel's arguments

# /dev/kvm can exist and still not run a guest, as under some hypervisors. That
# takes ten seconds to find out, so it is remembered until the host reboots.
kvm_works()
{
	local boot_id=/proc/sys/kernel/random/boot_id

	[ -w /dev/kvm ] && [ "$(< $boot_id)" != "$(cat "$CACHE/kvm-fails" 2> /dev/null)" ] || return
	timeout 10 qemu-system-x86_64 -accel kvm -cpu Nehalem -nodefaults -display none \
		-no-reboot -serial stdio -kernel "$kernel/vmlinuz" -m 256 \
		-append 'console=ttyS0 quiet panic=-1' < /dev/null 2>&1 |
		grep -a 'Kernel panic.*root fs' > /dev/null && return
	cat $boot_id > "$CACHE/kvm-fails"
	return 1
}

# Print the path of the kernel inside vmlinuz. QEMU starts that by its PVH entry, and so
# is spared seconds of unpacking at each boot.
unpacked_kernel()
{
	local image=$kernel/vmlinuz unpacked=$kernel/vmlinux-pvh sectors offset length unpack

	case $(grep -E '^CONFIG_(KERNEL_(XZ|ZSTD)|PVH)=y' "$kernel/build/.config" | xargs) in
	*XZ*PVH*)	unpack=xz ;;
	*ZSTD*PVH*)	unpack=zstd ;;
	*)		echo "$image"
			return ;;
	esac
	if [ ! "$unpacked" -nt "$image" ]; then
		# The boot protocol's setup_sects, payload_offset and payload_length.
		read -r sectors < <(od -An -tu1 -j $((0x1f1)) -N 1 "$image")
		read -r offset length < <(od -An -tu4 -j $((0x248)) -N 8 "$image")
		dd if="$image" iflag=skip_bytes,count_bytes bs=1M status=none count=$((length - 4)) \
			skip=$(((sectors + 1) * 512 + offset)) | $unpack -dc > "$unpacked.$$"
		mv "$unpacked.$$" "$unpacked"
	fi
	echo "$unpacked"
}

userland_x86()
{
	sysroot=/ programs=$BUILD boards=(acpi epyc mock)
	image=$(unpacked_kernel)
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
	if [ "$clock" = real ]; then
		# A kernel that was started by PVH does not come back from S3.
		image=$kernel/vmlinuz
		! kvm_works || qemu+=(-accel kvm)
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
