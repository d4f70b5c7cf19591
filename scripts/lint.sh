#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: lint.sh [FILE...]
#
# Run the linters, and print TAP. Given files, check those alone; given none,
# check the whole tree, the module at W=1 and under sparse, and the manual.
#
#   ANALYZER_NODES  how far clang-tidy's analyzer follows the paths of a function.
#                   The default is its own, which takes ten minutes over the tree.
set -uo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
cd "$TOP" || exit

count=0
failed=0

# lint NAME COMMAND...: a linter passes when it succeeds and says nothing.
lint()
{
	local out

	count=$((count + 1))
	if out=$("${@:2}" 2>&1) && [ -z "$out" ]; then
		echo "ok $count $1"
	else
		printf '%s\n' "$out" | sed 's/^/# /'
		echo "not ok $count $1"
		failed=1
	fi
}

# each REGEX BATCH COMMAND...: run on the files that match, on every core.
each()
{
	printf '%s\n' "${files[@]}" | { grep -E "$1" || true; } |
		xargs -r -P "$(nproc)" -n "$2" "${@:3}"
}

# An iterator macro cannot help naming its cursor twice.
checkpatch()
{
	local run=("$source/scripts/checkpatch.pl" --no-tree --terse --no-summary --show-types -f)

	each '^(drivers|include)/.*\.[ch]$' 8 "${run[@]}" --strict --ignore MACRO_ARG_REUSE &&
		each '^(tools|selftests|examples)/.*\.[ch]$' 8 "${run[@]}" \
			--ignore "$not_for_user_space"
}

# These ask for helpers that only the kernel has.
not_for_user_space=PREFER_DEFINED_ATTRIBUTE_MACRO,STRCPY,STRNCPY,STRLCPY
not_for_user_space+=,SSCANF_TO_KSTRTO,NAKED_SSCANF,VOLATILE,CONST_STRUCT

# Kernel code has sparse instead, and BPF programs have the verifier.
tidy()
{
	local flags all=("${files[@]}") files

	mapfile -t files < <(printf '%s\n' "${all[@]}" |
		grep -vE '\.bpf\.c$|/kmod/')
	make -s generated || return
	read -ra flags <<< "$(make -s print-cppflags)"
	flags+=(-Xclang -analyzer-config -Xclang "max-nodes=${ANALYZER_NODES:-225000}")
	# shellcheck disable=SC2016 # the inner shell expands these
	each '^(tools|selftests|examples|drivers/.*/core)/.*\.c$' 1 bash -c \
		'set -o pipefail; clang-tidy --quiet "${@: -1}" -- "${@:1:$#-1}" 2>&1 |
			sed "/^[0-9]* warnings* generated/d"' - "${flags[@]}"
}

unlicensed()
{
	each '(\.(c|h|sh|py|mk|rst)|Makefile|Kbuild)$' 500 grep -L SPDX-License-Identifier
	return 0
}

# checkpatch reports these in whole files only under --strict.
too_wide()
{
	# shellcheck disable=SC2016 # the inner shell expands these
	each '\.[ch]$' 500 bash -c 'for file; do
		expand "$file" | LC_ALL=C.UTF-8 grep -Hn --label="$file" ".\{101\}" | grep -v "\""
	done; true' -
}

# host/ and study/ never include each other, and lib/ includes neither.
wings()
{
	local include='^#[[:space:]]*include[[:space:]]*["<](.*/)?'

	each '^tools/lifebank/(lib|study)/' 500 grep -HnE "${include}host/"
	each '^tools/lifebank/(lib|host)/' 500 grep -HnE "${include}study/"
	return 0
}

module()
{
	scripts/build-module.sh "$1" . "${2:-C=2}" > /dev/null
}

if [ $# -gt 0 ]; then
	files=("$@")
else
	mapfile -t files < <(find . \( -name .git -o -path ./build \) -prune -o \
		-type f ! -name '*.mod.c' ! -name probed.h -printf '%P\n' | sort)
fi
source=$(scripts/fetch-source.sh) || exit

lint spdx unlicensed
lint 'the wings stay apart' wings
lint checkpatch checkpatch
lint 'line length' too_wide
lint clang-tidy tidy
lint shellcheck each '\.sh$|^\.ci/run$' 20 shellcheck -x -P SCRIPTDIR
if [ $# = 0 ]; then
	for kernel in 6.1 6.12; do
		scripts/fetch-kernel.sh $kernel > /dev/null || exit
		lint "W=1 and sparse on Linux $kernel" module $kernel
	done
	scripts/fetch-kernel.sh 5.10 > /dev/null || exit
	lint 'W=1 on Linux 5.10' module 5.10 C=0
	lint sphinx make -s docs
fi
echo "1..$count"
[ $failed = 0 ]
