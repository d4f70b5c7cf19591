#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: manpage.sh LIFEBANK < TEMPLATE
#
# Print a manual page, with each subcommand's --help in place of @COMMANDS@.
set -euo pipefail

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
	"$1" --help | awk '/^  [a-z]/' | while read -r command summary; do
		echo ".SS $command: $summary"
		"$1" "$command" --help | to_roff
	done
done
