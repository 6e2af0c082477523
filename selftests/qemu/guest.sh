#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: host 6.12
#
# The guest runner must not let a failure pass for a success.
# shellcheck source=selftests/lib/tap.sh
. "$RTU_TOP/selftests/lib/tap.sh"

guest() {
	"$RTU_TOP/selftests/qemu/run" --no-modules --no-build "$@"
}

refuses "a command's output and status reach the host" 3 '^6\.12' \
	guest --share . -- sh -c 'uname -r; echo written >file; exit 3'
is "a shared folder is writable" "$(cat file)" written
refuses "a kernel warning fails the run" 125 'kernel complained' \
	guest -- sh -c 'echo "<4>WARNING: a test" >/dev/kmsg'
refuses "a taint fails the run" 125 'tainted' \
	guest -- sh -c 'echo 64 >/proc/sys/kernel/tainted'
refuses "a guest that hangs is ended" 124 'time limit' guest --smp --timeout 2 -- sleep 1000
finish
