#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: host 6.12 timeout=900
#
# A guest captures its line, and Wireshark, with no set-up, must read it as Modbus.
# shellcheck source=selftests/cli/common.sh
. "$RTU_TOP/selftests/cli/common.sh"

cat >guest <<'END'
set -e
vline slave 5
rtuctl bus add line1 /dev/ttyVL0
rtuctl trace line1 -n 9 -w "$1/line.pcapng" &
until [ -s "$1/line.pcapng" ]; do sleep 0.1; done
rtuctl read line1 5 holding:16 2
rtuctl write line1 5 holding:135 926
rtuctl write line1 5 holding:20 1 2
vline script '00 05 83 02 81 30'
rtuctl read line1 5 holding:16 || true
wait $!
END
check "a guest writes a capture" "$RTU_TOP/selftests/qemu/run" --no-build -k 6.12 --timeout 800 \
	--share "$PWD" -- sh "$PWD/guest" "$PWD"

HOME=$PWD XDG_CONFIG_HOME=$PWD tshark -r line.pcapng -T fields -E separator='|' -e mbtcp.unit_id \
	-e modbus.func_code -e modbus.reference_num -e modbus.regnum16 -e modbus.regval_uint16 \
	-e modbus.exception_code -e modbus.request_frame -e _ws.malformed \
	-e frame.comment -e frame.time_delta >packets 2>errors || bail "tshark: $(cat errors)"

# packet N [FIELDS]
packet() {
	sed -n "$1p" packets | cut -d'|' -f"${2:-1-8}"
}

is "a read has its unit, function and address" "$(packet 1)" '5|3|16|||||'
is "its reply has the registers, and is paired with it" "$(packet 2)" '5|3||16,17|5016,5017||1|'
is "the reply to a write is no second write" "$(packet 3 2,7) $(packet 4 2,7)" '6| 6|3'
is "a write of several has its values" "$(packet 5)" '5|16|20|20,21|1,2|||'
is "noise is kept, but not as Modbus" "$(packet 8 1,2,9)" '||noise 00'
is "an exception has its code" "$(packet 9 1,2,6)" '5|3|2'
is "the bytes of the line are in the comment" "$(packet 1 9)" 'request 05 03 00 10 00 02 C4 4A'
like "a reply starts 8 characters and t3.5 after its request" "$(packet 2 10)" '^0\.006[56]'

finish
