#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: run.sh [PHASE:KERNEL...]
#
# Take the packages of `make deb` through their life in a Debian guest with
# systemd, on the test board, and print TAP. Each phase of phases.sh is one boot.
# Given phases, go on with the disk that the last run left in $BUILD/systemd.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=scripts/guest/x86.sh
. "$TOP/scripts/guest/x86.sh"

PATH=$PATH:/usr/sbin:/sbin
debian=$("$TOP/scripts/fetch-debian.sh")
work=$BUILD/systemd
count=0 failed=0

# The test's own files go on a second disk, so that the first is never edited from outside.
make_kit()
{
	rm -rf "$work/kit" "$work/kit.ext4"
	mkdir "$work/kit"
	cp "$BUILD"/deb/lifebank{,-dkms}_*.deb "$TOP"/selftests/{systemd/phases.sh,cli/lib.sh} "$work/kit"
	mke2fs -q -t ext4 -d "$work/kit" "$work/kit.ext4" 32M > /dev/null
}

result()
{
	echo "$1 $((++count)) $2"
	[ "$1" = ok ] || failed=1
}

read_console()
{
	local line finished=''

	while IFS= read -r line; do
		line=${line%$'\r'}
		case $line in
		*'@ok '*)	result ok "$1: ${line#*@ok }" ;;
		*'@not ok '*)	result 'not ok' "$1: ${line#*@not ok }" ;;
		*@done)		finished=1 ;;
		*@kill)		finished=1
				kill -KILL "$(< "$work/qemu.pid")" ;;
		?*)		printf '# %s\n' "${line#\# }" ;;
		esac
	done
	[ -n "$finished" ] || result 'not ok' "$1: the guest crashed or ran out of time"
}

# boot PHASE KERNEL
# shellcheck disable=SC2034 # machine_x86 reads these
boot()
{
	local kernel=$work clock=real hardware=acpi cpus=2 threads=1 zones=1 qemu append

	ln -sf "$debian/vmlinuz-$2" "$work/vmlinuz"
	append="root=/dev/vda rw quiet loglevel=1 panic=-1 oops=panic mitigations=off"
	append+=" systemd.show_status=no systemd.mask=serial-getty@ttyS0.service"
	append+=" systemd.default_standard_output=journal systemd.wants=multi-user.target"
	append+=" systemd.run_success_action=poweroff systemd.run_failure_action=poweroff"
	append+=" systemd.run=\"/bin/sh -c 'mount -r /dev/vdb /mnt && /mnt/phases.sh $1 > /dev/console 2>&1'\""
	machine_x86
	read_console "$1" < <(flock "$CACHE/guest.lock" timeout --foreground -k 5 3600 "${qemu[@]}" \
		-smp $cpus -nodefaults -display none -no-reboot -serial stdio -pidfile "$work/qemu.pid" \
		-drive "file=$work/root.ext4,format=raw,if=virtio" \
		-drive "file=$work/kit.ext4,format=raw,if=virtio" \
		-kernel "$work/vmlinuz" -initrd "$debian/initrd-$2" -append "$append" < /dev/null 2>&1)
}

MAKEFLAGS='' make -s -C "$TOP" "$BUILD/board/host"
mkdir -p "$work"
if [ $# = 0 ]; then
	cp --sparse=always "$debian/root.ext4" "$work/root.ext4"
	set -- install:6.1 rebooted:6.1 crashed:6.1 upgraded:6.12
fi
make_kit
for phase; do
	[ $failed = 1 ] || boot "${phase%:*}" "${phase#*:}"
done
echo "1..$count"
exit $failed
