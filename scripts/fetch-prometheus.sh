#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Unpack Debian's prometheus, promtool and prometheus-node-exporter into the
# cache, and print the folder that holds the three programs. Nothing is
# installed, since the packages would start services that listen on every address.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

dir=$CACHE/prometheus

fetch()
{
	local host deb

	host=$(dpkg --print-architecture)
	echo "fetching Prometheus and node_exporter" >&2
	cd "$dir"
	apt_for "$host" apt-get update
	apt_for "$host" apt-get download prometheus prometheus-node-exporter
	for deb in *.deb; do
		dpkg-deb -x "$deb" .
		rm "$deb"
	done
	touch complete
}

mkdir -p "$dir"
exec 9> "$dir/lock"
flock 9
[ -e "$dir/complete" ] || fetch >&2
echo "$dir/usr/bin"
