#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: fetch-sysroot.sh ARCH
#
# Unpack Debian's user space for another architecture into the cache, and print
# its folder: the libraries that the command links, and what guest tests run.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

arch=${1:?name an architecture}
dir=$CACHE/sysroot/$arch
packages=(bash bpftool busybox jq linux-cpupower mawk util-linux)
mapfile -t -O ${#packages[@]} packages < <(grep -h '^lib.*-dev$' "$TOP"/scripts/deps/tools*)

fetch()
{
	echo "fetching user space for $arch"
	apt_for "$arch" apt-get update
	"$TOP/scripts/unpack-packages.sh" "$dir" "$arch" "${packages[@]}"
	echo "${packages[*]}" > "$dir/packages"
}

mkdir -p "$CACHE/sysroot"
exec 9> "$CACHE/sysroot/lock"
flock 9
[ "$(cat "$dir/packages" 2> /dev/null)" = "${packages[*]}" ] || fetch >&2
echo "$dir"
