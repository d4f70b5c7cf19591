#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: run.sh ["KERNEL STEP..."]...
#
# Take the packages of `make deb` through their life in a Debian guest with
# systemd, on the test board, and print TAP. Given arguments, boot once for each
# and run those steps of steps.sh, on the disk that is left in $BUILD/systemd.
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
	cp "$BUILD"/deb/lifebank{,-dkms}_*.deb "$TOP"/selftests/{systemd/steps.sh,cli/lib.sh} "$work/kit"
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
		*'@ok '*)	result ok "$1 ${line#*@ok }" ;;
		*'@not ok '*)	result 'not ok' "$1 ${line#*@not ok }" ;;
		*@done)		finished=1 ;;
		*@kill)		finished=1
				kill -KILL "$(< "$work/qemu.pid")" ;;
		?*)		printf '# %s\n' "${line#\# }" ;;
		esac
	done
	[ -n "$finished" ] || result 'not ok' "$1: the guest crashed or ran out of time"
}

# boot KERNEL STEPS
# shellcheck disable=SC2034 # machine_x86 reads these
boot()
{
	local kernel=$work clock=real hardware=acpi cpus=2 threads=1 zones=1 qemu append

	ln -sf "$debian/vmlinuz-$1" "$work/vmlinuz"
	append="root=/dev/vda rw quiet loglevel=1 panic=-1 oops=panic mitigations=off"
	append+=" systemd.show_status=no systemd.mask=serial-getty@ttyS0.service"
	append+=" systemd.firstboot=off systemd.wants=multi-user.target"
	append+=" systemd.default_timeout_start_sec=600"
	append+=" systemd.run_success_action=poweroff systemd.run_failure_action=poweroff"
	append+=" systemd.run=\"/bin/sh -c 'mount -r /dev/vdb /mnt && /mnt/steps.sh $2 > /dev/console 2>&1'\""
	machine_x86
	read_console "$1" < <(flock "$CACHE/guest.lock" timeout --foreground -k 5 3600 "${qemu[@]}" \
		-smp $cpus -nodefaults -display none -no-reboot -serial stdio -pidfile "$work/qemu.pid" \
		-drive "file=$work/root.ext4,format=raw,if=virtio" \
		-drive "file=$work/kit.ext4,format=raw,if=virtio" \
		-kernel "$work/vmlinuz" -initrd "$debian/initrd-$1" -append "$append" < /dev/null 2>&1)
}

MAKEFLAGS='' make -s -C "$TOP" "$BUILD/board/host"
mkdir -p "$work"
[[ $# -gt 0 && -e $work/root.ext4 ]] || cp --sparse=always "$debian/root.ext4" "$work"
[ $# -gt 0 ] || set -- \
	"6.1 packages_install_and_dkms_builds cpupower_autoloads_the_module \
		the_confined_daemon_feeds_from_hwmon_and_levels life_is_banked" \
	'6.1 the_balance_is_what_it_was life_is_spent_with_no_save crash' \
	'6.1 the_balance_is_no_more_than_the_truth dkms_builds_for_a_new_kernel' \
	'6.12 the_balance_is_what_it_was removal_lifts_the_cap_and_keeps_the_ledger'
make_kit
for each; do
	read -ra words <<< "$each"
	[ $failed = 1 ] || boot "${words[0]}" "${words[*]:1}"
done
echo "1..$count"
exit $failed
