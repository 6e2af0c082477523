#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# runs: host timeout=2400
#
# Cross-builds everything for 32-bit ARM, and boots vexpress-a9 with the overlay.
# arm-guest has the checks.
set -o pipefail
# shellcheck source=selftests/platform/host.sh
. "$RTU_TOP/selftests/platform/host.sh"

kernel=$("$RTU_TOP/scripts/cross" kernel armhf) || give_up "no ARM kernel"
sysroot=$("$RTU_TOP/scripts/cross" sysroot armhf) || give_up "no ARM libraries"
cross armhf KDIR="$kernel/build" all overlays install DESTDIR="$PWD/root" PREFIX=/usr
built=$RTU_BUILD/armhf

# add_libraries FILE: copies what it needs from the sysroot
add_libraries() {
	local name

	for name in $(readelf -d "$1" | sed -n 's/.*(NEEDED).*\[\(.*\)\]/\1/p'); do
		[[ ! -e root/lib/$name && ! -e root/usr/lib/$name ]] || continue
		cp -L "$(find "$sysroot"/{lib,usr/lib} -name "$name" -print -quit)" root/lib/ ||
			give_up "the sysroot lacks $name"
		add_libraries "root/lib/$name"
	done
}

mkdir -p root/{bin,dev,lib,proc,sys,tmp}
for file in root/usr/bin/{rtuctl,rtud} root/usr/lib/librtu.so.1; do
	add_libraries "$file"
done
cp "$sysroot/bin/busybox" root/bin/
cp "$here/arm-guest" root/init
cp -r "$kernel/modules" root/
install -D -t root/top/selftests/lib "$RTU_TOP/selftests/lib/tap.sh"
install -D -t root/top/selftests/platform "$here/scan.sh"
objcopy=arm-linux-gnueabihf-objcopy
$objcopy -g "$built/kmod/linux-headers-$(cat "$kernel/release")-arm/kernel/modbus_rtu.ko" \
	root/modbus_rtu.ko || give_up "no module was built"
(cd root && find . | cpio -o -H newc --quiet) >initramfs

# Beside the overlay that we ship: RS-485 mode for its UART, a format that serdev
# cannot set, and a GPIO for the direction, taken from the board's LEDs.
board=$kernel/dtbs/vexpress-v2p-ca9.dtb
iofpga=$(dirname "$(fdtget "$board" /aliases serial0)")
dtc -q -o more.dtbo - <<END || give_up "dtc failed"
/dts-v1/;
/plugin/;
/ {
	fragment@0 {
		target-path = "serial2";
		__overlay__ {
			modbus { compatible = "modbus,rtu"; label = "bad"; modbus,format = "8N2"; };
		};
	};
	fragment@1 {
		target-path = "serial3";
		__overlay__ {
			modbus {
				compatible = "modbus,rtu";
				current-speed = <9600>;
				modbus,format = "8O1";
				direction-gpios = <$(fdtget "$board" "$iofpga/sysreg@0/gpio@8" phandle) 7 0>;
				modbus,direction-delay-us = <100 200>;
			};
		};
	};
	fragment@2 {
		target-path = "serial1";
		__overlay__ { linux,rs485-enabled-at-boot-time; };
	};
};
END
fdtoverlay -i "$board" -o board.dtb "$built/dts/modbus-rtu-vexpress-a9.dtbo" more.dtbo ||
	give_up "the overlays do not fit the board"
fdtput -r board.dtb "$(dirname "$iofpga")/leds" || give_up "the board has no LEDs"

host_slave line1 10 555 262 10852
host_slave line3 20
timeout 900 qemu-system-arm -M vexpress-a9 -m 256 -nodefaults -display none -no-reboot \
	-audiodev none,id=quiet -global pl041.audiodev=quiet -nic none \
	-kernel "$kernel/vmlinuz" -dtb board.dtb -initrd initramfs \
	-append "console=ttyAMA0 loglevel=1 panic=-1 oops=panic cryptomgr.notests" \
	-serial stdio -chardev serial,id=line1,path=line1 -serial chardev:line1 -serial file:line2 \
	-chardev serial,id=line3,path=line3 -serial chardev:line3 </dev/null | tr -d '\r'
