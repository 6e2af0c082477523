#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount 6.1 6.12
#
# The rarer function codes, vendors' codes and ASCII mode.
# shellcheck source=selftests/cli/common.sh
. "$RTU_TOP/selftests/cli/common.sh"

# asks NAME REQUEST REPLY OUTPUT ARGUMENT...: against a scripted unit 1
asks() {
	name=$1 request=$2 reply=$3 output=$4
	shift 4
	vline script "01 $reply crc"
	is "$name: the reply is understood" "$(rtuctl "$@" 2>&1 | xargs)" "$output"
	like "$name: the request is right" "$(sent 0)" "^01 $request .. ..$"
}

rtuctl bus add line1 /dev/ttyVL0 --echo no || bail "no bus"
asks "function 7" "07" "07 6D" "status: 109" request exception-status line1 1
asks "function 11" "0B" "0B FF FF 01 08" "busy: true events: 264" request event-counter line1 1
asks "function 12" "0C" "0C 08 00 00 01 08 01 21 20 00" \
	"busy: false events: 264 messages: 289 log: 20 00" request event-log line1 1
asks "function 17" "11" "11 04 41 1B 42 FF" "data: 41 1B 42 FF text: A.B." request server-id line1 1
asks "function 20" "14 07 06 00 04 00 01 00 02" "14 06 05 06 0D FE 00 20" "values: 3582 32" \
	request read-file line1 1 4 1 2
record="15 0B 06 00 04 00 07 00 02 06 AF 04 BE"
asks "function 21" "$record" "$record" "" request write-file line1 1 4 7 0x06AF 0x04BE
asks "function 24" "18 04 DE" "18 00 06 00 02 01 B8 12 84" "values: 440 4740" \
	request read-fifo line1 1 holding:1246
asks "a vendor's function" "41 01 02 03" "41 AA BB" "41 AA BB" raw line1 1 41 010203
asks "a request that breaks the rules" "03 00 00 00 00" "03 00" "03 00" raw line1 1 03 0000 0000
vline script "01 2B 0E 01 01 FF 01 01 00 01 41 crc"
asks "function 43/14 in two parts" "2B 0E 01 01" "2B 0E 01 01 00 00 01 01 01 42" \
	"vendor: A product_code: B" request device-id line1 1
vline script "01 2B 0E 01 01 FF 00 00 crc"
refuses "a device that never gets to its last part is given up" 1 'does not fit' \
	rtuctl request device-id line1 1

before=$(vline total frames)
refuses "an unanswered read says what to check" 1 \
	'line1: unit 9 did not answer in 20 ms \(3 tries\); check its address, rate and parity' \
	rtuctl read line1 9 holding:0 --timeout 20ms
refuses "an unanswered write has an unknown outcome" 1 '\(1 try\).*outcome .* unknown' \
	rtuctl write line1 8 holding:0 1 --timeout 20ms
rtuctl raw line1 7 03 0000 0001 --timeout 20ms 2>/dev/null
is "only the read was repeated" $(($(vline total frames) - before)) 5
like "a bus without a list shows its counters" "$(rtuctl status)" '^  requests [0-9]+, .*timeouts 5'

vline slave 5
rtuctl write line1 5 holding:0 0x0F0F
rtuctl write line1 5 %MW0:X15 on
rtuctl write line1 5 holding:0.0 0
is "a bit is changed alone, on a device without function 22" \
	"$(rtuctl read line1 5 holding:0 --hex) $(values line1 5 40001,15)" "holding:0 0x8F0E 1"
rtuctl write line1 5 holding:1 -2
is "a negative value is two's complement" "$(vline get 5 holding:1)" 65534
rtuctl write line1 0 holding:2 77
is "unit 0 broadcasts" "$(vline get 5 holding:2)" 77
is "a long read takes several requests" \
	"$(rtuctl read line1 5 input:0 300 --json | jq -c '[.values[124, 125, 299]]')" \
	"[5624,5625,5799]"
rtuctl bus del line1

vline reset
peer pymodbus /dev/ttyVL1 17 --ascii --format 7E1 >/dev/null || bail "no pymodbus"
rtuctl bus add line1 /dev/ttyVL0 --mode ascii --format 7E1 || bail "no ASCII bus"
is "ASCII: pymodbus is read" "$(values line1 17 holding:107 3)" "17107 17108 17109"
is "ASCII: the frame is :1103006B00037E" "$(sent 0)" \
	"3A 31 31 30 33 30 30 36 42 30 30 30 33 37 45 0D 0A"
rtuctl write line1 17 holding:4 0x12
rtuctl request mask-write line1 17 holding:4 0xF2 0x25
is "pymodbus takes function 22" "$(peer get 17 holding:4)" 23
is "and function 23" "$(rtuctl request read-write line1 17 holding:3 3 holding:5 9 --json)" \
	'{"values":[17003,23,9]}'
is "and function 8" "$(rtuctl request diagnostic line1 17 0 0xA537)" "values: 42295"
is "and function 43/14" "$(rtuctl request device-id line1 17 --json | jq -r .vendor)" pymodbus
for code in exception-status event-counter event-log server-id; do
	check "and $code" rtuctl request $code line1 17
done
apply "[bus line1]" "[slave s]" "bus = line1" "unit = 17" "read = holding:4 2"
soon "ASCII: the scan runs" prints "00 17 00 09" rtuctl image read line1
finish
