#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount
#
# Large maps. Time is counted in instructions here, so it can be compared.
# shellcheck source=selftests/cli/common.sh
. "$RTU_TOP/selftests/cli/common.sh"

export RTU_CONFIG=plant.ini
plant '[bus line1]' 'port = /dev/ttyVL0' 'baud = 921600' \
	'[slave big]' 'bus = line1' 'unit = 1' 'points = big.csv' 'period = 1h'

# map POINTS
map() {
	{
		echo name,address
		seq 0 $(($1 - 1)) | sed 's/.*/p&,holding:&/'
	} >big.csv
}

# took_ms COMMAND...
took_ms() {
	start=$(date +%s%N)
	"$@" >out 2>&1
	echo $((($(date +%s%N) - start) / 1000000))
}

vline slave 1
map 5000
small=$(took_ms rtuctl apply)
map 50000
large=$(took_ms rtuctl apply)
note "5000 points take $small ms, and 50000 take $large ms"
is "a map of 50000 points is applied" "$(cat out)" "line1: changed"
timed check "ten times the points take about ten times as long" test "$large" -le $((13 * small))
is "the last of them has its value" "$(rtuctl get big.p49999)" 50999

{
	echo name,address
	yes p,1 | head -n 1000000
} >big.csv
refusal=$(took_ms rtuctl check)
like "a map past the limit is refused" "$(cat out)" 'big.csv:100002: a map holds at most 100000 points'
timed check "and sooner than a large one is applied" test "$refusal" -le "$large"
truncate -s 65M big.csv
refuses "so is a file past the limit" 1 'big.csv: larger than the limit' rtuctl check

finish
