#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount 6.1 6.12
# shellcheck source=selftests/cli/common.sh
. "$RTU_TOP/selftests/cli/common.sh"

# logs NAME REGEX: rtud says so soon, and the log is then emptied
logs() {
	soon "$1" says "$2" cat log
	: >log
}

meter() {
	plant "[bus line1]" "port = by-id" "timeout = 50ms" "[slave meter]" "bus = line1" \
		"unit = 10" "read = holding:0 every 200ms" "$@"
}

vline slave 10
meter
rtud -c plant.ini 2>>log &
rtud=$!
logs "it waits for a missing port" 'waiting: line1: by-id does not exist'
is "with the bus already set up" "$(status '"\(.attached) \(.list_length)"')" "false 1"
ln -s /dev/ttyVL0 by-id
logs "and scans once the port is there" 'line1: unit 10 \(meter\) is online'
vline slave 10 dead
logs "a slave that goes is logged, with the cause" 'unit 10 \(meter\) is offline: no reply'
vline slave 10 dead=0
logs "and so is its return" 'unit 10 \(meter\) is online'

follow line1 10 holding:0 >followed.txt &
wait_until says 10000 cat followed.txt
vline port 0 unplugged
logs "an unplugged port is logged" 'its port is gone'
vline put 10 holding:0 5
ln -sf /dev/ttyVL2 by-id
soon "it is attached again by its stable name, and an open program sees that" \
	prints "10000 unknown 5" xargs -a followed.txt
is "under its new number" "$(status .port)" /dev/ttyVL2

meter "read = input:0 every 200ms"
kill -HUP $rtud
soon "SIGHUP applies a new file" prints 10500 values line1 10 input:0 --image
meter "read = nonsense"
kill -HUP $rtud
logs "a wrong file is logged with its line" 'plant.ini:8: read'
plant "[bus line1]" "port = /dev/ttyNone"
kill -HUP $rtud
logs "and so is a move to a missing port" 'plant.ini:2: .*ttyNone does not exist'
is "neither touches the scan" "$(status '"\(.port) \(.list_length) \(.slaves[0].state)"')" \
	"/dev/ttyVL2 2 online"

meter "[bus later]" "retries = 7"
kill -HUP $rtud
logs "it waits for a bus without a port" 'waiting: later'
rtuctl bus add later /dev/ttyVL3 --role monitor
soon "and configures it once it is made" says 'retries = 7' rtuctl bus show later

kill -KILL $rtud
vline put 10 holding:0 6
soon "the scan outlives it" prints 6 values line1 10 holding:0 --image
generation=$(status .generation)
: >log
rtud -c plant.ini 2>>log &
rtud=$!
logs "a new one finds the bus as it should be" 'line1: unchanged'
kill $rtud
wait $rtud
is "and leaves it so at SIGTERM" "$? $(status '"\(.generation) \(.attached)"')" "0 $generation true"
is "all this wrote nothing" "$(vline writes 10)" 0
finish
