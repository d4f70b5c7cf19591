#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: unpack-packages.sh FOLDER ARCH [APT-OPTION...] PACKAGE...
#
# Make FOLDER a tree of Debian packages and all that they depend on. Nothing in
# them is run, so they may be for another architecture or another release.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

root=${1:?name a folder}
rm -rf "$root"
mkdir -p "$root/debs/partial"
apt_for "$2" apt-get -o Debug::NoLocking=1 -o "Dir::Cache::Archives=$root/debs" \
	install --download-only --no-install-recommends "${@:3}"
for deb in "$root"/debs/*.deb; do
	dpkg-deb -x "$deb" "$root"
done
rm -r "$root/debs"

# An absolute link would lead out of the tree, to this machine's own files.
find "$root" -type l -lname '/*' | while read -r link; do
	ln -sfnr "$root$(readlink "$link")" "$link"
done
