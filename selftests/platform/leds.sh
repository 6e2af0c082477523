#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount 6.1 6.12
#
# The triggers, seen on an LED of the guest's keyboard.
# shellcheck source=selftests/platform/scan.sh
. "$RTU_TOP/selftests/platform/scan.sh"

set -- /sys/class/leds/*::capslock
led=$1
[ -e "$led" ] || { skip "the triggers drive an LED" "there is no keyboard"; finish; }

# Prints which of the triggers light the LED within a few blinks.
lit() {
	for trigger in tx rx ok fault; do
		echo rtu0-$trigger >"$led/trigger"
		for _ in 1 2 3 4 5 6 7 8 9 10 11 12; do
			read -r brightness <"$led/brightness"
			[ "$brightness" = 0 ] || { printf '%s ' $trigger; break; }
			sleep 0.017
		done
	done
}

shows() {
	check "$1" wait_until prints "$2" lit
}

start_over
rtuctl bus add line1 /dev/ttyVL0 >/dev/null || bail "no bus"
is "a bus has four triggers" "$(grep -o 'rtu0-[a-z]*' "$led/trigger" | sort | xargs)" \
	"rtu0-fault rtu0-ok rtu0-rx rtu0-tx"

scan port=/dev/ttyVL0 timeout=20ms
shows "a good scan lights transmit, receive and OK" "tx rx ok "
vline slave 10 dead
wait_until meter_is offline
like "a dead slave lights the fault, and neither OK nor receive" "$(lit)" '^(tx )?fault $'
vline slave 10 dead=0
shows "its return puts the fault out" "tx rx ok "
vline port 0 unplugged
shows "a missing port lights the fault alone" "fault "

rtuctl bus del line1 >/dev/null
is "the triggers go with the bus, and leave the LED dark" \
	"$(grep -c rtu0 "$led/trigger") $(cat "$led/brightness")" "0 0"
finish
