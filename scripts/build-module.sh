#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: build-module.sh KERNEL [FOLDER [MAKE-ARGUMENT...]]
#
# Build the Kbuild of FOLDER (default: the top) for a kernel of fetch-kernel.sh,
# or for a folder laid out like one, and print where the modules are. Kbuild
# writes beside its sources, so each kernel gets a tree of links to them.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

kernel=${1:?name a kernel}
folder=${2:-.}
[[ $kernel == */* ]] || kernel=$("$TOP/scripts/fetch-kernel.sh" "$kernel")
tree=$BUILD/modules/${kernel##*/}

mkdir -p "$tree"
exec 9> "$tree/lock"
flock 9
find "$tree" -xtype l -delete
own=$folder
[ "$folder" != . ] || own=Kbuild
(cd "$TOP" && find drivers include "$own" -type f \
	\( -name Kbuild -o -name '*.[ch]' \) ! -name '*.mod.c' ! -name probed.h -print) |
	while read -r file; do
		[ -L "$tree/$file" ] && continue
		mkdir -p "$(dirname "$tree/$file")"
		ln -s "$TOP/$file" "$tree/$file"
	done

read -ra cross < "$kernel/env"
tree=$(realpath "$tree/$folder")
MAKEFLAGS='' make -s -j"$(nproc)" -C "$kernel/build" "M=$tree" "${cross[@]}" \
	W=1 KCFLAGS=-Werror CONFIG_DEBUG_INFO_BTF_MODULES= "${@:3}" modules >&2
echo "$tree"
