#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: host
#
# rtuctl check: what a file means, what it costs, and how a wrong one is refused.
# shellcheck source=selftests/cli/common.sh
. "$RTU_TOP/selftests/cli/common.sh"

# slave LINE...: a file whose line 6 is the first of these
slave() {
	plant "[bus line1]" "port = /dev/ttyS1" "[slave meter]" "bus = line1" "unit = 10" "$@"
}

# bus LINE...: a file whose line 3 is the first of these
bus() {
	plant "[bus line1]" "port = /dev/ttyS1" "$@"
}

# wrong NAME LINE REGEX
wrong() {
	refuses "$1" 1 "^rtuctl: plant.ini:$2: .*$3" rtuctl check plant.ini
}

checked() {
	rtuctl check plant.ini --json | jq -r "$1"
}

entries() {
	checked '[.buses[0].entries[] | "\(.table):\(.address)+\(.count)@\(.offset)"] | join(" ")'
}

slave "read = holding:0 10 every 200ms" "read = coil:0 24" "write = holding:100 4" \
	"read = input:7" "write = coil:3"
is "entries follow each other in their own image" "$(entries)" \
	"holding:0+10@0 coil:0+24@20 holding:100+4@0 input:7+1@23 coil:3+1@8"
is "a write is on change unless it says otherwise" "$(checked '.buses[0].entries[2].kind')" \
	on-change
rtuctl check plant.ini >clean.txt
cp plant.ini clean.ini

# saved NAME COMMAND...: the file means the same after this filter
saved() {
	name=$1
	shift
	"$@" <clean.ini >plant.ini
	is "a file $name means the same" "$(rtuctl check plant.ini 2>&1)" "$(cat clean.txt)"
}
saved "with CR LF" sed 's/$/\r/'
saved "with CR alone" tr '\n' '\r'
saved "with a byte-order mark" sed '1s/^/\xef\xbb\xbf/'
saved "in UTF-16" iconv -t UTF-16
saved "in UTF-16 without a mark" iconv -t UTF-16BE
saved "with Latin-1 comments" sed 's/$/ ; Z\xe4hler/'
saved "with # comments" sed 's/$/\t# note/'
saved "with indented lines" sed 's/^/    /'
saved "with no-break spaces" sed 's/ /\xc2\xa0/g'
saved "with quoted values" sed 's/= \(.*\)/= "\1"/'
saved "with curled quotes" sed 's/= \(.*\)/= \xe2\x80\x9c\1\xe2\x80\x9d/'
saved "with capitals" sed 's/^[a-z]*/\U&/; s/every/Every/; s/^\[bus/[Bus/'
saved "with colons for equals signs" sed 's/ = /: /'
saved "with a space before a time's unit" sed 's/200ms/200 ms/'
saved "without its last newline" head -c -1
saved "with other spellings of addresses" \
	sed 's/holding:0 10/40001~40010/; s/holding:100/%MW100/; s/input:7/3x0007/'

for end in 'CR LF=\r\n' 'CR=\r' 'CR CR LF=\r\r\n'; do
	slave "read = holding:x"
	sed -zi "s/\n/${end#*=}/g" plant.ini
	wrong "lines are counted right when they end in ${end%=*}" 6 'not an address'
done

slave "read = holding:0 2 offset 100" "read = holding:9" "read = holding:5 offset 0"
is "an offset moves an entry and those after it" "$(entries)" \
	"holding:0+2@100 holding:9+1@104 holding:5+1@0"
slave "read = holding:0 100" "read = coil:0 700" "max-read = 40"
is "a long read is split at the slave's limit" "$(entries)" \
	"holding:0+40@0 holding:40+40@80 holding:80+20@160 coil:0+640@200 coil:640+60@280"
like "with a warning that values may tear" "$(checked '.warnings[]')" 'plant.ini:6: .*torn'
slave "read = holding:65535"
is "register 65535 can be read" "$(entries)" "holding:65535+1@0"

# 8 + 25 bytes and twice 3.5 characters, of 11 bits each at 19200 baud, are 22917 us.
slave "read = holding:0 10 every 100ms"
is "the cycle time and the load follow from the rate" \
	"$(checked '.buses[0] | "\(.cycle_us) \(.load)"') $(checked '.warnings | length')" \
	"22917 0.2292 0"
like "and both are printed" "$(rtuctl check plant.ini | xargs)" \
	'cycle time: 22.9 ms .* line load: 22.9%'
sed -i '2a baud = 115200' plant.ini
is "above 19200 baud the silence is 1750 us" "$(checked '.buses[0].cycle_us')" 6651
slave "read = holding:0 10 every 20ms"
refuses "periods that cannot be met get a warning" 0 'warning: .*cannot be met: .*115%' \
	rtuctl check plant.ini
slave "read = holding:0 1 every 50ms" "read = holding:10 125 every 10s"
refuses "so does one that a long request blocks" 0 'warning: plant.ini:6: .*cannot be met' \
	rtuctl check plant.ini
slave "pause = 100ms" "read = holding:0 1 every 50ms"
refuses "and one that the slave's pause defeats" 0 'cannot be met' rtuctl check plant.ini
slave "write = holding:0 2 safe 0"
refuses "a safe value without its action gets a warning" 0 'plant.ini:6: safe values are never' \
	rtuctl check plant.ini

while IFS='|' read -r line regex; do
	bus "$line"
	wrong "[bus] refuses: $line" 3 "$regex"
done <<'END'
buad = 9600|unknown key 'buad'.*did you mean baud
parity = even|format = 8E1
unit = 3|belongs in a \[slave\]
baud = fast|not a whole number
baud = 0|out of range
baud =|has no value
format = 9E1|not a format
format = 7E1|RTU needs 8 data bits
timeout = 500|needs a unit
timeout = 11min|out of range
retries = -1|out of range
frame-delay = 3.5chars|.3.5. is not a whole number
echo = maybe|not one of auto
watchdog = 1.5ms|whole number of milliseconds
direction = gpio|needs a line
port = /dev/ttyS2|repeated; it first stands on line 2
[bus line1]|repeated; it first stands on line 1
[bus LINE1]|repeated
[bus]|needs a name
[bus a/b]|cannot name a bus
[bus line2|lacks its ]
[slav x]|did you mean \[slave NAME\]
[tcp x]|takes no name
[slave x]|lacks the key bus
just words|expected 'key = value'
END

while IFS='|' read -r line regex; do
	slave "$line"
	wrong "[slave] refuses: $line" 6 "$regex"
done <<'END'
unit = 11|repeated
read = holdin:0|not an address
read = holding:65535 2|past the last address
read = holding:0 0|count .* out of range
read = holding:0 10 every|not a time
read = holding:0 10 every 200|needs a unit
read = holding:0 10 always|unexpected 'always'
read = holding:0 hold zero|contradicts
read = holding:0~3 4|range or a count
read = holding:0.3|whole registers
read = holding:0 10 offset 1048570|past the image's limit
write = 100 4|does not name its table
write = input:0|only coils and holding registers
write = holding:0 124|at most 123 registers
write = holding:0 3 safe 1 2|give 3 values
write = holding:0 safe 65536|does not fit a register
identity = holding:0|one register and its value
identity = coil:0 1|one register and its value
max-read = 126|out of range
baud = 9600|slaves on one line share its rate
format = 8N2|slaves on one line share its rate
END

slave "read = holding:0 10" "read = holding:20 offset 18"
wrong "an overlap in the image names both lines" 7 'overlaps holding:0 .*\(line 6\).*bytes 0 to 19'
slave "write = holding:0 10" "write = holding:9"
wrong "two writes of one address are refused" 7 'overlaps holding:0 .*\(line 6\)'
slave "[slave twin]" "bus = line1" "unit = 10"
wrong "two slaves on one address are refused" 8 'also \[slave meter\] on line 3'
slave "[slave far]" "bus = line1" "unit = 256"
wrong "unit 256 is refused" 8 'out of range'
slave "[slave all]" "bus = line1" "unit = 0" "read = holding:0"
wrong "a broadcast cannot read" 9 'broadcast'
slave "[slave lost]" "bus = line9" "unit = 1"
wrong "a slave needs its bus" 7 'no \[bus line9\]'
bus "[bus line2]" "port = /dev/ttyS1"
wrong "two buses cannot share a port" 4 'also the port of \[bus line1\]'
bus "role = monitor" "[slave x]" "bus = line1" "unit = 1"
wrong "a monitor has no slaves" 5 monitor
bus "role = slave" "[slave x]" "bus = line1" "unit = 1" "read = input:0"
wrong "the slave role says which way its entries go" 7 'what we offer is a write entry'
plant "baud = 9600"
wrong "a key needs a section" 1 'before any section'
plant "; nothing"
wrong "an empty file is refused" 1 'no sections'
plant "[bus line1]" "$(printf 'port = /dev/tty\344')"
wrong "a value in an unknown code page is not guessed at" 2 'save the file as UTF-8'
plant "[mqtt]" "password hunter2"
is "a broken line is not quoted" "$(rtuctl check plant.ini 2>&1 | grep -c hunter2)" 0
bus "timeout = $(printf '\302\233'; printf '€%.0s' $(seq 40))"
like "a quote in a message has no control character" \
	"$(rtuctl check plant.ini 2>&1)" "timeout: '[?]{2}(€){26}' is not"
bus "timeout = $(printf '€%.0s' $(seq 40))"
like "and no half character where it is cut short" "$(rtuctl check plant.ini 2>&1)" "timeout: '(€){26}[?]{2}' is not"
refuses "a missing file is named" 1 'nowhere.ini: No such file' rtuctl check nowhere.ini
refuses "a file without end is refused" 1 'larger than the limit' rtuctl check /dev/zero

mkdir etc
printf '[bus line1]\nport = ttyX\n' >etc/rtu.ini
is "RTU_CONFIG names the file, and a path counts from it" \
	"$(RTU_CONFIG=etc/rtu.ini rtuctl check --json | jq -r '.buses[0].port')" etc/ttyX

awk 'BEGIN { for (b = 0; b < 32; b++) {
	printf "[bus b%d]\nport = /dev/ttyX%d\n", b, b
	for (u = 1; u <= 255; u++) {
		printf "[slave s%d-%d]\nbus = b%d\nunit = %d\n", b, u, b, u
		for (i = 0; i < 17; i++) printf "read = holding:%d 2\n", 10 * i
	} } }' >plant.ini
is "32 buses of 255 slaves and 4335 entries are taken" \
	"$(rtuctl check plant.ini | grep -c 'for 4335 requests')" 32
slave
seq -f 'read = coil:%.0f' 0 65535 >>plant.ini
echo "read = holding:0" >>plant.ini
wrong "one entry past the limit is refused" 65542 'at most 65536 entries'
finish
