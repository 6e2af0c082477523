#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount 6.1 6.12
#
# A bus through a system sleep, which the virtual line holds up and then refuses.
# shellcheck source=selftests/lib/tap.sh
. "$RTU_TOP/selftests/lib/tap.sh"

if ! grep -qw freeze /sys/power/state; then
	skip "a bus is silent while the machine sleeps" "this kernel cannot sleep"
	finish
fi

vline slave 10
cat >plant.ini <<-END
	[bus line1]
	port = /dev/ttyVL0
	watchdog = 500s
	watchdog-action = safe
	[slave drive]
	bus = line1
	unit = 10
	read = holding:0 1 every 100ms
	write = holding:5 1 safe 99
END
rtuctl apply plant.ini >/dev/null || bail "cannot apply"
rtuctl write line1 10 holding:5 7 || bail "cannot write"

# Devices are suspended one by one, the latest first, so none of the machine's own is.
async=$(cat /sys/power/pm_async)
echo 0 >/sys/power/pm_async
echo 20000 >/sys/module/vline/parameters/refuse_sleep_ms
before=$(vline total frames)
{ echo freeze >/sys/power/state; } 2>/dev/null
after=$(vline total frames)
echo 0 >/sys/module/vline/parameters/refuse_sleep_ms
echo "$async" >/sys/power/pm_async

check "a bus is silent while the machine sleeps" test $((after - before)) -lt 100
check "the watchdog fires on waking, though its clock stood still" \
	wait_until prints 99 vline get 10 holding:5 1
vline put 10 holding:0 0x1234
check "the scan goes on" wait_until prints " 12 34" od -An -tx1 -N2 /dev/rtu0
rtuctl bus del line1
finish
