#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck source=selftests/cli/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/cli/mock.sh
. "$(dirname "$0")/mock.sh"

# Install from a copy of the tree that is then deleted. The command is not built again.
install_to()
{
	mkdir checkout
	tar -C "$TOP" -c Makefile scripts Documentation packaging examples monitoring include ratings |
		tar -C checkout -x
	mkdir -p checkout/{build,tools/lifebank}
	# As if it were for another machine.
	install -m 644 "$BUILD/lifebank" checkout/build
	MAKEFLAGS='' make -s -C checkout -o "$PWD/checkout/build/lifebank" install \
		BUILD="$PWD/checkout/build" "$@"
	rm -rf checkout
}

commands()
{
	lifebank_fast --help | awk '/^  [a-z]/ { print $1 }'
}

options()
{
	lifebank_fast "$1" --help | grep -oE -- '^  --[a-z-]+'
}

# complete_line WORD...: what Tab offers for the last word.
complete_line()
{
	local COMP_WORDS=(lifebank "$@") COMP_CWORD=$# COMPREPLY

	_lifebank "$BUILD/lifebank" "${!#}" "${COMP_WORDS[$# - 1]}"
	echo "${COMPREPLY[*]}"
}

test_the_command_needs_no_checkout()
{
	install_to DESTDIR="$PWD/dest"
	printf 'time_s,load_percent\n0,10\n60,100\n120,0\n' > load.csv
	strace -o calls -e trace=file dest/usr/local/bin/lifebank sim --chip reference \
		--load load.csv --json | jq -e .policies.auto
	equal "$(grep -cF -e "$TOP" -e checkout calls)" 0
	dest/usr/local/bin/lifebank daemon --check --config dest/etc/lifebank.conf
	for header in dest/usr/local/include/lifebank/*.h; do
		gcc -fsyntax-only -I dest/usr/local/include -x c "$header"
	done
}

# The objects are those that are built already, so only the stand-ins are compiled.
test_parts_can_be_left_out_and_then_say_so()
{
	mkdir small
	cp -a "$BUILD"/{obj,generated} small
	find small/obj -name '*.d' -delete
	MAKEFLAGS='' make -s -C "$TOP" tools BUILD="$PWD/small" STUDY=0 BPF=0 TOP=0 CLANG=false
	equal "$(readelf -d small/lifebank | sed -n 's/.*NEEDED.*\[lib\([a-z]*\).*/\1/p' | sort | xargs)" \
		'c inih jansson m sensors'
	equal "$(small/lifebank --help | awk '/^  [a-z]/ { print $1 }')" "$(commands)"
	LIFEBANK=$PWD/small/lifebank
	refused 1 "'replay' was left out of this build, by make STUDY=0" replay log.csv
	refused 1 'by make TOP=0' top
	refused 1 'by make BPF=0' bpf attach
	refused 1 'by make BPF=0' status --by cgroup
	mock_machine 1
	lifebank status | grep banking
}

test_a_configuration_is_not_replaced()
{
	mkdir -p dest/etc
	echo 'policy = dtm' > dest/etc/lifebank.conf
	install_to DESTDIR="$PWD/dest"
	equal "$(< dest/etc/lifebank.conf)" 'policy = dtm'
}

test_the_manual_page_has_every_command_and_option()
{
	install_to DESTDIR="$PWD/dest"
	groff -man -Tascii -P-cbou -rLL=500n -ww dest/usr/local/share/man/man1/lifebank.1 > page 2> warnings
	equal "$(cat warnings)" ''
	for command in $(commands); do
		sed -n "/^   $command: /,/^ \{0,3\}[^ ]/p" page > section
		for word in "lifebank $command" $(options "$command"); do
			grep -qE -- "^ {7}$word\b" section || fail "no $word under $command"
		done
	done
}

test_completion_has_every_command_and_option()
{
	# shellcheck source=packaging/completion.bash
	. "$TOP/packaging/completion.bash"
	for command in $(commands); do
		[[ " $(complete_line '') " == *" $command "* ]] || fail "no $command"
		offered=$(complete_line "$command" --)
		for option in $(options "$command"); do
			[[ " $offered " == *" $option "* ]] || fail "no $option for $command"
		done
	done
	equal "$(complete_line bpf '')" 'attach detach'
	equal "$(complete_line status --by '')" 'cgroup core'
	equal "$(complete_line sim --chip ref)" reference
	equal "$(complete_line replay --rating '')" \
		"$(sed -n 's/^name = //p' "$TOP"/ratings/*.ini | sort | xargs)"
	equal "$(complete_line save '')" ''
}

test_systemd_accepts_the_unit_and_finds_it_confined()
{
	local unit=dest$PWD/usr/lib/systemd/system/lifebank.service

	install_to DESTDIR="$PWD/dest" PREFIX="$PWD/usr"
	ln -s "dest$PWD/usr" usr
	equal "$(systemd-analyze verify --man=no "$unit" 2>&1 | grep lifebank)" ''
	systemd-analyze security --offline=yes --threshold=20 "$unit"
}

# The packages' prerm on a mock machine, with stand-ins for the programs that it runs.
test_removal_lifts_the_caps_before_it_unloads()
{
	mock_machine 2
	mock_set enforce=all
	mock_cpufreq 1 scaling_governor=powersave
	mock_files bin ischroot='exit 1' {deb-systemd-invoke,lifebank}='exit 0' \
		"rmmod=cat $MOCK_CPU/{lifebank/enforce,cpu?/cpufreq/scaling_governor} > seen"
	sed -i '1i #!/bin/bash' bin/*
	chmod +x bin/*
	sed "s|^cpu=.*|cpu=$MOCK_CPU|" "$TOP/debian/release.sh" > prerm
	grep -qx "cpu=$MOCK_CPU" prerm
	PATH=$PWD/bin:$PATH sh -e prerm upgrade
	test ! -e seen
	PATH=$PWD/bin:$PATH sh -e prerm remove
	equal "$(xargs < seen)" 'governor schedutil powersave'
}

# dkms_builds_for RELEASE: by the package's dkms.conf, which DKMS reads and tests in this way.
dkms_builds_for()
{
	kernelver=$1 bash -c '. source/dkms.conf; [[ $kernelver =~ ${BUILD_EXCLUSIVE_KERNEL:-.} ]]'
}

test_dkms_skips_a_kernel_that_is_too_old()
{
	local release built=''

	MAKEFLAGS='' make -s -C "$TOP" dkms-install DESTDIR="$PWD" DKMS=false
	ln -s "usr/src/$(lifebank_fast --version | tr ' ' -)" source
	cmp source/Kbuild "$TOP/Kbuild"
	for release in 4.19.0-27-amd64 5.9.16 5.10.0-32-amd64 5.15.0-91-generic 6.1.0-9-arm64 10.0; do
		! dkms_builds_for $release || built+=" ${release%%-*}"
	done
	equal "$built" ' 5.10.0 5.15.0 6.1.0 10.0'
}

test_the_package_has_the_version_of_the_command()
{
	equal "$(sed -n '1s/(\(.*\)).*/\1/p' "$TOP/debian/changelog")" "$(lifebank_fast --version)"
	equal "lifebank $(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' "$TOP/dkms.conf")" \
		"$(lifebank_fast --version)"
}

run_tests "$@"
