#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount 6.1 6.12
#
# rtud follows a port that comes and goes behind a link, such as udev makes.
# drivers.sh does the same with udev and a USB adapter.
# shellcheck source=selftests/platform/scan.sh
. "$RTU_TOP/selftests/platform/scan.sh"

# plug PORT
plug() {
	vline port "$1" unplugged=0 direction=rs485
	mkdir -p /dev/serial/by-id
	ln -s "../../ttyVL$1" /dev/serial/by-id/adapter
}

unplug() {
	vline port "$1" unplugged
	rm -r /dev/serial
}

start_over
vline port 0 unplugged
vline port 1 unplugged
configure port=/dev/serial/by-id/adapter direction=rs485 timeout=50ms
echo 'write = holding:200 1' >>plant.ini
rtud -c plant.ini 2>log &
rtud=$!

check "rtud makes the bus although its port is missing" wait_until meter_is offline
check "and says which port it waits for" wait_until grep by-id/adapter log
plug 0
check "the scan starts when the port appears" wait_until prints 022b01062a64 image
rtuctl write line1 10 holding:200 7 >/dev/null

holder line1 >seen &
last_seen() {
	tail -n1 seen
}
wait_until prints "022b01062a64" last_seen

unplug 0
check "a program that holds the bus sees the slave go offline" wait_until prints offline last_seen
refuses "a request meanwhile fails, and names the cause" 1 'port' rtuctl read line1 10 holding:0 1
vline put 10 holding:107 1 2 3
plug 1
check "it sees data again when the port is back under another number" \
	wait_until prints 000100020003 last_seen
is "RS-485 mode is set on the new port" "$(vline total cut 1) $(vline total lost 1)" "0 0"
is "the replug repeats no write" "$(vline writes 10)" 1

for value in 4 5 6 7 8; do
	unplug 1
	vline put 10 holding:109 $value
	plug 1
done
check "a loose connector ends in a running scan" wait_until prints 000100020008 last_seen

kill $rtud
wait $rtud
unplug 1
vline put 10 holding:109 9
plug 0
rtud -c plant.ini 2>>log &
check "a new rtud attaches a port that came back while none ran" \
	wait_until prints 000100020009 last_seen
note "$(cat log)"
finish
