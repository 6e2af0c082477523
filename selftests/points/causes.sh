#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount
#
# Each fault of a line makes rtuctl status name its cause, and no other.
# shellcheck source=selftests/cli/common.sh
. "$RTU_TOP/selftests/cli/common.sh"

# fresh: a quiet line with sound slaves 1 to 3, and no bus
fresh() {
	rtuctl bus del line1 2>/dev/null
	vline reset
	vline slave 1-3
}

# scan UNITS [BUS-KEY...]: scans these units for a while
scan() {
	units=$1
	shift
	{
		printf '%s\n' '[bus line1]' 'port = /dev/ttyVL0' 'timeout = 50ms' "$@"
		for unit in $units; do
			printf '%s\n' "[slave s$unit]" 'bus = line1' "unit = $unit" \
				'read = holding:0 4 every 100ms'
		done
	} >plant.ini
	rtuctl apply plant.ini >/dev/null || bail "cannot apply: $*"
	sleep 3
}

# blames NAME CAUSES: each is a token and, if it is a slave's, "@UNIT"
blames() {
	json=$(rtuctl status line1 --json)
	causes=$(echo "$json" | grep -o '"cause":"[^"]*","unit":[a-z0-9]*' |
		sed 's/"cause":"//; s/","unit":/@/; s/@null//' | xargs)
	is "$1" "$causes" "$2" || note "$(echo "$json" | sed 's/"entries":.*//; s/"settings":{[^}]*}//')"
}

# answer COUNT HEX: the next replies
answer() {
	for _ in $(seq "$1"); do
		vline script "$2"
	done
}

DATA='01 03 08 00 01 00 02 00 03 00 04'

fresh
scan '1 2 3'
blames "a sound line has no cause" ''
vline slave 2 dead
sleep 3
blames "a slave that is switched off is no fault of the line" ''

fresh
vline wire baud=9600
scan '1 2 3'
blames "slaves at another rate: line settings" line-settings
like "the text names the cause and the next step" "$(rtuctl status line1)" \
	'likely cause: wrong rate or parity.*discover --sweep'

fresh
vline wire baud=19200 format=8O1
scan '1 2 3'
blames "slaves with another parity: line settings" line-settings

fresh
vline slave 2 baud=9600
scan '1 2 3'
blames "one slave at another rate: its line settings" line-settings@2

fresh
vline slave 1 dead
exec 3<>/dev/ttyVL1
stty raw -echo 19200 parenb parodd <&3
while dd bs=8 count=1 iflag=fullblock of=/dev/null status=none; do
	printf '\1\3\10\0\1\0\2\0\3\0\4\15\24'
done <&3 >&3 &
scan 1
kill $!
blames "a slave that ignores parity and answers with its own: line settings" line-settings
exec 3>&-

fresh
vline wire baud=9600
rtuctl bus add line1 /dev/ttyVL0 --role monitor
vline master '01 03 00 00 00 04' 40
sleep 2
blames "a monitor at the wrong rate: line settings" line-settings

fresh
vline port 0 echo
scan '1 2 3'
blames "a port that hears itself: an echo" echo
rtuctl bus set line1 --echo yes
blames "an echo that is declared is no fault" ''

fresh
vline port 0 echo
scan '1 2 3' 'echo = no'
blames "an echo that is denied: an echo, not a second master" echo
rtuctl bus set line1 --timeout 30s
vline slave 1-3 dead
sleep 1
blames "the same while a request waits for its reply" echo

fresh
scan '1 2 3' 'echo = yes'
blames "an echo that is declared but absent" no-echo

fresh
vline slave 2 twin
scan '1 2 3'
blames "two devices that answer at once: a duplicate address" duplicate-address@2

fresh
vline slave 2 twin
scan 2
blames "the same, alone on the line" duplicate-address@2

fresh
for _ in $(seq 20); do
	vline script "$DATA crc"
	vline more "$DATA crc" 10000
done
scan 1
blames "two devices that answer in turn: a duplicate address" duplicate-address@1

fresh
scan '1 2'
for _ in $(seq 20); do
	vline master '03 03 00 00 00 04'
	sleep 0.07
done
blames "requests that are not ours: a second master" second-master

fresh
vline master '03 03 00 00 00 04' 1000
scan '1 2'
blames "a master that never pauses: a second master" second-master

fresh
answer 20 "00 $DATA 0D 14"
scan 1
blames "a stray byte before each reply: bias" bias

fresh
vline wire babble
scan '1 2 3'
blames "noise without end: bias" bias

fresh
vline slave 2 delay_us=300000
scan 2
blames "replies that come after all the tries: the timeout" timeout@2

fresh
vline slave 2 delay_us=70000
scan '1 2 3'
blames "replies that come during the retry, and spoil others: the timeout" timeout@2
rtuctl bus set line1 --timeout 200ms
sleep 2
rtuctl clear line1
sleep 2
blames "a mended fault is gone after clear" ''

fresh
vline wire corrupt_permille=100 seed=1
scan '1 2 3'
blames "some damaged replies: interference" interference

fresh
answer 30 '01 03 08 00 01 00 02 00 03 00 04 14 0D'
scan 1
blames "swapped CRC bytes are named" crc-order@1

finish
