#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: fetch-debian.sh
#
# Make a Debian system with systemd and DKMS in the cache, from the mirrors that
# this machine uses, and print its folder. The folder holds:
#
#   root.ext4            the root file system, without lifebank
#   vmlinuz-*, initrd-*  to boot it on Linux 6.1 or 6.12
#
# The headers of 6.12 wait uninstalled in /root/upgrade, to play a kernel upgrade.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

PATH=$PATH:/usr/sbin:/sbin
dir=$CACHE/debian
packages=(systemd-sysv udev dbus dkms linux-cpupower jq
	libbpf1 libcsv3 libglpk40 libinih1 libjansson4 libncursesw6 libsensors5)

# shellcheck disable=SC2016 # apt and mmdebstrap expand these
bootstrap()
{
	local series

	apt_for amd64 apt-get update
	for series in 6.1 6.12; do
		packages+=("$("$TOP/scripts/newest-kernel.sh" amd64 $series amd64)")
	done
	apt_for amd64 apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) main' \
		'Origin: Debian' | sort -u |
		mmdebstrap --quiet --variant=apt --architectures=amd64 --include="${packages[*]}" \
		--essential-hook='mkdir -p "$1/etc/initramfs-tools/conf.d" "$1/root/upgrade"' \
		--essential-hook='echo MODULES=list > "$1/etc/initramfs-tools/conf.d/small"' \
		--customize-hook='printf "%s\n" virtio_pci virtio_blk ext4 crc32c_generic \
			>> "$1/etc/initramfs-tools/modules"' \
		--customize-hook='chroot "$1" update-initramfs -u -k all' \
		--customize-hook='headers=$(basename "$1"/usr/src/linux-headers-6.12*-amd64) &&
			(cd "$1/root/upgrade" && APT_CONFIG=$MMDEBSTRAP_APT_CONFIG apt-get download "$headers") &&
			chroot "$1" dpkg --purge "$headers"' \
		bookworm root.tar -
}

fetch()
{
	local kernel

	echo "making a Debian system" >&2
	rm -rf "$dir"
	mkdir -p "$dir/root"
	cd "$dir"
	bootstrap
	fakeroot sh -ec 'tar -C root -xf root.tar; mke2fs -q -t ext4 -d root unfinished 4G'
	for kernel in 6.1 6.12; do
		cp root/boot/vmlinuz-"$kernel".* "vmlinuz-$kernel"
		cp root/boot/initrd.img-"$kernel".* "initrd-$kernel"
	done
	rm -rf root root.tar
	mv unfinished root.ext4
}

mkdir -p "$CACHE"
exec 9> "$dir.lock"
flock 9
[ -e "$dir/root.ext4" ] || fetch >&2
echo "$dir"
