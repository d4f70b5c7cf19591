# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Doing as the doctor says, on a mock machine or in a guest. The caller provides
# each program that a remedy runs and the machine lacks.

# complaints CHECK: the notes and problems of that check, as JSON.
complaints()
{
	{ lifebank doctor --json || true; } |
		jq --arg check "$1" '[.findings[] | select(.check == $check and .verdict != "ok")]'
}

is_well()
{
	[ "$(complaints "$1")" = '[]' ]
}

# follow CHECK TEXT: carry out, to the letter, the first remedy of CHECK that has TEXT.
follow()
{
	local setting="set '(.*)' under (\[.*\]) in (/[^ ]*)" root=${LIFEBANK_ROOT:-} remedy command

	remedy=$(complaints "$1" | jq -r --arg text "$2" 'first(.[].remedies[] | select(contains($text)))')
	[ -n "$remedy" ] || fail "no remedy with '$2' in: $(complaints "$1")"
	if [[ $remedy =~ $setting ]]; then
		mkdir -p "$root/etc"
		printf '%s\n' "${BASH_REMATCH[2]}" "${BASH_REMATCH[1]}" >> "$root${BASH_REMATCH[3]}"
	fi
	command=${remedy##*: }
	eval "${command// \/sys\// $root/sys/}"
}
