#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# runs: host timeout=900
#
# The overlays fit the boards' real trees, and the binding tells right from wrong.
# shellcheck source=selftests/lib/tap.sh
. "$RTU_TOP/selftests/lib/tap.sh"

boards=$("$RTU_TOP/scripts/cross" kernel armhf)/dtbs || bail "no board trees"
make -s -C "$RTU_TOP" BUILD="$PWD" overlays || bail "the overlays do not compile"

mkdir bases
cp "$boards"/{bcm2836-rpi-2-b,am335x-boneblack,vexpress-v2p-ca9}.dtb bases

# Debian compiles the BeagleBone's tree without symbols, so it gets three here.
bone=bases/am335x-boneblack.dtb
gpio3=/ocp/interconnect@48000000/segment@100000/target-module@ae000/gpio@0
scm=/ocp/interconnect@44c00000/segment@200000/target-module@10000/scm@0
fdtput -p -ts $bone /__symbols__ am33xx_pinmux $scm/pinmux@800
fdtput -ts $bone /__symbols__ uart4 "$(fdtget $bone /aliases serial4)"
fdtput -ts $bone /__symbols__ gpio3 $gpio3
fdtput -tu $bone "$(fdtget $bone /aliases serial4)" phandle 1001
fdtput -tu $bone $gpio3 phandle 1002

# fits OVERLAY BOARD UART
fits() {
	local uart

	fdtoverlay -i "bases/$2.dtb" -o "board-$1.dtb" "dts/modbus-rtu-$1.dtbo"
	uart=$(fdtget "board-$1.dtb" /aliases "$3")
	is "the $1 overlay puts a bus under $3 of $2" \
		"$(fdtget "board-$1.dtb" "$uart/modbus" compatible)" modbus,rtu
}

fits raspberrypi bcm2836-rpi-2-b serial0
fits beaglebone am335x-boneblack serial4
fits vexpress-a9 vexpress-v2p-ca9 serial1

declare -A wrong=(
	[two-stop-bits]='modbus,format = "8N2";'
	[unknown-role]='modbus,role = "server";'
	[name-with-a-slash]='label = "a/b";'
	[rate-of-zero]='current-speed = <0>;'
	[both-rts-and-gpio]='modbus,rts-direction; direction-gpios = <&gpio 1 0>;'
	[polarity-without-rts]='modbus,rts-active-low;'
	[only-one-delay]='modbus,direction-delay-us = <5>;'
	[misspelt-property]='modbus,parity = "even";'
)
for name in "${!wrong[@]}"; do
	echo "$name { compatible = \"modbus,rtu\"; ${wrong[$name]} };"
done >nodes
dtc -q -o wrong.dtb - <<END
/dts-v1/;
/ { gpio: gpio { gpio-controller; #gpio-cells = <2>; }; $(cat nodes) };
END
dt-extract-example "$RTU_TOP/dts/modbus,rtu.yaml" | dtc -q -o example.dtb -

dt-mk-schema -j -o schema.json "$RTU_TOP/dts" || bail "the binding does not load"
dt-validate -s schema.json -l modbus ./*.dtb >faults 2>&1 || bail "$(cat faults)"
is "the binding accepts its example and the overlays" \
	"$(grep -E '(example|board-.*)\.dtb: modbus' faults)" ""
for name in "${!wrong[@]}"; do
	like "the binding refuses a node with: ${name//-/ }" "$(cat faults)" "wrong.dtb: $name:"
done
finish
