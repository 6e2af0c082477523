#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# runs: host 6.12 timeout=900
#
# 32-bit programs on a 64-bit kernel. i386 aligns 64-bit fields as x86-64 does not,
# so it shows any structure whose layout differs. i386-guest has the checks.
# shellcheck source=selftests/platform/host.sh
. "$RTU_TOP/selftests/platform/host.sh"

sysroot=$("$RTU_TOP/scripts/cross" sysroot i386) || give_up "no i386 libraries"
built=$(realpath -m --relative-base="$RTU_TOP" "$RTU_BUILD")/i386
cross i386 "$built/bin/rtuctl"
"$RTU_TOP/selftests/qemu/run" --no-build -- "$RTU_TOP/selftests/lib/run-one" \
	"$here/i386-guest" "$sysroot"
