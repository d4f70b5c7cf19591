#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: fetch-kernel.sh NAME
#
# Unpack one of Debian's kernels into the cache and print its folder. Nothing
# is installed, so no kernel lands in /boot. The folder holds:
#
#   vmlinuz   the image
#   modules   its lib/modules/RELEASE
#   build     the headers, for KDIR=
#   env       ARCH and CROSS_COMPILE, as words for make's command line
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

case ${1:-} in
5.10)		arch=amd64 flavour=amd64 suite=bullseye ;;
6.1)		arch=amd64 flavour=amd64 ;;
6.12)		arch=amd64 flavour=amd64 ;;
6.12-rt)	arch=amd64 flavour=rt-amd64 ;;
6.1-arm64)	arch=arm64 flavour=arm64 ;;
6.1-armhf)	arch=armhf flavour=armmp ;;
6.12-debug | 6.12-builtin)
		exec "$TOP/scripts/build-kernel.sh" "${1#*-}" ;;
backports)	exec "$TOP/scripts/fetch-backport.sh" ;;
*)		die "name a kernel: 5.10, 6.1, 6.12, 6.12-rt, 6.12-debug, 6.12-builtin," \
			"6.1-arm64, 6.1-armhf or backports" ;;
esac
dir=$CACHE/kernel/$1 series=${1%%-*}

# Print the dependency of package $1 whose name matches $2.
dependency()
{
	apt_for "$arch" apt-cache depends "$1" |
		awk -v want="$2" '$1 ~ /Depends:/ && $2 ~ want && !n++ { print $2 }' |
		grep . || die "$1 depends on nothing like $2"
}

fetch()
{
	local host packages image headers release common kbuild deb

	host=$(dpkg --print-architecture)
	[ -z "${suite:-}" ] || use_suites "$suite"
	apt_for "$host" apt-get update
	[ "$arch" = "$host" ] || apt_for "$arch" apt-get update

	packages=$("$TOP/scripts/newest-kernel.sh" "$arch" "$series" "$flavour")
	read -r image headers <<< "$packages"
	common=$(dependency "$headers" -common)
	kbuild=$(dependency "$headers" '^linux-kbuild-')
	release=${headers#linux-headers-}
	echo "fetching Linux $release" >&2

	rm -rf "$dir"
	mkdir -p "$dir/root"
	cd "$dir"
	apt_for "$arch" apt-get download "$headers" "$common" "$image"
	apt_for "$host" apt-get download "$kbuild"
	for deb in *.deb; do
		dpkg-deb -x "$deb" root
		rm "$deb"
	done

	# Debian's headers name their other half by its installed path.
	sed -i "s| /usr/src/| $dir/root/usr/src/|" "root/usr/src/$headers/Makefile"
	ln -s "root/usr/src/$headers" build
	ln -s "root/boot/vmlinuz-$release" vmlinuz
	ln -s "$(find root -type d -path "*lib/modules/$release")" modules
	case $arch in
	# The headers of another release name its compiler, which is not here.
	amd64)	echo ARCH=x86 ${suite:+CC=gcc} ;;
	arm64)	echo ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu- ;;
	armhf)	echo ARCH=arm CROSS_COMPILE=arm-linux-gnueabihf- ;;
	esac > ./env
}

mkdir -p "$CACHE/kernel"
if [ ! -e "$dir/env" ]; then
	exec 9> "$CACHE/kernel/lock"
	flock 9
	[ -e "$dir/env" ] || fetch >&2
fi
echo "$dir"
