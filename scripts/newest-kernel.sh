#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: newest-kernel.sh ARCH SERIES FLAVOUR    as in: amd64 6.12 rt-amd64
#
# Print the image and headers packages of the newest release that has both.
# Debian's meta-packages will not do. They are built with the signed image, so
# after each upload they name, for a while, headers that have left the archive.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

[ $# = 3 ] || die "name an architecture, a series and a flavour"
names=$(apt_for "$1" apt-cache pkgnames linux-)
while read -r release; do
	for image in "linux-image-$release"{,-unsigned}; do
		grep -qxF "$image" <<< "$names" || continue
		echo "$image linux-headers-$release"
		exit
	done
done < <(sed -En "s/^linux-headers-(${2//./\\.}\.[0-9.+deb-]+-$3)\$/\1/p" <<< "$names" | sort -rV)
die "the package lists have no Linux $2 for $3; is bookworm-security enabled?"
