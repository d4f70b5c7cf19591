# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For the tests of replay: the wear formulas again, in awk's doubles.

# shellcheck source=selftests/cli/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/lib.sh"
export LC_ALL=C

# ramp(C, f, busy, v): qualified at 90 C. A v of 0 is estimated from f.
RAMP='
function oxide(t) { return exp(-(0.759 - 66.8 / t - 8.37e-4 * t) / (8.617333262e-5 * t)) }
function ramp(c, f, busy, v,   t, q, a, sum) {
	t = c + 273.15; q = 363.15
	if (!v) v = f ^ 0.42206
	a = exp(0.9 / 8.617333262e-5 * (1 / q - 1 / t))
	sum = busy * (f * v) ^ 1.1 * a + ((500 - t) / (500 - q)) ^ 2.5 * a
	sum += v ^ (78 - 0.081 * t) * oxide(t) / oxide(q)
	return (sum + (t > 298.15 ? ((t - 298.15) / (q - 298.15)) ^ 2.35 : 0)) / 4
}'

# replayed FILE [OPTION...]: the result is in out.json. 4000 MHz is full speed.
replayed()
{
	lifebank replay --json --qual-freq 4000 "$@" > out.json
}

got()
{
	jq -r "$1" out.json
}

# aged NAME EXPRESSION: that core's age is awk's, where ramp() is known.
aged()
{
	near "$(got ".cores[] | select(.name == \"$1\") | .age_s")" \
		"$(awk "$RAMP BEGIN { printf \"%.9g\", $2 }")" 0.1%
}

named()
{
	equal "$(got '[.cores[].name] | join(",")')" "$1"
}

noted()
{
	grep -qF -- "$1" <<< "$(got '.notes[]')" || fail "no '$1' in: $(got '.notes[]')"
}

warns()
{
	grep -qF -- "$1" <<< "$(got '.caveats[]')" || fail "no '$1' in: $(got '.caveats[]')"
}

# manual_block PAGE TEXT: the indented block of the manual that has TEXT in it.
manual_block()
{
	awk -v text="$2" '/^    |^$/ { block = block substr($0, 5) "\n"; next }
		index(block, text) { exit } { block = "" }
		END { if (!index(block, text)) exit 1; printf "%s", block }' "$TOP/Documentation/$1.rst"
}

tabs()
{
	tr -s ' ' '\t'
}
