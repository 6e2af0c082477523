#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: host
#
# Only the tests need the kernel's source and packages. A user's build has no network.
# shellcheck source=selftests/lib/tap.sh
. "$RTU_TOP/selftests/lib/tap.sh"

make -nC "$RTU_TOP" BUILD="$PWD/build" DESTDIR="$PWD/root" programs install >plan ||
	bail "make cannot plan the build"
check "the plan builds the programs" grep -m1 bin/rtuctl plan
is "and fetches nothing" "$(grep -E 'scripts/(kernel|deps|cross)' plan)" ""
finish
