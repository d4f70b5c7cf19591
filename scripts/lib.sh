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
	local state=$CACHE/apt/$1

	mkdir -p "$state/lists/partial"
	flock "$state/lock" "$2" -qq -o "APT::Architecture=$1" -o "APT::Architectures=$1" \
		-o "Dir::State::Lists=$state/lists" -o "Dir::Cache=$state" \
		-o Dir::State::Status=/dev/null -o APT::Sandbox::User=root \
		"${@:3}"
}
