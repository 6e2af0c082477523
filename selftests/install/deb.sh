#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# runs: host manual timeout=3000
#
# The packages of "make deb", on a clean Debian 12.
# shellcheck source=selftests/install/system.sh
. "$RTU_TOP/selftests/install/system.sh"

quietly make -C "$RTU_TOP" BUILD="$PWD/build" deb
mv build/deb product
bootstrap bookworm "" 'apt-get install -y --no-install-recommends ./*.deb'
boot
