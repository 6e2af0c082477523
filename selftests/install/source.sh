#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# runs: host manual timeout=3000
#
# "make install", as the manual gives it, on a clean Debian 12.
# shellcheck source=selftests/install/system.sh
. "$RTU_TOP/selftests/install/system.sh"

copy_checkout product
# shellcheck disable=SC2016 # for the shell in the new system
bootstrap bookworm "make $(sed 's/#.*//' product/userspace/*/deps.txt | xargs)" '
	release=$(ls /lib/modules)
	make -j$(nproc) KDIR=/lib/modules/$release/build
	make KDIR=/lib/modules/$release/build install modules_install
	depmod $release
	ldconfig
	systemd-sysusers
	systemctl enable rtud'
boot
