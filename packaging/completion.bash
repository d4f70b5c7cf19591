# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Bash completion for lifebank. The words come from the command's own help.

# _lifebank_values HELP COMMAND OPTION: print the values that OPTION takes, where they are few.
_lifebank_values()
{
	case $3 in
	--model)	echo ramp em datasheet full ;;
	--policy)	echo no_boost monitor dtm fixed s_drm p_drm auto oracle ;;
	--rating)	echo am335x am62x-automotive am64x sam9x7 ;;
	--method)	echo richest round_robin ;;
	--*chip)	"$2" sim --list-chips 2> /dev/null | awk '/^[a-z]/ { print $1 }' ;;
	*)		sed -n "s/^  $3 \([a-z_]*|[a-z_|]*\).*/\1/p" <<< "$1" | tr '|' ' ' ;;
	esac
}

_lifebank()
{
	local program=${1/#~\//$HOME/} current=$2 previous=$3 command=${COMP_WORDS[1]} help words

	if [ "$COMP_CWORD" = 1 ]; then
		words="$("$program" --help | awk '/^  [a-z]/ { print $1 }') --help --version"
	else
		help=$("$program" "$command" --help 2> /dev/null)
		if [[ $current == -* ]]; then
			words="$(grep -oE -- '^  --[a-z-]+' <<< "$help") --help"
		elif [[ $previous == --* ]]; then
			words=$(_lifebank_values "$help" "$program" "$previous")
		elif [ "$COMP_CWORD" = 2 ]; then
			words=$(sed -n "s/^\(Usage:\)\? *lifebank $command \([a-z]\+\).*/\2/p" <<< "$help")
		fi
	fi
	mapfile -t COMPREPLY < <(compgen -W "${words:-}" -- "$current" | sort -u)
}

# Where nothing above fits, the word is a file's name.
complete -o default -F _lifebank lifebank
