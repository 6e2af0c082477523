#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: host 6.12 timeout=900
#
# The installed selftests, in a guest that plays the board.
# shellcheck source=selftests/lib/tap.sh
. "$RTU_TOP/selftests/lib/tap.sh"

# The modules for this kernel are built already, and other tests are using them.
build=$(realpath --relative-base="$RTU_TOP" "$RTU_BUILD")
check "the selftests install" make -sC "$RTU_TOP" BUILD="$build" SELFTESTDIR="$PWD/board" \
	--assume-old=test-modules host_kmod="$build/kmod/6.12" install-selftests

printf '#!/bin/sh\necho not ok\n' >board/broken
chmod +x board/broken
echo "made/broken broken" >>board/tests

cat >session <<END
mount -t tmpfs gone "$RTU_TOP"
export PATH=/run/bin:/usr/bin:/bin
board/run vline bench/limit
echo "status \$?"
board/run made
echo "status \$?"
/sbin/insmod board/build/modules/vline.ko
/sbin/insmod board/build/modules/modbus_rtu.ko
board/build/bin/rtuctl bus add plant /dev/ttyVL0
board/run
END
output=$("$RTU_TOP/selftests/qemu/run" --no-build --no-modules -- sh session 2>&1 | tr '\n' ' ')
like "they run with the checkout gone" "$output" \
	'ok +bench/limit ok +vline/line [1-9][0-9] passed, 0 failed, [0-9]+ skipped status 0'
like "a failing test fails the run" "$output" 'FAIL made/broken .* 1 failed, 0 skipped status 1'
like "a board with a bus in service is left alone" "$output" 'would remove these buses: plant'
finish
