#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount 6.1 6.12
#
# The slave role, asked by mbpoll and pymodbus.
# shellcheck source=selftests/cli/common.sh
. "$RTU_TOP/selftests/cli/common.sh"

# poll ARGUMENT...: mbpoll's values, or its complaint
poll() {
	mbpoll -1 -0 /dev/ttyVL1 "$@" 2>&1 |
		sed -n 's/^\[.*\]:[[:space:]]*//p; s/.*failed: //p' | xargs
}

example slave /dev/ttyVL0
like "what was never supplied is a failure, not zero" "$(poll -t 3 -r 0)" 'failure'
refuses "and rtuctl does not show it either" 1 'empty' rtuctl read line1 1 input:0
rtuctl write line1 1 input:0 230 50 7 8
rtuctl write line1 1 discrete:0 1 0 1 1 0 0 0 1
is "mbpoll reads input registers" "$(poll -t 3 -r 1 -c 3)" "50 7 8"
is "and discrete inputs" "$(poll -t 1 -r 1 -c 7)" "0 1 1 0 0 0 1"
rtuctl write line1 1 input:1 51
is "a part can be set later" "$(poll -t 3 -r 0 -c 2) $(values line1 1 input:1)" "230 51 51"
poll -t 4 -r 0 1 2 3 4 5 6 7 8 9 10 >/dev/null
poll -t 4 -r 2 926 >/dev/null
is "registers that mbpoll writes are in the image" "$(values line1 1 holding:1 3)" "2 926 4"
poll -t 0 -r 0 1 0 0 1 0 0 0 0 >/dev/null
is "and so are coils" "$(values line1 1 coil:0 4)" "1 0 0 1"
is "an address outside the list is exception 2" "$(poll -t 4 -r 9 -c 2)" "Illegal data address"
like "another unit gets no answer" "$(poll -a 2 -o 0.1 -t 4 -r 0)" "timed out"
refuses "what the master writes cannot be set here" 1 'no write entry' \
	rtuctl write line1 1 holding:0 1
refuses "a slave sends no requests" 1 'only a master' rtuctl raw line1 1 03 0000 0001
is "no reply was early" "$(vline total early)" 0

cat >client.py <<'END'
import subprocess
from pymodbus.client import ModbusSerialClient
from pymodbus.diag_message import ReturnQueryDataRequest
from pymodbus.framer.ascii_framer import ModbusAsciiFramer

client = ModbusSerialClient("/dev/ttyVL1", baudrate=19200, parity="E", timeout=2, strict=False)
print(client.read_input_registers(0, 2, slave=1).registers)
client.write_registers(4, [0x12, 44], slave=1)
client.mask_write_register(address=4, and_mask=0xF2, or_mask=0x25, unit=1)
print(client.readwrite_registers(read_address=4, read_count=3, write_address=6,
                                 write_registers=[66], unit=1).registers)
print(client.execute(ReturnQueryDataRequest(0xA537, unit=1)).message[0])
print(client.write_register(100, 1, slave=1).exception_code)
client.close()

subprocess.run("rtuctl bus set line1 --mode ascii --format 7O1".split(), check=True)
client = ModbusSerialClient("/dev/ttyVL1", ModbusAsciiFramer, baudrate=19200, bytesize=7,
                            parity="O", timeout=2)
print(client.read_holding_registers(5, 2, slave=1).registers)
END
/usr/bin/python3 client.py >client.txt 2>&1 || note "$(cat client.txt)"
{
	for pair in "pymodbus reads input registers=[230, 51]" \
		"its functions 16, 22 and 23 work=[23, 44, 66]" "function 8 echoes=42295" \
		"a write outside the list is exception 2=2" "it reads in ASCII mode too=[44, 66]"; do
		read -r got
		is "${pair%=*}" "$got" "${pair#*=}"
	done
} <client.txt
finish
