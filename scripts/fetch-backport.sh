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
options=(-o "Dir::Etc::SourceList=$dir/sources.list" -o Dir::Etc::SourceParts=/dev/null
	-o "Dir::State::Lists=$dir/apt" -o "Dir::Cache=$dir/apt")

# From the mirror that this machine already uses.
update_lists()
{
	local mirror

	apt_for amd64 apt-get update
	# shellcheck disable=SC2016 # apt expands this
	mirror=$(apt_for amd64 apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' |
		sed -n 1p)
	[ -n "$mirror" ] || die "apt's sources name no Debian mirror"
	mkdir -p "$dir/apt/partial"
	printf 'deb %s %s main\n' "$mirror" $suite "$mirror" $suite-backports \
		> "$dir/sources.list"
	apt_for amd64 apt-get "${options[@]}" update
}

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
	update_lists
	release=$(apt_for amd64 apt-cache "${options[@]}" -t $suite-backports \
		depends linux-headers-amd64 | sed -n 's/.*Depends: linux-headers-//p')
	echo "fetching Linux $release"
	"$TOP/scripts/unpack-packages.sh" "$root" amd64 "${options[@]}" -t $suite-backports \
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
