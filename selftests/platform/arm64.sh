#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# runs: host timeout=900
# shellcheck source=selftests/platform/host.sh
. "$RTU_TOP/selftests/platform/host.sh"
# shellcheck source=selftests/lib/tap.sh
. "$RTU_TOP/selftests/lib/tap.sh"

kernel=$("$RTU_TOP/scripts/cross" kernel arm64) || bail "no arm64 headers"
cross arm64 KDIR="$kernel/build" module
like "the module builds for arm64" \
	"$(readelf -h "$RTU_BUILD"/arm64/kmod/*"$(cat "$kernel/release")"*/kernel/modbus_rtu.ko)" AArch64
finish
