#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount 6.1 6.12
#
# get, set and typed reads, through the module. The meter is libmodbus.
# shellcheck source=selftests/cli/common.sh
. "$RTU_TOP/selftests/cli/common.sh"

export RTU_CONFIG=plant.ini

cat >meter.csv <<'END'
name,address,type,order,scale,offset,unit,access,min,max,high,states,period
voltage,holding:0,u16,,0.1,,V,r,,,253,,
current,holding:1,i16,,0.01,,A,rw,,,,,
energy,holding:2,u32,,,,Wh,rw,,,,,
total,holding:4,u64,,,,,rw,,,,,
frequency,holding:10,f32,,,,Hz,rw,,,,,
gain,%MF12,,,,,,rw,,,,,
fine,holding:14,f64,dcba,,,,rw,,,,,
year,holding:18,bcd16,,,,,rw,,,,,
model,holding:20,string8,,,,,rw,,,,,
heat,holding:24,u16,,0.5,-40,°C,rw,,,,,
mode,holding:25,u16,,,,,rw,,,,0=off|1=by hand|2=auto,
fan,holding:26.3,bit,,,,,rw,,,,,
level,holding:27,u8h,,,,,rw,,,,,
limit,holding:107,u16,,,,W,rw,100,2000,,,1h
serial,holding:150,u16,,,,,r,,,,,never
reset,holding:160,u16,,,,,w,,,,,
relay,coil:3,bit,,,,,rw,,,,,
END
cat >pump.csv <<'END'
name,address,access
speed,holding:0,rw
flow,holding:1,r
head,holding:6,r
run,holding:7.0,rw
target,holding:50,rw
END

# start [PUMP-KEY...]
start() {
	apply '[bus line1]' 'port = /dev/ttyVL0' 'baud = 115200' 'timeout = 200ms' \
		'[slave meter]' 'bus = line1' 'unit = 10' 'points = meter.csv' 'period = 500ms' \
		'[slave pump]' 'bus = line1' 'unit = 2' 'points = pump.csv' 'period = 500ms' "$@"
}

# takes POINT VALUE ADDRESS REGISTERS: set stores these registers, and get prints the value
takes() {
	# shellcheck disable=SC2086 # as the shell splits what get printed
	rtuctl set "meter.$1" $2
	is "$1 = $2 reaches the device, and reads back" \
		"$(peer get 10 "$3" "$(echo "$4" | wc -w)") / $(rtuctl get "meter.$1" 2>&1)" "$4 / $2"
}

peer libmodbus /dev/ttyVL1 10 --baud 115200 >/dev/null || bail "no libmodbus"
peer put 10 holding:0 2301 65386 1 2
peer put 10 holding:18 0
vline slave 2 hole_start=2 hole_count=4
plant '[bus line1]' 'port = /dev/ttyVL0' '[slave meter]' 'bus = line1' 'unit = 10' 'points = meter.csv'
refuses "get without a bus says what to do" 1 'line1.*run rtuctl apply plant.ini' rtuctl get meter.voltage
vline slave 2 delay_us=150000
start
is "get works before the scan has come round" "$(rtuctl get pump.target 2>&1)" 2050
vline slave 2 delay_us=0

is "get prints a value, then its unit" "$(rtuctl get meter.voltage)" "230.1 V"
like "a pattern prints quality and age" "$(rtuctl get '*.cur*')" '^meter.current +-1.50 +A +good +[0-9.]+ [mu]?s$'
like "JSON has the number, its quality and its age" "$(rtuctl get meter.energy --json)" \
	'"value":65538,.*"unit":"Wh","quality":"good",.*"age_ms":[0-9]+'
is "a point outside the scan is asked for" "$(rtuctl get meter.serial)" 10150
refuses "a slip in a name gets a suggestion" 1 'did you mean meter.voltage' rtuctl get meter.voltag
refuses "a write-only point is not read" 1 'can only be written' rtuctl get meter.reset
is "applying and getting write nothing" "$(peer writes 10) $(vline writes 2)" "0 0"

soon "a read across a hole is split, and both sides arrive" prints 2006 rtuctl get pump.head
like "the kernel did the splitting" "$(rtuctl status line1 --entries)" '^ +2 +holding:6 +1 +read +good'

takes current '-327.68 A' holding:1 32768
takes energy '4294967295 Wh' holding:2 '65535 65535'
takes total 18446744073709551614 holding:4 '65535 65535 65535 65534'
takes frequency '49.98 Hz' holding:10 '16967 60293'
takes gain 0.1 holding:12 '52429 15820'
takes fine 0.1 holding:14 '39577 39321 39321 47423'
takes year 2026 holding:18 8230
takes model 'EM 340' holding:20 '17741 8243 13360 0'
takes heat '-12.5 °C' holding:24 55
takes mode 'by hand' holding:25 1
takes relay 1 coil:3 1
takes limit '926 W' holding:107 926
peer put 10 holding:26 0xA5A5 0x1234
takes fan 1 holding:26 $((0xA5AD))
takes level 255 holding:27 $((0xFF34))

before=$(peer writes 10)
refuses "a value beyond the type is refused" 1 'out of range; use -327.68 to 327.67 A' \
	rtuctl set meter.current 327.68
refuses "a value beyond the limits is refused" 1 'use 100 to 2000 W' rtuctl set meter.limit 2001
refuses "a value between two steps is refused" 1 'use 20.0 or 20.5' rtuctl set meter.heat 20.2
refuses "another unit is refused" 1 'not a number of W' rtuctl set meter.limit 1 kW
refuses "a read-only point is refused" 1 'read-only' rtuctl set meter.voltage 1
refuses "a pattern is refused whole if one point cannot take the value" 1 'nothing was written' \
	rtuctl set 'meter.l*' 50
refuses "a slave's name alone is refused" 2 'name one of its points' rtuctl set pump 1
is "a dry run shows what it would do" "$(rtuctl set 'meter.l*' 200 -n | xargs)" \
	"meter.level = 200 meter.limit = 200 W"
is "none of these wrote" "$(peer writes 10)" "$before"
rtuctl set 'meter.l*' 200 >/dev/null
is "a pattern writes each point" "$(peer get 10 holding:27) $(peer get 10 holding:107)" "$((0xC834)) 200"

vline put 2 holding:7 0xFF00
rtuctl set pump.run on
is "without function 22, a bit still leaves the others alone" "$(vline get 2 holding:7)" $((0xFF01))

peer put 10 holding:0 2600
soon "a value above its threshold raises an alarm" says 'voltage +260.0 +V +good .*high alarm' \
	rtuctl get -l meter.voltage
peer put 10 holding:10 0x7FC0 0
refuses "registers that hold no number are not a value" 1 'frequency is invalid' \
	rtuctl get meter.frequency --fresh

vline slave 2 exception=4
refuses "set reports the device's refusal" 1 'exception 4' rtuctl set pump.speed 5
vline slave 2 exception=0 dead
soon "a value whose slave is gone is stale" says 'pump.flow is stale.*was 2001' rtuctl get pump.flow
is "and is not printed" "$(rtuctl get pump.flow 2>/dev/null; echo "status $?")" "status 1"
like "nor in a table" "$(rtuctl get pump)" '^pump.flow +\? +stale'
like "nor in JSON" "$(rtuctl get pump.flow --json)" '"value":null,"text":null,.*"quality":"stale"'
vline reset
refuses "a write without an answer has an unknown outcome" 1 'outcome is unknown' rtuctl set pump.speed 7
is "and is sent once" "$(vline frames 0 | grep -c '^02 06')" 1
vline slave 2
soon "the value is good again when the slave is back" prints 2001 rtuctl get pump.flow
rtuctl stop line1
refuses "a stopped scan has no good values" 1 'stale' rtuctl get pump.flow
rtuctl start line1

start 'write = holding:50 1 always every 200ms'
rtuctl set pump.target 77
vline put 2 holding:50 0
soon "where the scan writes a point, set changes the image" prints 77 vline get 2 holding:50
start 'identity = holding:9 1'
soon "the wrong device's values are not good" says 'not the expected device' rtuctl get pump.flow

peer put 10 holding:40 0x4366 0x199A 0x199A 0x4366
is "read --as gives typed values" "$(rtuctl read line1 10 holding:40 --as f32)" "holding:40 230.1"
is "%MF implies a float, low word first" "$(rtuctl read line1 10 %MF42)" "holding:42 230.1"
like "--as all shows every order" "$(rtuctl read line1 10 holding:42 --as all)" \
	'^ +f32 +[-0-9.e+]+ +230.1 +[-0-9.e+]+ +[-0-9.e+]+$'
refuses "a count that cuts a value is refused" 2 'multiple' rtuctl read line1 10 holding:40 3 --as f32
rtuctl write line1 10 holding:40 -2 --as i32 --order cdab
is "write --as takes typed values" "$(peer get 10 holding:40 2)" "65534 65535"

apply '[bus back]' 'port = /dev/ttyVL2' 'baud = 115200' 'role = slave' \
	'[slave us]' 'bus = back' 'unit = 30' 'points = pump.csv'
rtuctl set us.flow 42
is "in the slave role, set supplies what the master reads" "$(values line1 30 holding:1)" 42
rtuctl write line1 30 holding:0 9
is "and get shows what the master wrote" "$(rtuctl get us.speed)" 9

cp "$RTU_TOP/examples/meter.csv" .
sed 's|/dev/ttyUSB0|/dev/ttyVL0|; s|19200|115200|' "$RTU_TOP/examples/meter.ini" >plant.ini
peer put 10 holding:0 2301
rtuctl apply >/dev/null
rtuctl set meter.tariff night
wait_until prints '230.1 V' rtuctl get meter.voltage
is "the example works as it says" "$(rtuctl get meter.voltage) $(peer get 10 holding:108)" "230.1 V 2"

finish
