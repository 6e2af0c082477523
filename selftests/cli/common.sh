# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# What the tests of rtuctl and rtud share.
# shellcheck source=selftests/lib/tap.sh
. "$RTU_TOP/selftests/lib/tap.sh"

# values ARGUMENT...: what rtuctl read gives, on one line
values() {
	rtuctl read "$@" | {
		all=
		while read -r _ value; do
			all="${all:+$all }$value"
		done
		echo "$all"
	}
}

# status FILTER: a part of the JSON status of line1
status() {
	rtuctl status line1 --json | jq -r ".buses[0] | $1"
}

# says REGEX COMMAND...: succeeds if a line of the output matches; for wait_until
says() {
	says_regex=$1
	shift
	"$@" 2>&1 | grep -E -- "$says_regex"
}

# soon NAME COMMAND...: passes once COMMAND succeeds
soon() {
	soon_name=$1
	shift
	check "$soon_name" wait_until "$@"
}

# plant LINE...: writes plant.ini
plant() {
	printf '%s\n' "$@" >plant.ini
}

# apply LINE...: applies such a file, which must work
apply() {
	plant "$@"
	rtuctl apply plant.ini >/dev/null || bail "cannot apply: $*"
}

as_nobody() {
	setpriv --reuid 65534 --regid 65534 --clear-groups "$@"
}

# example NAME PORT: applies examples/NAME.ini on that port
example() {
	apply "$(sed "s|/dev/ttyS1|$2|" "$RTU_TOP/examples/$1.ini")"
}

# sent PORT: the last frame from a port of the virtual line
sent() {
	vline frames "$1" | tail -n 1
}
