# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What every script shares: where things are, and how to give up.

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
BUILD=${BUILD:-$TOP/build}
CACHE=${LIFEBANK_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/lifebank}
export TOP BUILD CACHE

die()
{
	echo "${0##*/}: $*" >&2
	exit 1
}

# apt_for ARCH apt-get|apt-cache ARGS...: apt on private lists, so without root.
apt_for()
{
	local state=$CACHE/apt/$1${APT_SUITE:+-$APT_SUITE} sources=()

	[ -z "${APT_SUITE:-}" ] || sources=(-o "Dir::Etc::SourceList=$CACHE/apt/$APT_SUITE.list"
		-o Dir::Etc::SourceParts=/dev/null)
	mkdir -p "$state/lists/partial"
	flock "$state/lock" "$2" -qq -o "APT::Architecture=$1" -o "APT::Architectures=$1" \
		-o "Dir::State::Lists=$state/lists" -o "Dir::Cache=$state" \
		-o Dir::State::Status=/dev/null -o APT::Sandbox::User=root \
		"${sources[@]}" "${@:3}"
}

# use_suites SUITE...: from now on apt_for reads those releases of Debian, from
# the mirror that this machine already uses.
use_suites()
{
	local host mirror suite

	host=$(dpkg --print-architecture)
	apt_for "$host" apt-get update
	# shellcheck disable=SC2016 # apt expands this
	mirror=$(apt_for "$host" apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' |
		sed -n 1p)
	[ -n "$mirror" ] || die "apt's sources name no Debian mirror"
	for suite; do
		echo "deb $mirror $suite main"
	done > "$CACHE/apt/$1.list"
	export APT_SUITE=$1
}
