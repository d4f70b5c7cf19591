# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # scripts/guest.sh shares these variables
#
# Fill the folder $root with a guest's files.

# add_libraries FILE: those that it needs, and theirs.
add_libraries()
{
	local name found

	for name in $(readelf -ld "$1" 2> /dev/null |
		sed -nE 's/.*(Shared library: \[|interpreter: .*\/)(.*)\]/\2/p'); do
		[ ! -e "$root/usr/lib/$name" ] || continue
		found=$(find "$sysroot"/{usr/,}lib/{"$triplet"/,} -maxdepth 1 -name "$name" \
			-print -quit 2> /dev/null) || true
		[ -n "$found" ] || die "cannot find $name, which $1 needs"
		cp -L "$found" "$root/usr/lib/$name"
		add_libraries "$found"
	done
}

# add_binary NAME|PATH [FOLDER]: build/... is made first.
add_binary()
{
	local path=$1

	case $1 in
	build/*)	path=$programs/${1#build/}
			build "$path" ;;
	/*)		;;
	*)		path=$(PATH=$sysroot/usr/bin:$sysroot/usr/sbin:$sysroot/bin:$sysroot/sbin \
				type -P "$1") || die "no program $1: is its package in scripts/deps?" ;;
	esac
	cp -L "$path" "$root/${2:-usr/local/bin}/"
	add_libraries "$path"
}

# add_file PATH: one of the checkout goes under /lifebank; an absolute one stays put.
add_file()
{
	case $1 in
	build/*)	build "$BUILD/${1#build/}"
			install -D "$BUILD/${1#build/}" "$root/lifebank/$1" ;;
	/*)		cp -rL --parents "$1" "$root" ;;
	*)		(cd "$TOP" && cp -rL --parents "$1" "$root/lifebank") ;;
	esac
}

# add_module NAME: a stock one and those that it needs, unless it is built in.
add_module()
{
	local pattern=${1//[-_]/[-_]} found copy name

	found=$(find "$kernel/modules/" -name "$pattern.ko*" -print -quit)
	if [ -z "$found" ]; then
		grep -q "/$pattern.ko" "$kernel/modules/modules.builtin" ||
			die "Linux $release has no module $1"
		return
	fi
	copy=$root/usr/lib/modules/$release/$(basename "$found" .xz)
	[ ! -e "$copy" ] || return 0
	xz -dcf "$found" > "$copy"
	for name in $(modinfo -F depends "$copy" | tr , ' '); do
		add_module "$name"
	done
}

# add_our_modules FOLDER: without their debugging data, which the emulator would copy at each load.
add_our_modules()
{
	local built module

	built=$("$TOP/scripts/build-module.sh" "$kernel" "$1")
	for module in "$built"/*.ko; do
		"${CROSS_COMPILE:-}strip" --strip-debug \
			-o "$root/usr/lib/modules/$release/${module##*/}" "$module"
	done
}

# What every guest of a kernel has.
start_root()
{
	local name

	mkdir -p "$root"/{dev,etc,lifebank,proc,run,sys,tmp,var/lib} \
		"$root"/usr/{bin,sbin,local/bin,"lib/modules/$release"}
	chmod 1777 "$root/tmp"
	for name in bin sbin lib; do
		ln -s usr/$name "$root/$name"
	done
	ln -s usr/lib "$root/lib64"
	printf '%s\n' root:x:0:0::/:/bin/bash nobody:x:65534:65534::/:/bin/bash > "$root/etc/passwd"
	printf '%s\n' root:x:0: nogroup:x:65534: > "$root/etc/group"
	install "$TOP/selftests/board/init.sh" "$root/init"
	cp "$kernel"/modules/modules.{builtin*,order} "$root/usr/lib/modules/$release"

	add_binary bash usr/bin
	# The awk of busybox has no powers.
	add_binary mawk usr/bin
	ln -s mawk "$root/usr/bin/awk"
	for name in busybox cpupower "$programs/lifebank" "$programs/board/board"; do
		add_binary "$name"
	done
	add_file selftests/cli/lib.sh
	add_file selftests/guest
	add_our_modules .
	add_our_modules selftests/board/kmod
}

# pack_root FILE
pack_root()
{
	depmod -b "$root" "$release"
	chmod -R a+rX "$root"
	(cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) > "$1"
}
