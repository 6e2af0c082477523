#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount
#
# The peers judge the product, so they are tested without it.
# shellcheck source=selftests/lib/tap.sh
. "$RTU_TOP/selftests/lib/tap.sh"

# poll PORT UNIT ADDRESS: two holding registers, by mbpoll
poll() {
	mbpoll -m rtu -1 -0 -o 1 -P "${parity:-even}" -a "$2" -r "$3" -c 2 "$1" 2>&1 |
		sed -n 's/^\[.*\]:[[:space:]]*//p; s/.*failed: //p' | xargs
}

for kind in libmodbus pymodbus; do
	vline reset
	pid=$(peer $kind /dev/ttyVL1 10-11 --size 200)
	is "$kind serves several units" "$(poll /dev/ttyVL0 10 7) $(poll /dev/ttyVL0 11 0)" \
		"10007 10008 11000 11001"
	is "$kind waits for t3.5" "$(vline total early 1)" 0
	is "$kind refuses what lies past its size" "$(poll /dev/ttyVL0 10 199)" \
		"Illegal data address"
	mbpoll -1 -0 -a 11 -r 5 /dev/ttyVL0 926 >/dev/null
	is "$kind keeps and counts a write" "$(peer get 11 holding:5) $(peer writes 11)" "926 1"
	peer stop 10
	like "a stopped $kind unit is silent" "$(poll /dev/ttyVL0 10 0)" "timed out"
	peer start 10
	peer put 10 holding:0 1 2
	is "it returns, with the values that were put" "$(poll /dev/ttyVL0 10 0)" "1 2"
	kill "$pid"
done

vline reset
vline slave 1
pid=$(peer libmodbus /dev/ttyVL1 2 --changing)
vline wire baud=19200
vline master "01 04 0000 0001" 20
wait_until prints 0 vline total master_left
is "libmodbus shares a wire with other slaves" "$(poll /dev/ttyVL0 2 0)" "2000 2001"
before=$(peer get 2 input:0 10)
sleep 1
poll /dev/ttyVL0 2 0 >/dev/null
check "its inputs can change" test "$(peer get 2 input:0 10)" != "$before"
kill "$pid"

vline reset
vline wire baud=19200 format=7E1
peer pymodbus /dev/ttyVL1 1 --ascii --format 7E1 >/dev/null
hex() { printf '%s\r\n' "$1" | od -An -tx1 | xargs | tr a-f A-F; }
vline inject "$(hex :010300000001FB)"
check "pymodbus speaks ASCII" wait_until prints "$(hex :01030203E80F)" vline frames 1

peer libmodbus pty:link 3 >/dev/null
is "a peer can sit on a pty" "$(parity=none poll ./link 3 0)" "3000 3001"
finish
