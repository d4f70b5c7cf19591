#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Unpack the newest kernel of Debian 13's backports into the cache, and print
# its folder, laid out like those of fetch-kernel.sh. Delete the folder to move
# on to a newer one.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

suite=trixie
dir=$CACHE/kernel/backports
root=$dir/root

# Its compiler and Kbuild's programs need the C library of their own release.
use_own_libraries()
{
	local libraries=$root/usr/lib/x86_64-linux-gnu program

	find "$root"/usr/{bin,libexec,lib/linux-kbuild-*} -type f -executable |
		while read -r program; do
			patchelf --print-interpreter "$program" &> /dev/null || continue
			patchelf --set-interpreter "$libraries/ld-linux-x86-64.so.2" "$program"
			patchelf --force-rpath --set-rpath "$libraries" "$program"
		done
}

fetch()
{
	local release

	"$TOP/scripts/deps.sh" backports
	use_suites $suite $suite-backports
	apt_for amd64 apt-get update
	release=$(apt_for amd64 apt-cache -t $suite-backports \
		depends linux-headers-amd64 | sed -n 's/.*Depends: linux-headers-//p')
	echo "fetching Linux $release"
	"$TOP/scripts/unpack-packages.sh" "$root" amd64 -t $suite-backports \
		"linux-"{headers,binary,modules}"-$release"
	use_own_libraries

	cd "$dir"
	sed -i "s|/usr/src/|$root&|" "root/usr/src/linux-headers-$release/Makefile"
	ln -sfn "root/usr/src/linux-headers-$release" build
	ln -sfn "root/usr/lib/modules/$release" modules
	ln -sfn "$(find root -type f -name 'vmlinuz*')" vmlinuz
	echo ARCH=x86 "CC=$(echo "$root"/usr/bin/x86_64-linux-gnu-gcc-[0-9]*)" \
		"PAHOLE=$root/usr/bin/pahole" > ./env
}

mkdir -p "$dir"
exec 9> "$dir/lock"
flock 9
[ -e "$dir/env" ] || fetch >&2
echo "$dir"
