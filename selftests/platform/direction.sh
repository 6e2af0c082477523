#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount 6.1 6.12 6.12-rt
#
# The virtual line cuts a byte that is sent without driver enable, and loses one
# that arrives with it. Its slave answers at exactly t3.5.
# shellcheck source=selftests/platform/scan.sh
. "$RTU_TOP/selftests/platform/scan.sh"

at_least() {
	[ "$(vline total "$2")" -ge "$1" ]
}

# Lets 20 frames pass, and prints what went wrong with them.
harm() {
	wait_until at_least 20 frames
	for total in cut lost early collisions; do
		[ "$(vline total $total)" = 0 ] || printf '%s ' $total
	done
}

# wired 'PORT SETTINGS' KEY=VALUE...
wired() {
	start_over
	# shellcheck disable=SC2086 # a list of settings
	vline port 0 $1
	shift
	case $* in
	*baud=*) scan port=/dev/ttyVL0 "$@" ;;
	*) scan port=/dev/ttyVL0 baud=115200 timeout=20ms "$@" ;;
	esac
}

# clean NAME 'PORT SETTINGS' KEY=VALUE...
clean() {
	name=$1
	shift
	wired "$@"
	is "$name: no byte is cut or lost" "$(harm)$(image)" 022b01062a64
}

silence_us() {
	vline frames | awk '$3 == 0 { us = $4 } END { print us }'
}

rts='direction=rts'
gpio='direction=gpio'
# For the cases in which a worker switches. The debug kernel's cannot do that within 1750 us.
pace=
[ "${RTU_TIMED-}" ] || pace='baud=4800'

wired $rts
like "without direction control, a transceiver on RTS sends nothing whole" "$(harm)" cut

clean "RS-485 mode" direction=rs485 direction=rs485
clean "RS-485 mode, inverted" "direction=rs485 active_low" direction=rs485 direction-invert=yes
clean "RS-485 mode with the polarity that the port has" "direction=rs485 active_low" direction=rs485
clean "RS-485 mode with the driver's delay" direction=rs485 direction=rs485 direction-invert=no \
	delay-before=2ms
check "the driver was given that delay" [ "$(silence_us)" -ge 3750 ]
vline port 0 unplugged # so that the port forgets its mode

clean "RTS" $rts $rts ${pace:+"$pace"}
clean "RTS at 1200 baud" $rts $rts baud=1200
timed clean "RTS at 921600 baud" $rts $rts baud=921600
clean "RTS with a FIFO" "$rts delivery=fifo" $rts ${pace:+"$pace"}
clean "RTS with a receiver that stays on" "$rts echo" $rts ${pace:+"$pace"}
clean "RTS with a port that takes single bytes" "$rts write_limit=1" $rts ${pace:+"$pace"}
clean "RTS, inverted" "$rts active_low" $rts direction-invert=yes ${pace:+"$pace"}

clean "a GPIO" $gpio $gpio gpio=vline:0
clean "a GPIO at 921600 baud" $gpio $gpio gpio=vline:0 baud=921600
clean "a GPIO that sleeps" $gpio $gpio gpio=vline-sleeping:0 ${pace:+"$pace"}
clean "a GPIO, inverted" "$gpio active_low" $gpio gpio=vline:0 direction-invert=yes

clean "a delay before the frame" $gpio $gpio gpio=vline:0 delay-before=700us
check "that delay is kept" [ "$(silence_us)" -ge 2450 ]
clean "a delay after the frame, within t3.5" $gpio $gpio gpio=vline:0 delay-after=1ms
wired $gpio $gpio gpio=vline:0 delay-after=2ms
like "a delay after the frame is kept, even where it loses the reply" "$(harm)" lost

wired "$gpio tx_delay_us=90" $gpio gpio=vline:0
timed like "a port that starts late has its last byte cut" "$(harm)" cut
clean "a port that starts late, with a margin" "$gpio tx_delay_us=90" $gpio gpio=vline:0 margin=90us
# The margin covers only the character in the shift register; the port tells of the rest.
clean "a port that starts five characters late" "$gpio tx_delay_us=500" $gpio gpio=vline:0 margin=100us

for way in "$rts" "$gpio gpio=vline:0"; do
	# At 300 baud the request takes 290 ms.
	# shellcheck disable=SC2086 # a list of keys
	wired "${way%% *}" $way baud=300
	wait_until prints 1 vline total enabled
	rtuctl bus del line1
	is "${way%% *}: deleting the bus in mid-frame releases the line" "$(vline total enabled)" 0
done

wired $gpio $gpio gpio=vline:0
refuses "a GPIO that another bus holds is refused" 1 'GPIO|gpio' \
	rtuctl bus add line2 /dev/ttyVL1 --direction gpio --gpio vline:0
refuses "a GPIO that does not exist is refused" 1 'GPIO|gpio' \
	rtuctl bus add line2 /dev/ttyVL1 --direction gpio --gpio nowhere:3
check "neither refusal harms the port" rtuctl bus add line2 /dev/ttyVL1
finish
