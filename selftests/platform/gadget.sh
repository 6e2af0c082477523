#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: smp 6.12
#
# A USB gadget's tty, whose driver never marks its port as initialised, and the
# host's end of the same cable. libmodbus is the slave on the other end.
# shellcheck source=selftests/platform/scan.sh
. "$RTU_TOP/selftests/platform/scan.sh"

# On a board, these names may belong to real devices.
if [ -e /dev/ttyACM0 ] || [ -n "$(ls /sys/class/udc 2>/dev/null)" ] ||
	! modprobe -qa dummy_hcd cdc_acm g_serial; then
	skip "a USB gadget" "needs dummy_hcd, cdc_acm and g_serial, and no real device of theirs"
	finish
fi
wait_until test -c /dev/ttyACM0 || bail "the gadget did not connect"

# Its driver has no other settings.
scan port=/dev/ttyGS0 baud=9600 format=8N1 timeout=1s
peer libmodbus /dev/ttyACM0 10 || bail "no slave"
peer put 10 holding:107 1 2 3
check "the scan on a gadget's tty reads the slave" wait_until prints 000100020003 image
finish
