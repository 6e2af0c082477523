#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount 6.1 6.12
#
# Ports that cannot do what is asked, and ports on a line that is in use.
# shellcheck source=selftests/platform/scan.sh
. "$RTU_TOP/selftests/platform/scan.sh"

add() {
	rtuctl bus add line1 "$@"
}

start_over
vline port 0 ignore_parity
refuses "a driver that ignores parity is found out" 1 '8E1.*ignored' add /dev/ttyVL0
check "the refusal leaves no bus" [ ! -e /dev/rtu0 ]
check "and leaves the port usable" add /dev/ttyVL0 --format 8N2

start_over
vline port 0 only_baud=9600
refuses "a driver that ignores the rate is found out" 1 '9600' add /dev/ttyVL0 --baud 28800
scan port=/dev/ttyVL0 baud=9600
configure port=/dev/ttyVL0 baud=28800
refuses "so it is when a running bus is given a new rate" 1 '9600' rtuctl apply plant.ini
vline put 10 holding:107 1 2 3
check "and the scan goes on at the old one" wait_until prints 000100020003 image

start_over
vline port 0 no_rs485
refuses "a driver without RS-485 mode gets the other ways named" 1 'RS-485 mode.*rts.*gpio' \
	add /dev/ttyVL0 --direction rs485

refuses "the console is refused as such" 1 'console' add /dev/ttyS0

mkfifo never
cat /dev/ttyVL0 never >/dev/null &
holder=$!
wait_until prints 1 vline total open
refuses "a port that a program has open is refused, and the program named" 1 "cat.*$holder|$holder.*cat" \
	add /dev/ttyVL0
kill $holder
wait $holder 2>/dev/null
add /dev/ttyVL0 >/dev/null
refuses "a port that a bus has is refused, and the bus named" 1 'line1' \
	rtuctl bus add line2 /dev/ttyVL0
refuses "another program cannot change its rate" 1 'busy' stty -F /dev/ttyVL0 1200

configure port=/dev/ttyVL0
echo 'baud = 9600' >>plant.ini
refuses "a slave with a rate of its own is refused, with the reason" 1 'plant.ini:7.*(same|one|share)' \
	rtuctl check plant.ini

# A tty as Linux first offers it, with echo, on a line that another master keeps full.
live_line() {
	start_over
	stty -F /dev/ttyVL0 sane
	vline wire baud=9600 format=8N1
	vline port 0 direction="$1"
	vline master '0A 03 0000 007D' 100000
}

live_line auto
timeout 0.3 cat /dev/ttyVL0 >/dev/null
check "a plain open of a tty on a live line transmits" [ "$(vline total bytes)" -gt 1 ]

# The echo needs a worker, which cannot run in the window after open() unless rtuctl sleeps.
for role in master slave monitor; do
	for way in none rs485 rts; do
		live_line "$(echo $way | sed s/none/auto/)"
		chrt -f 50 rtuctl bus add line1 /dev/ttyVL0 --baud 9600 --format 8N1 --role $role \
			--direction $way >/dev/null || bail "cannot add a $role"
		sleep 0.1
		rtuctl bus del line1 >/dev/null
		like "a $role with direction $way joins and leaves without a byte, or RTS left on" \
			"sent $(vline total bytes), lost $(vline total lost)" '^sent 0, lost [0-2]$'
	done
done

live_line auto
add /dev/ttyVL0 --baud 9600 --format 8N1 >/dev/null
check "at ordinary priority that window is shorter than a character" [ "$(vline total bytes)" -le 1 ]
finish
