#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# runs: host manual timeout=3000
#
# The manual's recipe for a kernel tree, on the smallest Linux 6.12 that can hold the driver.
# shellcheck source=selftests/lib/tap.sh
. "$RTU_TOP/selftests/lib/tap.sh"

mkdir linux checkout
tar -xf "$("$RTU_TOP/scripts/kernel" source)/linux.tar.xz" --strip-components=1 -C linux ||
	bail "no kernel source"
cp -r "$RTU_TOP"/{kernel,uapi} checkout/
sed -n '/^In a kernel tree/,/^Then/s/^    //p' "$RTU_TOP/Documentation/installing.rst" >recipe
check "the manual's commands work" env -C checkout sh -e ../recipe
cd linux || exit

# build OPTION... : of scripts/config
build() {
	scripts/config "$@" && make -s olddefconfig && make -s -j"$(nproc)" KCFLAGS=-Werror all
}

make -s tinyconfig >/dev/null 2>&1 || bail "cannot configure the kernel"
# The driver needs no INET, but this kernel does not link with NET alone.
check "it builds as a module, without serdev, GPIOs, LEDs or tracing" \
	build -e MODULES -e TTY -e NET -e INET -m MODBUS_RTU
check "the module is there" test -s drivers/tty/modbus_rtu/modbus_rtu.ko
check "it builds in, with the first three" \
	build -e SERIAL_DEV_BUS -e GPIOLIB -e NEW_LEDS -e LEDS_CLASS -e LEDS_TRIGGERS -e MODBUS_RTU
for symbol in mbrtu_ldisc_init mbrtu_serdev_init mbrtu_leds_show; do
	check "the kernel has $symbol" grep -w $symbol System.map
done
finish
