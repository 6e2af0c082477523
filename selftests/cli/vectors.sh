#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount 6.1 6.12 timeout=600
#
# The protocol's classic examples and a gateway's command list, against slaves
# that others wrote, on the virtual line and on a plain pty.
# shellcheck source=selftests/cli/common.sh
. "$RTU_TOP/selftests/cli/common.sh"

# bits COUNT HEX...: the first bits of these bytes, least significant first
bits() {
	left=$1
	shift
	for byte; do
		for bit in 0 1 2 3 4 5 6 7; do
			[ $((left -= 1)) -lt 0 ] || printf '%s ' $((0x$byte >> bit & 1))
		done
	done
}

# on_line NAME PORT FRAME: the last frame from that port starts so
on_line() {
	[ "$line" = pty ] || like "$on: $1" "$(sent "$2")" "^$3"
}

# reads ADDRESS COUNT VALUES REQUEST REPLY
# shellcheck disable=SC2086 # lists of values
reads() {
	peer put 17 "$1" $3
	is "$on: $4 is answered by $5" "$(rtuctl raw line1 17 "$4" 2>&1)" "$5"
	is "$on: read $1 $2 gives the values" "$(values line1 17 "$1" "$2")" "${3% }"
	on_line "and sends that request" 0 "11 $4"
}

# writes ADDRESS COUNT VALUES REQUEST REPLY
# shellcheck disable=SC2086
writes() {
	rtuctl write line1 17 "$1" $3
	is "$on: write $1 reaches the slave" "$? $(peer get 17 "$1" "$2")" "0 ${3% }"
	on_line "as $4" 0 "11 $4"
	is "$on: that is answered by $5" "$(rtuctl raw line1 17 "$4" 2>&1)" "$5"
}

pdus() {
	reads coil:19 37 "$(bits 37 CD 6B B2 0E 1B)" "01 00 13 00 25" "01 05 CD 6B B2 0E 1B"
	reads discrete:196 22 "$(bits 22 AC DB 35)" "02 00 C4 00 16" "02 03 AC DB 35"
	reads input:8 1 257 "04 00 08 00 01" "04 02 01 01"
	reads holding:107 3 "555 262 10852" "03 00 6B 00 03" "03 06 02 2B 01 06 2A 64"
	on_line "with the CRC 76 87" 0 "11 03 00 6B 00 03 76 87$"
	peer put 17 coil:172 0
	writes coil:172 1 1 "05 00 AC FF 00" "05 00 AC FF 00"
	writes holding:135 1 926 "06 00 87 03 9E" "06 00 87 03 9E"
	writes coil:19 10 "$(bits 10 CD 00)" "0F 00 13 00 0A 02 CD 00" "0F 00 13 00 0A"
	writes holding:135 2 "261 2576" "10 00 87 00 02 04 01 05 0A 10" "10 00 87 00 02"
	refuses "$on: 01 04 A1 00 01 is answered by 81 02" 1 '^81 02$' \
		rtuctl raw line1 17 01 04A1 0001
	refuses "$on: which read puts into words" 1 'unit 17 .*exception 2 \(illegal data address' \
		rtuctl read line1 17 coil:1185
}

frames() {
	peer put 3 holding:1 380 381 380
	is "$on: unit 3 gives three registers" "$(values line1 3 holding:1 3)" "380 381 380"
	on_line "asked in a whole frame" 0 "03 03 00 01 00 03 55 E9$"
	on_line "and answered in one" 1 "03 03 06 01 7C 01 7D 01 7C F9 9B$"
	rtuctl write line1 3 holding:0x2A 2000 10 2000 10
	on_line "function 16 as a whole frame" 0 "03 10 00 2A 00 04 08 07 D0 00 0A 07 D0 00 0A 25 7C$"
	on_line "and its reply" 1 "03 10 00 2A 00 04 E1 E0$"
	rtuctl write line1 3 holding:0x2E 2000
	on_line "function 6 as a whole frame" 0 "03 06 00 2E 07 D0 EB 8D$"
	is "$on: unit 3 has taken both" "$(peer get 3 holding:42 5)" "2000 10 2000 10 2000"
}

command_list() {
	# shellcheck disable=SC2046 # a list of values
	peer put 10 coil:0 $(bits 24 00 00 11)
	peer put 10 input:0 1 2 3 4
	example gateway "$port"
	soon "$on: the command list fills the input image" \
		prints "00 00 11 00 01 00 02 00 03 00 04 27 10 27 11" rtuctl image read line1 0 15
	is "$on: and writes nothing unasked" "$(peer writes 10)" 0
	rtuctl image write line1 0 A5 3C 0102 0304 0506 0708 01 BEEF
	soon "$on: its outputs reach the slave and come back" says \
		"^A5 3C 91 .* 01 02 03 04 05 06 07 08 27 14 .* 27 36 BE EF$" rtuctl image read line1
	is "$on: each was sent once" "$(peer writes 10)" 4
}

for kind in libmodbus pymodbus; do
	for line in vline pty; do
		on="$kind, $line"
		port=/dev/ttyVL0 far=/dev/ttyVL1
		[ $line = vline ] || port=$PWD/$kind far=pty:$kind
		vline reset
		pid=$(peer $kind "$far" 3 10 17 --size 1000) || bail "no $on"
		rtuctl bus add line1 "$port" || bail "no bus on $port"
		pdus
		frames
		command_list
		[ $line = pty ] || is "$on: no request was early" "$(vline total early)" 0
		rtuctl bus del line1
		kill "$pid"
	done
done
finish
