#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: host
#
# The sections [profibus] and [devicenet], and the GSD and EDS files made from them.
# shellcheck source=selftests/lib/tap.sh
. "$RTU_TOP/selftests/lib/tap.sh"

bus='[bus line1]
port = /dev/ttyS1'
slave='[slave meter]
bus = line1
unit = 10'
profibus='[profibus]
port = /dev/ttyS2
address = 19
ident = 0x1234
bus = line1'
devicenet='[devicenet]
interface = can0
mac = 5
vendor = 1234
bus = line1'

file() {
	printf '%s\n' "$@" >plant.ini
}

# wrong NAME REGEX LINE...
wrong() {
	name=$1 regex=$2
	shift 2
	file "$@"
	refuses "$name" 1 "plant.ini:[0-9]+: .*$regex" rtuctl check plant.ini
}

# with SECTION SED
with() {
	echo "$1" | sed "$2"
}

gsd() {
	file "$@"
	rtu-profibus -c plant.ini --gsd | tee gsd | tr -d '\r'
}

eds() {
	file "$@"
	rtu-devicenet -c plant.ini --eds | tr -d '\r\t'
}

wrong "there is no default ident number" "lacks the key ident" "$(with "$profibus" /ident/d)"
wrong "there is no default vendor" "lacks the key vendor" "$(with "$devicenet" /vendor/d)"
wrong "a station's address ends at 125" 125 "$(with "$profibus" s/19/126/)"
wrong "a MAC ID ends at 63" 63 "$(with "$devicenet" 's/= 5/= 64/')"
wrong "a rate that needs a chip is refused" "controller chip" "$profibus" "baud = 1500000"
wrong "a rate without a measured delay needs one" max-tsdr "$profibus" "baud = 187500"
wrong "the two sides cannot share a port" "one of its own" "$bus" "$(with "$profibus" s/S2/S1/)"
wrong "the PLC's list has no room for [slave]" "no \[slave\]" "$bus" "$slave" "$profibus"
wrong "a bus takes one bridge" "one fieldbus bridge" "$bus" "$profibus" "$devicenet"
wrong "a monitor cannot be bridged" monitor "$bus" "role = monitor" "$devicenet"
wrong "a name cannot break out of its string" "plain ASCII" "$profibus" 'product-name = a"b'
wrong "a name has 32 characters" "1 to 32" "$devicenet" "vendor-name = $(printf %033d 0)"
wrong "inputs must fit their assembly" "needs 9 bytes" "$bus" "$slave" "read = holding:0 4" \
	"$devicenet" "input-size = 8"
wrong "outputs must fit the largest assembly" "needs 114 bytes.*largest" "$bus" "$slave" \
	"write = holding:0 57" "$devicenet"

text=$(gsd "$profibus" "vendor-name = Acme Pumps")
like "the GSD has the configured ident number" "$text" '^Ident_Number=0x1234$'
like "and the configured name" "$text" '^Vendor_Name="Acme Pumps"$'
is "it declares only the measured rates" "$(echo "$text" | grep '^[0-9.M]*_supp' | xargs)" \
	"9.6_supp=1 19.2_supp=1 45.45_supp=1"
is "its lines are ASCII, within 80 characters, and end in CR LF" \
	"$(LC_ALL=C grep -cvP '^[ -~]{1,80}\r$' gsd)" 0
is "its strings are within 32 characters" "$(grep -cE '"[^"]{33,}"' gsd)" 0
is "and hold no semicolon, which some parsers take for a comment" "$(grep -c '".*;' gsd)" 0
is "no two modules share a name or a number" \
	"$(echo "$text" | grep -A1 ^Module= | grep -v '^--' | cut -d'"' -f2 | sort | uniq -d)" ""
is "a delay of one's own is declared for its rate alone" \
	"$(gsd "$profibus" "baud = 187500" "max-tsdr = 900" | grep -E '^([0-9.]*_supp|MaxTsdr)' |
		xargs)" "187.5_supp=1 MaxTsdr_187.5=900"

text=$(eds "$bus" "$slave" "read = holding:0 8" "write = holding:0 4" "$devicenet" "product = 7")
is "the EDS has the configured identity" "$(echo "$text" | grep -E '^(Vend|Prod)Code' | xargs)" \
	"VendCode = 1234; ProdCode = 7;"
like "its default sizes are the smallest that hold the list" "$text" '^PollInfo = 0x000D, 3, 1;$'
like "which are 32 bytes for 16 and the status byte" "$text" '^Input3 = 32, .*"20 04 24 76 30 03"'
like "sizes can be chosen" "$(eds "$devicenet" "input-size = 64" "output-size = 96")" \
	'^PollInfo = 0x000D, 4, 5;$'

file "$(with "$profibus" 's|/dev/ttyS2|absent|')"
refuses "a missing port is named" 1 "absent: No such file.*key port" rtu-profibus -c plant.ini
: >absent
refuses "a plain file is no port" 1 "not a serial port" rtu-profibus -c plant.ini
file "$devicenet" "module-red = absent"
refuses "a missing LED is named" 1 "plant.ini:6: .*absent/brightness" rtu-devicenet -c plant.ini

for program in profibus devicenet; do
	check "the example for $program is sound" rtuctl check "$RTU_TOP/examples/$program.ini"
done
finish
