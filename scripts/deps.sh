#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: deps.sh GROUP...
#
# Install the Debian packages that this machine lacks. A group is the file
# scripts/deps/GROUP, and every file scripts/deps/GROUP.*: a package a line.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
shopt -s nullglob

command -v dpkg-query > /dev/null ||
	die "this is not Debian: install the packages named in scripts/deps by hand"

missing=()
for group in "$@"; do
	list=$TOP/scripts/deps/$group
	[ -e "$list" ] || die "no such group of packages: $group"
	while read -r package; do
		[ "$(dpkg-query -Wf '${db:Status-Status}' "$package" 2> /dev/null)" = installed ] ||
			missing+=("$package")
	done < <(sed '/^#/d; /^$/d' "$list" "$list".*)
done
[ ${#missing[@]} -gt 0 ] || exit 0

apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -y -o DPkg::Lock::Timeout=600)
if [ "$(id -u)" != 0 ]; then
	command -v sudo > /dev/null || die "as root, run: apt-get install ${missing[*]}"
	apt=(sudo "${apt[@]}")
fi
echo "installing ${missing[*]}" >&2
"${apt[@]}" update
"${apt[@]}" install --no-install-recommends "${missing[@]}" > /dev/null
