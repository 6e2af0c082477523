# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# TAP output for tests in sh or bash. A test ends with "finish"; without it
# there is no plan, and the test fails.

tap_count=0
tap_failed=0
echo "TAP version 13"

# note TEXT...: shown when the test fails
note() {
	printf '%s\n' "$@" | sed 's/^/# /'
}

pass() {
	echo "ok $((tap_count += 1)) $1"
}

# fail NAME [TEXT...]
fail() {
	tap_failed=1
	echo "not ok $((tap_count += 1)) $1"
	shift
	[ $# = 0 ] || note "$@"
	return 1
}

# skip NAME REASON
skip() {
	pass "$1 # SKIP $2"
}

# check NAME COMMAND...: passes if COMMAND succeeds
check() {
	tap_name=$1
	shift
	if "$@" >"${TMPDIR:-/tmp}/tap.$$" 2>&1; then
		pass "$tap_name"
	else
		fail "$tap_name" "status $? from: $*" "$(cat "${TMPDIR:-/tmp}/tap.$$")"
	fi
}

# is NAME GOT WANTED
is() {
	if [ "$2" = "$3" ]; then
		pass "$1"
	else
		fail "$1" "got:    $2" "wanted: $3"
	fi
}

# like NAME GOT REGEX: passes if a line matches the extended regular expression
like() {
	if printf '%s\n' "$2" | grep -Eq -- "$3"; then
		pass "$1"
	else
		fail "$1" "got:    $2" "wanted: /$3/"
	fi
}

# refuses NAME STATUS REGEX COMMAND...: passes if COMMAND exits so and says so
refuses() {
	tap_name=$1 tap_wanted=$2 tap_regex=$3
	shift 3
	tap_output=$("$@" 2>&1) && tap_status=0 || tap_status=$?
	if [ "$tap_status" = "$tap_wanted" ]; then
		like "$tap_name" "$tap_output" "$tap_regex"
	else
		fail "$tap_name" "status $tap_status, not $tap_wanted, from: $*" "$tap_output"
	fi
}

# timed check|is|like NAME ARGUMENT...: skipped unless time is counted at full speed
timed() {
	if [ "${RTU_TIMED-}" ]; then
		"$@"
	else
		skip "$2" "needs instruction-counted time on a stock kernel"
	fi
}

# prints TEXT COMMAND...: succeeds if that is COMMAND's output; for wait_until
prints() {
	tap_text=$1
	shift
	tap_output=$("$@" 2>&1)
	[ "$tap_output" = "$tap_text" ] || { echo "got '$tap_output', not '$tap_text'"; false; }
}

# wait_until COMMAND...: repeats COMMAND until it succeeds, for at most WAIT_S seconds
wait_until() {
	IFS=. read -r tap_start _ </proc/uptime
	until "$@" >"${TMPDIR:-/tmp}/tap.$$.wait" 2>&1; do
		IFS=. read -r tap_now _ </proc/uptime
		if [ $((tap_now - tap_start)) -gt "${WAIT_S:-60}" ]; then
			note "gave up waiting for: $*" "$(cat "${TMPDIR:-/tmp}/tap.$$.wait")"
			return 1
		fi
		sleep 0.1
	done
}

# bail REASON: for a failure after which nothing else can be tested
bail() {
	echo "Bail out! $*"
	exit 1
}

finish() {
	echo "1..$tap_count"
	exit $tap_failed
}
