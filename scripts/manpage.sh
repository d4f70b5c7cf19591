#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: manpage.sh LIFEBANK < TEMPLATE
#
# Print a manual page, with each subcommand's --help in place of @COMMANDS@. The
# texts are read out of the program, which may be for another machine.
set -euo pipefail
export LC_ALL=C

# Its strings, one a line, with ^A for each line break within them.
texts=$(tr '\0\n' '\n\001' < "$1" | grep -aoE '(Summary|Usage): lifebank [a-z].*' | sort -u)

# Lines of usage, then paragraphs, and options with their text beside or under them.
to_roff()
{
	sed 's/\\/\\e/g; s/-/\\-/g' | awk '
	function text(line) { print (line ~ /^[.\047]/ ? "\\&" : "") line }

	/^Usage: / { usage = 1; print ".nf" }
	usage && !NF { usage = 0; print ".fi" }
	usage { text("\\fB" substr($0, 8) "\\fR"); next }
	!NF { paragraph = 1; next }
	/^  [^ ]/ {
		$0 = substr($0, 3)
		if (!match($0, /  +/) && !match($0, / [a-z]/))
			RSTART = length + 1
		print ".TP"
		text("\\fB" substr($0, 1, RSTART - 1) "\\fR")
		$0 = substr($0, RSTART)
		paragraph = 0
	}
	paragraph { paragraph = 0; print ".PP" }
	NF { sub(/^ +/, ""); text($0) }
	END { if (usage) print ".fi" }'
}

while IFS= read -r line; do
	if [ "$line" != @COMMANDS@ ]; then
		printf '%s\n' "$line"
		continue
	fi
	sed -n 's/^Summary: lifebank //p' <<< "$texts" | while IFS=': ' read -r command summary; do
		echo ".SS $command: $summary"
		grep -aE "^Usage: lifebank $command\b" <<< "$texts" | tr -d '\n' | tr '\001' '\n' | to_roff
	done
done
