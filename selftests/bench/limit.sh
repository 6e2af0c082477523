#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount 6.1 6.12
#
# 10 registers from each of 8 slaves at 115200 8E1, with byte-wise delivery and
# slaves that answer at exactly t3.5.
# shellcheck source=selftests/lib/tap.sh
. "$RTU_TOP/selftests/lib/tap.sh"

# figure NAME: of the last measurement
figure() {
	tr ' ' '\n' <figures | sed -n "s/^$1=//p"
}

for role in master slave; do
	measure timing role=$role transactions=400 >figures || bail "the $role did not run"
	is "the $role sends no frame before t3.5" "$(figure early)" 0
	timed check "the $role reaches 99% of the line's limit" test "$(figure share_ppm)" -ge 990000
done

measure timing load=loaded raised=workers transactions=200 >figures
timed check "under load, only the tty layer's worker can make it late" \
	test "$(figure p99_ns)" -le 60000

measure timing driver=libmodbus transactions=20 >figures
timed is "the same measurement finds every frame of plain libmodbus early" "$(figure early)" 20

measure mapped >figures
is "a mapped value is read without a system call" "$(figure without_calls)" 1
finish
