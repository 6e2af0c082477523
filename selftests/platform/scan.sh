# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# What the guests' tests share: the bus line1, and its slave "meter" at unit 10.

# shellcheck source=selftests/lib/tap.sh
. "$RTU_TOP/selftests/lib/tap.sh"

# configure [KEY=VALUE...]: writes plant.ini, with these keys for the bus
configure() {
	printf '%s\n' '[bus line1]' "$@" \
		'[slave meter]' 'bus = line1' 'unit = 10' 'read = holding:107 3' >plant.ini
}

# scan [KEY=VALUE...]
scan() {
	configure "$@"
	rtuctl apply plant.ini >/dev/null || bail "cannot apply: $*"
}

# meter_is online|offline
meter_is() {
	rtuctl status line1 | grep -Ew "10 .* $1"
}

# image [DEVICE]: the inputs, as the kernel holds them, in hex
# shellcheck disable=SC2120 # the argument is optional
image() {
	od -An -tx1 -N6 "${1:-/dev/rtu0}" | tr -d ' '
}

# A fresh virtual line with the meter on it, and no bus.
start_over() {
	rtuctl bus del line1 >/dev/null 2>&1
	vline reset
	vline slave 10
	vline put 10 holding:107 0x022b 0x0106 0x2a64
}
