#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The smallest command, cross-built and installed as a board's build system would,
# keeps a ledger across a reboot of the 32-bit Arm guest.
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/../cli/lib.sh"

TRIPLET=arm-linux-gnueabihf
sysroot=$("$TOP/scripts/fetch-sysroot.sh" armhf) || exit
board=$BUILD/smallest/root

cross_install()
{
	rm -rf "$board"
	PKG_CONFIG_SYSROOT_DIR=$sysroot PKG_CONFIG_LIBDIR=$sysroot/usr/lib/$TRIPLET/pkgconfig \
		MAKEFLAGS='' make -s -j"$(nproc)" -C "$TOP" install-tools BUILD="$BUILD/smallest" \
		DESTDIR="$board" PREFIX=/usr CROSS_COMPILE=$TRIPLET- CFLAGS="-Os --sysroot=$sysroot" \
		PKG_CONFIG=pkgconf STUDY=0 BPF=0 TOP=0 CLANG=false BPFTOOL=false WERROR=-Werror
}

# needed FILE: every library that loading it brings in.
needed()
{
	local name

	for name in $("$TRIPLET-readelf" -d "$1" | sed -n 's/.*NEEDED.*\[\(.*\)\]/\1/p'); do
		echo "$name"
		needed "$(find "$sysroot"/{,usr/}lib/$TRIPLET -maxdepth 1 -name "$name" | head -n 1)"
	done
}

test_it_needs_at_most_four_libraries_besides_libc_and_libm()
{
	"$TRIPLET-readelf" -h "$board/usr/bin/lifebank" | grep 'Machine: *ARM'
	needed "$board/usr/bin/lifebank" | sort -u | grep -vE '^(lib[cm]\.|ld-linux)' > libraries
	holds "$(wc -l < libraries) <= 4"
	grep -q '^.SS daemon: ' "$board/usr/share/man/man1/lifebank.1"
}

# boot TEST: the folder "disk" is all that lasts from one boot to the next.
boot()
{
	sed "s|@DISK@|$PWD/disk|" "$TOP/selftests/smallest/guest.sh" > "$BUILD/smallest/guest.sh"
	GUEST_OUT=$PWD/disk "$TOP/scripts/guest.sh" -k 6.1-armhf -t "$1" "$BUILD/smallest/guest.sh"
}

test_it_keeps_the_ledger_across_a_reboot()
{
	mkdir disk
	cp "$board/usr/bin/lifebank" disk
	boot first_boot
	boot second_boot
}

cross_install >&2 || exit
run_tests "$@"
