# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# For tests on a real machine: KTAP, changes that are undone, and the report.

CPU=/sys/devices/system/cpu
NEWLINE='
'
count=0 failed=0 facts='' undo='' worker='' scratch=''

skip_all()
{
	echo "1..0 # SKIP $*"
	exit 4
}

# check NAME: run that function. It may set why, and returns 0, 1, or 4 to skip.
check()
{
	count=$((count + 1)) why=''
	"$1"
	case $? in
	0)	line="ok $count $1" ;;
	4)	line="ok $count $1 # SKIP $why" why='' ;;
	*)	line="not ok $count $1" failed=1 ;;
	esac
	[ -z "$why" ] || echo "# $why"
	echo "$line"
	fact result "${line%% [0-9]*}: ${line#* "$count" }${why:+ ($why)}"
}

# skip REASON; return
skip()
{
	why=$*
	return 4
}

# holds EXPRESSION: one of awk's.
holds()
{
	awk "BEGIN { exit !($1) }"
}

# value FILE: what it holds, or nothing.
value()
{
	cat "$1" 2> /dev/null
}

# core CPU FILE
core()
{
	value "$CPU/cpu$1/lifebank/$2"
}

# expand LIST: the kernel's "0-2,5" or "0 1", as one number a line.
expand()
{
	echo "$*" | tr ' ' , | tr , '\n' |
		awk -F- '/^[0-9]/ { for (i = $1; i <= $NF; i++) print i }'
}

# fact NAME TEXT: a line of the report. Never a name, an address or a serial number.
fact()
{
	facts="$facts$(printf '# %-12s %s' "$1:" "$2" | tr -cd ' -~')$NEWLINE"
}

# will_restore FILE VALUE: before the change, so that no signal can come between.
will_restore()
{
	undo="$1 $2$NEWLINE$undo"
}

# The last change first. Another signal must not cut this short.
put_back()
{
	trap '' HUP INT QUIT TERM PIPE
	while read -r file old; do
		[ -z "$file" ] || { echo "$old" > "$file"; } 2> /dev/null ||
			{ echo "# could not put back: echo $old > $file"; failed=1; }
	done <<- END
		$undo
	END
	undo=''
	trap 'exit 1' HUP INT QUIT TERM PIPE
}

finish()
{
	[ -z "$worker" ] || kill "$worker" 2> /dev/null
	put_back
	rm -rf "$scratch"
}

begin()
{
	trap finish EXIT
	trap 'exit 1' HUP INT QUIT TERM PIPE
	scratch=$(mktemp -d) || exit 1
	echo "KTAP version 1"
	echo "1..$1"
}

end()
{
	echo "#"
	echo "# To report this machine, pass or fail, paste these lines:"
	printf %s "$facts"
	exit $failed
}
