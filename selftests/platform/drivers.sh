#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# runs: host 6.12 timeout=1200
#
# Linux's own 8250 and ftdi_sio drivers on QEMU's devices, with libmodbus on the
# host. drivers-guest has the checks. KERNEL=6.1 picks another kernel.
# shellcheck source=selftests/platform/host.sh
. "$RTU_TOP/selftests/platform/host.sh"

host_slave uart 10 555 262 10852
host_slave adapter-line 10 1 2 3
host_slave other-line 10 9 9 9

devices="-chardev serial,id=uart,path=uart -serial chardev:uart -device qemu-xhci"
for name in adapter other; do
	devices+=" -chardev socket,id=$name,path=$name,server=on,wait=off"
	devices+=" -device usb-serial,chardev=$name,serial=$name"
	"$here/cable" $name $name-line &
	peers+=($!)
done

"$RTU_TOP/selftests/qemu/run" -k "${KERNEL:-6.12}" --smp --timeout 900 --share . \
	--qemu="$devices" -- "$here/drivers-guest"
