#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# runs: host manual timeout=3000
#
# The packages, built and installed on Debian unstable, with its kernel.
# shellcheck source=selftests/install/system.sh
. "$RTU_TOP/selftests/install/system.sh"

copy_checkout product/source
bootstrap unstable "" '
	apt-get build-dep -y --no-install-recommends ./source
	(cd source && dpkg-buildpackage --no-sign -b)
	apt-get install -y --no-install-recommends ./*.deb'
boot
