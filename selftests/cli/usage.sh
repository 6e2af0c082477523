#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# runs: host
#
# Help, completion, man pages and wrong calls. None of it needs the module.
# shellcheck source=selftests/cli/common.sh
. "$RTU_TOP/selftests/cli/common.sh"
# shellcheck source=userspace/rtuctl/completion.bash
. "$RTU_TOP/userspace/rtuctl/completion.bash"

man=$RTU_TOP/Documentation/man
mapfile -t commands < <(rtuctl --help | sed -n 's/^  \([a-z-]*\( [a-z-]\+\)\?\)  .*/\1/p')
check "the help lists the commands" test ${#commands[@]} -ge 30

no_example='' no_section='' no_flag=''
for command in "${commands[@]}"; do
	# shellcheck disable=SC2086 # one word or two
	help=$(rtuctl $command --help)
	grep -A9 '^Example' <<<"$help" | grep -q "rtuctl .*$command" || no_example+=" $command"
	grep -Eq "^\.It Cm $command( |$)" "$man/rtuctl.1" || no_section+=" $command"
	while read -r flag; do
		grep -Eq "(Fl \\\\-|\.It Ic )$flag( |$)" "$man/rtuctl.1" "$man/rtu.ini.5" ||
			no_flag+=" $flag"
	done < <(sed -n 's/^  \(-.,\|   \) --\([a-z0-9-]*\).*/\2/p' <<<"$help")
done
is "every command's help has an example" "$no_example" ""
is "every command is in the man page" "$no_section" ""
is "and so is every flag and every key of a bus" "$no_flag" ""

completes() {
	COMP_LINE="rtuctl $1" COMP_POINT=$((7 + ${#1})) _rtuctl rtuctl
	is "completion of '$1'" "${COMPREPLY[*]}" "$2"
}
completes "sta" "status start"
completes "bu" "bus"
completes "bus " "add set show del"
completes "bus add line1 /dev/ttyS1 --fra" "--framing --frame-delay"
completes "bus set line1 --echo " "auto no yes"
completes "read line1 --timeout 1s 10 h" "holding:"
completes "writes line1 o" "on off"

while IFS='|' read -r call regex; do
	# shellcheck disable=SC2086 # a command line
	refuses "a wrong call exits with 2: $call" 2 "$regex" rtuctl $call
done <<'END'
|Usage
frobnicate|unknown command
bus|bus add
bus frob|unknown command 'bus frob'
bus add line1|too few arguments
bus add line1 /dev/ttyS1 --baud|needs a value
bus add line1 /dev/ttyS1 --format 9X1|not a format
bus add line1 /dev/ttyS1 --parity even|unknown flag
bus add a/b /dev/ttyS1|cannot name a bus
bus add line1 /dev/ttyS1 --format 7E1|RTU needs 8 data bits
bus set line1|give a setting
status a b|too many arguments
status --json=1|takes no value
read line1 256 holding:0|unit: 256 is out of range
read line1 0 holding:0|broadcast
read line1 1 holding:x|not an address
read line1 1 holding:65535 2|past the last address
read line1 1 holding:0 0|count
read line1 1 holding:0 --timeout 5|needs a unit
write line1 1 135 926|does not name its table
write line1 1 input:0 1|read-only
write line1 1 holding:0 65536|does not fit
write line1 1 holding:0 -32769|does not fit
write line1 1 holding:0 1.5|not a whole number
write line1 1 coil:0 2|not a bit
write line1 1 holding:0~2 1 2|takes 3 values
write line1 1 holding:65535 1 2|past the last address
raw line1 1 3|two digits a byte
raw line1 1 83|no function code
writes line1 maybe|on.off
END
# shellcheck disable=SC2046 # a list of values
refuses "a write of 124 registers is refused" 2 'at most 123' \
	rtuctl write line1 1 holding:0 $(seq 124)
refuses "output that cannot be written is a failure" 1 'standard output' \
	sh -c 'rtuctl --help >/dev/full'
refuses "rtud refuses a wrong call" 2 'help' rtud --frobnicate
plant "[bus line1]" "baud = x"
refuses "and a wrong file" 1 'plant.ini:2: baud' rtud -c plant.ini
finish
