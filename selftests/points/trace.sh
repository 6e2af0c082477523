#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount
#
# rtuctl trace, in each role.
# shellcheck source=selftests/cli/common.sh
. "$RTU_TOP/selftests/cli/common.sh"

# traced COMMAND...: puts what passes line1 meanwhile in "log"
traced() {
	rm -f log
	rtuctl trace line1 --hex >log 2>&1 &
	wait_until grep TIME log
	"$@" >/dev/null 2>&1
	sleep 0.2
	kill $!
	wait $!
}

# shows NAME REGEX
shows() {
	like "$1" "$(cat log)" "$2"
}

vline slave 5-6
rtuctl bus add line1 /dev/ttyVL0
traced rtuctl read line1 5 holding:16 2
shows "a request is decoded" ' tx request +5 +read holding:16 x2$'
shows "a reply has its address and values" ' rx reply +5 +holding:16 = 5016 5017$'
timed shows "and the gap before it, t3.5" '^ +[0-9.]+ +2\.0[0-9]+ +rx reply'
shows "--hex adds the bytes" '^ +05 03 00 10 00 02 C4 4A$'
shows "the end counts the frames" '^2 frames, 0 lost$'
traced rtuctl write line1 5 coil:19 1 0 1
shows "a write is decoded" 'tx request +5 +write coil:19 = 101$'
vline script '00 05 83 02 81 30'
traced rtuctl read line1 5 holding:16
shows "noise is shown" 'rx noise +- +00$'
shows "an exception is named" 'rx reply +5 +exception 2 \(illegal'

for role in monitor slave; do
	rtuctl bus del line1
	rtuctl bus add line1 /dev/ttyVL0 --role $role
	traced vline master '06 04 00 08 00 01'
	shows "a $role sees another master's request" 'rx request +6 +read input:8 x1'
	shows "and the reply to it" 'rx reply +6 +input(:8)? = 6508'
done

rtuctl bus del line1
apply '[bus line1]' 'port = /dev/ttyVL0' 'baud = 115200' \
	'[slave a]' 'bus = line1' 'unit = 5' 'read = holding:0 1' \
	'[slave b]' 'bus = line1' 'unit = 6' 'read = holding:0 1'
is "--unit picks, --count ends, and --json is JSON" \
	"$(rtuctl trace line1 --unit 6 -n 4 --json 2>/dev/null | jq .unit | xargs)" "6 6 6 6"
refuses "a full disk is reported" 1 'cannot write /dev/full' rtuctl trace line1 -w /dev/full

# rate: the requests of three seconds
rate() {
	first=$(vline total frames)
	sleep 3
	echo $(($(vline total frames) - first))
}

alone=$(rate)
rm log
rtuctl trace line1 >log 2>&1 &
wait_until grep request log
kill -STOP $!
beside=$(rate)
timed check "a reader that is stuck does not slow the line" test $((100 * beside)) -ge $((99 * alone))
kill -CONT $!
soon "it is told how many frames it lost" grep -E '^[0-9]+ frames lost' log
kill $!
wait $!
is "and the end has their sum" "$(sed -n 's/^[0-9]* frames, //p' log)" \
	"$(awk '/frames lost/ { sum += $1 } END { print sum }' log) lost"

finish
