#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount 6.1 6.12
#
# rtuctl apply, status, events and the controls, on a running scan.
# shellcheck source=selftests/cli/common.sh
. "$RTU_TOP/selftests/cli/common.sh"

BUS="[bus line1]
port = /dev/ttyVL0
timeout = 50ms"
METER="[slave meter]
bus = line1
unit = 10
read = holding:0 2 every 200ms
write = holding:100 2"

applied() {
	plant "$@"
	rtuctl apply plant.ini 2>&1 | xargs
}

fingerprint() {
	rtuctl status --json | jq -c '[.buses[] | [.name, .port, .generation, .settings, .list_length]]'
}

# harmless NAME REGEX LINE...: such a file is refused, and changes nothing
harmless() {
	name=$1 regex=$2
	shift 2
	plant "$@"
	refuses "$name is refused" 1 "$regex" rtuctl apply plant.ini
	is "and changes nothing" "$(fingerprint)" "$before"
}

vline slave 10-12
is "apply makes a bus" "$(applied "$BUS" "$METER")" "line1: added"
soon "whose scan goes on after rtuctl" prints "10000 10001" values line1 10 holding:0 2 --image
is "the same file again changes nothing" "$(applied "$BUS" "$METER")" "line1: unchanged"
like "status shows the slave by its name" "$(rtuctl status -c plant.ini)" '^  10 meter +online'
like "and each entry" "$(rtuctl status line1 --entries)" 'holding:100 +2 +on-change +empty'
like "and every counter" "$(rtuctl status line1 --counters)" 'crc_errors +0 '
is "JSON has states, reply times and ages" \
	"$(status '[.slaves[0] | .state, .last_error, .reply_min_us > 0, .counters.replies > 0] +
		[.entries[] | .state, .age_ms != null] | join(" ")')" \
	"online  true true good true empty false"

refuses "part of an output that has no value yet is not sent" 1 'write all of it' \
	rtuctl write line1 10 holding:101 5
refuses "nor is a range that the scan writes only in part" 1 'part of this range' \
	rtuctl write line1 10 holding:99 1 2 3
is "so nothing was written" "$(vline writes 10)" 0
rtuctl write line1 10 holding:100 7 8 && rtuctl write line1 10 holding:101.0 on
is "a write goes through the image, and is waited for" \
	"$(vline get 10 holding:100 2), $(rtuctl image read line1 --output)" "7 9, 00 07 00 09"
like "image show has the values" "$(rtuctl image show line1)" 'output +0 +10 +holding:100 +good +7 9'
vline slave 10 exception=3
refuses "the device's refusal of it is reported" 1 'exception 3' rtuctl write line1 10 holding:100 1 1
vline slave 10 exception=0

before=$(fingerprint)
harmless "a file with a mistake" 'plant.ini:9: read' "$BUS" "$METER" "read = holding:x"
harmless "a second bus on a missing port" 'plant.ini:11: .*/dev/ttyNone does not exist' \
	"$BUS" "$METER" "read = coil:0" "[bus line2]" "port = /dev/ttyNone"
harmless "a bus without a port that does not exist" 'plant.ini:1: .*no such bus' "[bus line2]"
vline port 2 only_baud=9600
harmless "a second bus whose driver ignores the rate" 'line2: .*(19200|9600)' \
	"$BUS" "$METER" "read = coil:0" "[bus line3]" "port = /dev/ttyVL3" \
	"[bus line2]" "port = /dev/ttyVL2"
plant "[bus line1]" "port = /dev/ttyVL2" "$METER"
refuses "a move to such a port is refused" 1 '19200|9600' rtuctl apply plant.ini
is "and the bus is back on its old one" "$(fingerprint)" "$before"
vline port 2 only_baud=0

rtuctl bus add other /dev/ttyVL3 --role monitor
is "a changed file changes the bus" "$(applied "$BUS" "$METER" "read = coil:0 3 every 1s")" \
	"line1: changed"
check "and leaves other buses alone" rtuctl status other
is "an output outlives that" "$(rtuctl image read line1 --output)" "00 01 00 01"
is "two buses can swap ports" \
	"$(applied "[bus other]" "port = /dev/ttyVL0" "role = monitor" \
		"[bus line1]" "port = /dev/ttyVL3" "timeout = 50ms" "$METER") $(status .port)" \
	"other: changed line1: changed /dev/ttyVL3"
rtuctl bus del other
apply "[bus line1]" "retries = 1" "$METER"
is "without a port, keys left out keep their value" \
	"$(status '"\(.port) \(.settings.timeout) \(.settings.retries)"')" "/dev/ttyVL3 50ms 1"
apply "[bus line1]" "port = /dev/ttyVL0" "$METER"
is "with one, they have their default" "$(status '"\(.settings.timeout) \(.settings.retries)"')" \
	"500ms 2"

EVERY_KEY="$BUS
baud = 28800
format = 8O1
retries = 4
framing = strict
echo = no
exact-t35 = yes
frame-delay = 2ms
interval = 30ms
turnaround = 7ms
guard = 9ms
margin = 100us
update = scan
watchdog = 1min
watchdog-action = hold
direction = rts
direction-invert = yes
delay-before = 20us
delay-after = 30us"
apply "$EVERY_KEY"
rtuctl bus show line1 >shown.ini
is "every key of a bus reaches the kernel" "$(grep -vxFf shown.ini plant.ini)" ""
is "what bus show prints is a file that matches" "$(rtuctl apply shown.ini)" "line1: unchanged"
rtuctl bus del line1

vline slave 11 only_multiple
KEYS="[slave drive]
bus = line1
unit = 11
timeout = 30ms
retries = 0
pause = 5ms
max-read = 4
write-multiple = yes
resend = yes
on-failure = zero
identity = holding:0 11000 every 300ms
read = holding:1 6 every 300ms
read = input:0 every 300ms hold
write = holding:20 safe 5"
apply "$BUS" "watchdog = 1h" "watchdog-action = safe" "$KEYS" 2>/dev/null
is "a slave with every key is read back as it was loaded" "$(rtuctl apply plant.ini 2>/dev/null)" \
	"line1: unchanged"
check "write-multiple holds for a one-off write" rtuctl write line1 11 holding:30 1
rtuctl stop line1
rtuctl read line1 11 holding:40 6 >/dev/null
like "and max-read for a one-off read" "$(vline frames 0)" '^0B 03 00 2C 00 02'
rtuctl start line1
rtuctl write line1 11 holding:20 42

rtuctl events line1 --json >events.txt &
sleep 1
vline slave 11 dead
soon "a dead slave is an event" says '"event":"slave".*"unit":11,"state":"offline"' cat events.txt
is "its inputs are zeroed or held, as set" "$(rtuctl image read line1 10)" "00 00 2C EC"
refuses "and are not given as values" 1 'stale: no reply' rtuctl read line1 11 input:0 --image
like "status has its last error" "$(rtuctl status line1)" '11 +offline .* timeout$'
refuses "its own timeout and retries apply" 1 'in 30 ms \(1 try\)' rtuctl read line1 11 input:0
vline put 11 holding:20 0
vline slave 11 dead=0
soon "resend writes its output again when it is back" prints 42 vline get 11 holding:20
rtuctl clear line1
is "clear forgets errors and counters" "$(status '"\(.slaves[0].last_error) \(.counters.timeouts)"')" \
	"null 0"
rtuctl bus set line1 --watchdog 200ms
rtuctl write line1 11 holding:20 43
soon "the watchdog writes the safe value" prints 5 vline get 11 holding:20
like "and status says that it fired" "$(rtuctl status line1)" 'watchdog fired'
vline put 11 holding:0 1
soon "a wrong identity shows" says 'wrong identity' rtuctl status line1
refuses "and holds back writes" 1 'identity' rtuctl write line1 11 holding:30 2
vline put 11 holding:0 11000

apply "$BUS" "$METER"
rtuctl writes line1 off
refuses "writes off holds back one-off writes" 1 'writes are disabled' \
	rtuctl write line1 12 holding:0 1
rtuctl reads line1 off
rtuctl stop line1
like "status names the controls" "$(rtuctl status line1)" 'stopped, reads off, writes off'
count=$(vline requests 10)
sleep 1
is "a stopped scan is silent" "$(vline requests 10)" "$count"
rtuctl start line1 && rtuctl reads line1 on && rtuctl writes line1 on && rtuctl restart line1
soon "and starts again" prints 10000 values line1 10 holding:0 --image
rtuctl bus set line1 --timeout none
rtuctl read line1 99 holding:0 2>skipped.txt &
wait_until says '^63 03' sent 0
rtuctl skip line1
soon "skip ends a wait without a timeout" says 'skipped' cat skipped.txt
rtuctl bus del line1
soon "a deleted bus is an event" says '"event":"bus-deleted"' cat events.txt

example plant /dev/ttyVL0
follow line1 10 input:0 >followed.txt &
wait_until says 10500 cat followed.txt
vline put 10 input:0 7
wait_until says '^7' cat followed.txt
vline slave 10 dead
soon "examples/follow.c follows a register of examples/plant.ini" \
	says '10500 7 unknown$' xargs -a followed.txt

printf 'name,address,scale,unit,access,max\nsetpoint,holding:5,0.1,%%,rw,100\n' >drive.csv
apply "$BUS" "[slave drive]" "bus = line1" "unit = 12" "points = drive.csv" "period = 1s"
vline put 12 holding:5 500
export RTU_CONFIG=plant.ini
is "examples/nudge.c changes a point" "$(nudge drive.setpoint -2.5) $(vline get 12 holding:5)" \
	"50.0 -> 47.5 % 475"
refuses "within its limits" 1 '100' nudge drive.setpoint 60
finish
