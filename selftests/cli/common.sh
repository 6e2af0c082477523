# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# What the tests of rtuctl and rtud share.
# shellcheck source=selftests/lib/tap.sh
. "$RTU_TOP/selftests/lib/tap.sh"

# values ARGUMENT...: what rtuctl read gives, on one line
values() {
	rtuctl read "$@" | {
		line=
		while read -r _ value; do
			line="${line:+$line }$value"
		done
		echo "$line"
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
