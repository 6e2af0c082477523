#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount 6.1 6.12
#
# A missing module, bus, port or permission gets a message that says what to do.
# shellcheck source=selftests/cli/common.sh
. "$RTU_TOP/selftests/cli/common.sh"

# The checkout may be in a folder that is closed to others.
chmod 755 .
mkdir bin lib
cp "$RTU_BUILD/bin/rtuctl" bin
cp "$RTU_BUILD/lib/librtu.so.1" lib
nobody() {
	as_nobody env LD_LIBRARY_PATH=lib bin/rtuctl "$@"
}

add() {
	rtuctl bus add line1 "$@"
}

vline slave 10
refuses "a missing port" 1 '/dev/ttyNone does not exist; check' add /dev/ttyNone
refuses "a device that is no tty" 1 'not a serial port' add /dev/null
refuses "a plain file" 1 'not a serial port' add bin/rtuctl
refuses "the console" 1 'system console; take it out of console=' add /dev/console
sleep 100 3</dev/ttyVL0 &
wait_until test /proc/$!/fd/3 -ef /dev/ttyVL0
refuses "a port that a program has open" 1 "in use by [a-z.]+ \(pid $!\); stop that" add /dev/ttyVL0
check "is taken by force" add /dev/ttyVL0 --force
kill $!
refuses "a port that a bus has" 1 'in use by bus line1; free it' rtuctl bus add line2 /dev/ttyVL0
refuses "a name that is taken" 1 'line1: there is a bus of this name' add /dev/ttyVL1
for call in "status nope" "read nope 1 holding:0" "bus del nope" "stop nope" "image show nope"; do
	# shellcheck disable=SC2086 # a command line
	refuses "a missing bus: $call" 1 'nope: there is no such bus; rtuctl status' rtuctl $call
done

plant "[bus line1]" "retries = 5"
check "anyone may check a file" nobody check plant.ini
check "and see the status" nobody status
refuses "but not apply" 1 'run this as root' nobody apply plant.ini
refuses "nor delete" 1 'run this as root' nobody bus del line1
refuses "nor open a port" 1 'run this as root' nobody bus add line2 /dev/ttyVL1
chmod 666 /dev/ttyVL1
refuses "nor attach one that anyone can open" 1 'run this as root' nobody bus add line2 /dev/ttyVL1
check "which leaves that port as it was" rtuctl bus add line2 /dev/ttyVL1 --role monitor
refuses "data needs the device" 1 'no permission to read /dev/rtu0; join the group rtu' \
	nobody read line1 10 holding:0
chmod 644 /dev/rtu0
is "whoever may read it can read" "$(nobody read line1 10 holding:0)" "holding:0 10000"
refuses "but not write" 1 'no permission to write' nobody write line1 10 holding:0 1
refuses "nor send a raw write" 1 'reading only' nobody raw line1 10 06 0000 0001
is "a bus can be named by its device" "$(values /dev/rtu0 10 holding:1)" 10001

rtuctl bus set line1 --port /dev/ttyVL2 --baud 9600
is "bus set moves a bus" "$(status '"\(.port) \(.settings.baud)"')" "/dev/ttyVL2 9600"
refuses "a move to a missing port" 1 'does not exist' rtuctl bus set line1 --port /dev/ttyNone
is "leaves it where it was" "$(status .port)" /dev/ttyVL2
is "completion knows the buses" "$(rtuctl --complete status li | xargs)" "line1 line2"
rtuctl bus del line1 && rtuctl bus del line2
check "a port is a plain tty again after bus del" stty -F /dev/ttyVL2 1200
like "status says when there are no buses" "$(rtuctl status)" 'no buses'

rmmod modbus_rtu || bail "cannot unload the module"
echo /bin/false >/proc/sys/kernel/modprobe
for call in "rtuctl status" "rtuctl read line1 1 holding:0" "rtuctl apply plant.ini" \
	"rtuctl bus add line1 /dev/ttyVL0" "rtud -c plant.ini"; do
	# shellcheck disable=SC2086 # a command line
	refuses "no module: $call" 1 'not loaded; run modprobe modbus_rtu' $call
done
finish
