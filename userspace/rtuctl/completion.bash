# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# rtuctl knows its own commands and flags, and prints what fits; "/" asks for files.

_rtuctl() {
	local line=${COMP_LINE:0:COMP_POINT} words word

	read -ra words <<<"$line"
	[[ $line != *[[:space:]] ]] || words+=("")
	mapfile -t COMPREPLY < <("$1" --complete "${words[@]:1}" 2>/dev/null)
	if [ "${COMPREPLY[*]}" = / ]; then
		COMPREPLY=()
		compopt -o default 2>/dev/null
	elif [[ ${COMPREPLY[0]-} = *: ]]; then
		compopt -o nospace 2>/dev/null
	fi
	# Bash replaces only what follows the last colon.
	word=${words[-1]}
	COMPREPLY=("${COMPREPLY[@]#"${word%"${word##*:}"}"}")
}

complete -F _rtuctl rtuctl
