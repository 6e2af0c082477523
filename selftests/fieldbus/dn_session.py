# SPDX-License-Identifier: GPL-2.0
"""In the guest: goes through every kind of message once, and saves them in the named file."""

import sys
from pathlib import Path

from dn_scanner import ACK, CHANGE, CHECK, COS, UNCONNECTED, Scanner
from plant import rig

rig.sh("modprobe vcan && ip link add can0 type vcan && ip link set can0 up")
rig.write("plant.ini", "[devicenet]\ninterface = can0\nmac = 9\nvendor = 1234\nbus = line1\n"
          "serial = 0x12345678\ninput-size = 16\noutput-size = 16\nproduct-name = Gateway\n")
scanner = Scanner("can0")
bridge = rig.Daemon("rtu-devicenet", "-c", "plant.ini")
bridge.says("online")
scanner.expect(CHECK)
scanner.expect(CHECK)
scanner.send(CHECK, bytes(7))
scanner.expect(CHECK)

scanner.connect()
scanner.ask("0e 01 01 07")
scanner.ask("0e 01 01 63")
scanner.outputs = bytes(16)
scanner.cycle()
scanner.ask(f"4b 03 01 {COS:02x} 02")
scanner.ask("10 2b 01 01 e8 03")
scanner.ask("10 05 04 0e 20 04 24 74 30 03")
scanner.ask("10 05 04 09 e8 03")
scanner.expect(CHANGE)
scanner.send(ACK)
scanner.ask("4c 03 01 13", UNCONNECTED)
bridge.stop()
Path(sys.argv[1]).write_bytes(scanner.capture())

# Wireshark looks into explicit messages only in group 3, so it gets ours there too.
scanner.record = [(0x609, data) for identifier, data in scanner.record if identifier == 0x44b]
Path(sys.argv[2]).write_bytes(scanner.capture())
