#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount
#
# rtuctl watch, into a file and on a terminal; and the completion of points.
# shellcheck source=selftests/cli/common.sh
. "$RTU_TOP/selftests/cli/common.sh"

export RTU_CONFIG=plant.ini
ESC=$(printf '\033')

# on_terminal COMMAND
on_terminal() {
	TERM=xterm script -qec "stty rows ${ROWS:-24}; $1" /dev/null </dev/null
}

cat >tank.csv <<'END'
name,address,type,scale,unit,deadband
level,holding:0,u16,0.1,m,0.5
cold,holding:1,i16,,K,
label,holding:2,string4,,,
END
vline slave 1
vline put 1 holding:0 100 65535 0x3D41 0x3100
apply '[bus line1]' 'port = /dev/ttyVL0' 'timeout = 50ms' \
	'[slave tank]' 'bus = line1' 'unit = 1' 'points = tank.csv' 'period = 200ms'
wait_until rtuctl get tank

is "piped, each line is JSON" "$(rtuctl watch -n 3 -i 10ms | jq -r '"\(.name)=\(.value // .state)"' | xargs)" \
	"tank=online tank.level=10 tank.cold=-1 tank.label==A1"
rtuctl watch --csv --all -n 2 -i 10ms >log.csv
is "CSV has a header, and with --all a row each time" "$(head -n 1 log.csv) $(wc -l <log.csv)" \
	"time,name,value,unit,quality,alarm 7"
like "a negative number stays a number" "$(cat log.csv)" '^[0-9-]+T[0-9:.]+Z,tank.cold,-1,K,good,none$'
like "a device's text is no formula" "$(cat log.csv)" ",tank.label,\"'=A1\","

rtuctl watch tank.level -i 100ms >log &
watcher=$!
wait_until grep '"text":"10.0"' log
vline put 1 holding:0 104
wait_until prints '10.4 m' rtuctl get tank.level
sleep 0.3
vline put 1 holding:0 105
soon "a change of the deadband is printed" grep '"text":"10.5"' log
is "a smaller one is not" "$(grep -c '"event":"point"' log)" 2
vline slave 1 dead
soon "a slave that goes is reported" grep '"name":"tank","state":"offline"' log
like "and its point has no value" "$(cat log)" '"value":null,.*"quality":"stale"'
screen=$(on_terminal 'rtuctl watch -n 1')
like "a terminal shows the slave's health, in colour" "$screen" "^tank +line1 +1 +$ESC.*offline"
like "and unknown in place of a stale value" "$screen" '^tank.level +\? +m .*stale'
like "rows that do not fit are counted" "$(ROWS=7 on_terminal 'rtuctl watch -n 1')" '1 more rows'
is "a pipe gets no colour" "$(rtuctl get | grep -c "$ESC")" 0

rtuctl bus del line1
soon "it outlives its bus" grep 'its bus does not exist' log
vline slave 1 dead=0
vline put 1 holding:0 200
rtuctl apply >/dev/null
soon "and goes on with the next" grep '"text":"20.0"' log
kill "$watcher"
wait "$watcher"
is "it ends well when told to" $? 0

is "names complete" "$(rtuctl --complete get tank.l | xargs)" "tank.level tank.label"
is "types complete" "$(rtuctl --complete read line1 1 0 --as f | xargs)" "f32 f64"

finish
