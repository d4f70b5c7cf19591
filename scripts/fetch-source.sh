#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Put Debian's Linux 6.12 source into the cache and print the folder, which
# holds linux.tar.xz and, unpacked from it, checkpatch and the frame of kselftest.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

name=linux-source-6.12
dir=$CACHE/source

fetch()
{
	local host

	host=$(dpkg --print-architecture)
	echo "fetching $name" >&2
	cd "$dir"
	apt_for "$host" apt-get update
	apt_for "$host" apt-get download "$name"
	dpkg-deb --fsys-tarfile "$name"_*.deb |
		tar -xO "./usr/src/$name.tar.xz" > linux.tar.xz
	rm "$name"_*.deb
	tar -xf linux.tar.xz --strip-components=1 \
		"$name"/scripts/{checkpatch.pl,spelling.txt,const_structs.checkpatch} \
		"$name"/tools/testing/selftests/{lib.mk,run_kselftest.sh,kselftest}
	touch unpacked
}

mkdir -p "$dir"
exec 9> "$dir/lock"
flock 9
[ -e "$dir/unpacked" ] || fetch >&2
echo "$dir"
