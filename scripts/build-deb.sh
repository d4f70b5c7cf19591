#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: build-deb.sh
#
# Build the Debian packages into $BUILD/deb, from a copy of the tree so that this
# one stays as it is, and fail on any error or warning of lintian's.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

out=$BUILD/deb
rm -rf "$out"
mkdir -p "$out/lifebank"
tar -C "$TOP" -c --exclude-vcs --exclude=./build --exclude="./${BUILD#"$TOP"/}" \
	--exclude='*.o' --exclude='*.ko' --exclude='*.mod' --exclude='*.mod.c' --exclude='.*.cmd' . |
	tar -C "$out/lifebank" -x
cd "$out/lifebank"
env -u BUILD -u MAKEFLAGS -u MAKELEVEL dpkg-buildpackage -b -us -uc > "$out/log" 2>&1 ||
	die "$(tail -n 30 "$out/log")"
cd "$out"
rm -rf lifebank
lintian --allow-root --fail-on error,warning ./*.changes
ls "$out"/lifebank{,-dkms}_*.deb
