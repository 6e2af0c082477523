#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount
#
# rtuctl discover and diag.
# shellcheck source=selftests/cli/common.sh
. "$RTU_TOP/selftests/cli/common.sh"

# units FILE: those that a configuration has
units() {
	sed -n 's/^unit = //p' "$1" | xargs
}

vline wire baud=19200
vline slave 1
vline slave 17 exception=2
vline slave 40 delay_us=350000
vline slave 60 twin
vline slave 247
check "discover searches a port" sh -c 'rtuctl discover /dev/ttyVL0 >found.ini 2>said'
is "it finds units that answer, that refuse and that are slow" "$(units found.ini)" "1 17 40 247"
like "a slow unit gets a longer timeout" "$(cat found.ini)" '^timeout = 800ms'
like "it warns of two devices on one address" "$(cat said)" 'unit 60: .*two devices'
like "it says how long it will take" "$(cat said)" 'takes about 2[0-9.]+ s'
is "it only reads" "$(vline frames 0 | cut -d' ' -f2 | sort -u | xargs)" "03 2B"
like "it leaves no bus behind" "$(rtuctl status)" 'no buses'
check "what it prints can be applied" rtuctl apply found.ini
soon "and scans" prints 'holding:0 1000' rtuctl read line1 1 holding:0 --image

like "it searches a bus while that scans" "$(rtuctl discover line1 --units 246-247 --json 2>&1)" \
	'"units":\[\{"unit":247,"finding":"answers"'
refuses "but does not sweep one" 1 'has a scan list' rtuctl discover line1 --sweep
refuses "it fails with advice if nothing answers" 1 'no unit answered; try --sweep' \
	rtuctl discover line1 --units 2-3
refuses "a wrong list of units is a wrong call" 2 'units' rtuctl discover line1 --units 0-3
rtuctl bus del line1

vline reset
vline wire baud=38400 format=8O1
vline slave 3
vline slave 30
rtuctl discover /dev/ttyVL0 --sweep --units 1-32 >found.ini 2>/dev/null
is "a sweep finds rate, parity and units" "$(grep -E '^(baud|format)' found.ini | xargs) $(units found.ini)" \
	"baud = 38400 format = 8O1 3 30"
rtuctl bus add line1 /dev/ttyVL0
like "a sweep finds a lone unit far from the usual ones" \
	"$(rtuctl discover line1 --bauds 9600,38400 --units 1,30 2>&1)" '^unit = 30'
like "and gives a bus its settings back" "$(rtuctl status line1)" '19200 8E1'
like "a terminal gets a bar and the time left" \
	"$(script -qec 'rtuctl discover line1 --units 1-4' /dev/null </dev/null)" \
	'\[#+ +\] 19200 8E1, unit 3, 0 found, [0-9.]+ ms left'
rtuctl bus del line1
timeout 2 rtuctl discover /dev/ttyVL0 2>said
like "an interrupted search frees the port" "$(cat said) $(rtuctl status)" 'interrupted.*no buses'

vline reset
vline slave 1
rtuctl bus add line1 /dev/ttyVL0 --timeout 2s
like "diag says what a plain device lacks" "$(rtuctl diag line1 1)" 'keeps no diagnostic counters'
refuses "diag fails for a unit that is not there" 1 'unit 9 did not answer' rtuctl diag line1 9

apply '[bus back]' 'port = /dev/ttyVL1' 'role = slave' \
	'[slave us]' 'bus = back' 'unit = 30' 'read = holding:0 1'
rtuctl read line1 30 holding:5 2>/dev/null
rtuctl read line1 30 holding:6 2>/dev/null
like "diag shows a slave's own counters" "$(rtuctl diag line1 30 --clear)" '^exceptions +2 '
like "and can clear them" "$(rtuctl diag line1 30 --json)" '"exceptions":0,'
rtuctl bus del back

vline reset
peer pymodbus /dev/ttyVL1 10 >/dev/null || bail "no pymodbus"
like "diag identifies pymodbus" "$(rtuctl diag line1 10)" '^vendor.* pymodbus$'
like "so does discover" "$(rtuctl discover line1 --units 10 --timeout 2s 2>&1)" '^; vendor.*: pymodbus$'

finish
