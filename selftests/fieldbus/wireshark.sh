#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: host
#
# Wireshark's DeviceNet decoder reads a session with rtu-devicenet in a guest.
# shellcheck source=selftests/lib/tap.sh
. "$RTU_TOP/selftests/lib/tap.sh"

"$RTU_TOP/selftests/qemu/run" --no-modules --no-build --share . -- \
	"$RTU_TOP/selftests/lib/run-one" /usr/bin/python3 "$RTU_TOP/selftests/fieldbus/dn_session.py" \
	"$PWD/session.pcap" "$PWD/responses.pcap" || bail "the session failed"

# decode FILE FILTER FIELD...: one line a frame
decode() {
	file=$1 filter=$2
	shift 2
	# shellcheck disable=SC2046 # a list of options
	tshark -r "$file" -d can.subdissector,devicenet -Y "$filter" -T fields -E separator=, \
		$(printf ' -e %s' "$@") 2>/dev/null
}

is "every frame is a message of the predefined set for node 9" \
	"$(decode session.pcap devicenet devicenet.src_mac_id _ws.col.Info | LC_ALL=C sort -u)" \
	"9,Duplicate MAC ID Check Messages
9,Group 2 Only Unconnected Explicit Request Messages
9,Master's Change of State or Cyclic Acknowledge Message
9,Master's Explicit Request Messages
9,Master's I/O Poll Command/COS/Cyclic Messages
9,Slave's Explicit/Unconnected Response Messages
9,Slave's I/O Change of State or Cyclic Message
9,Slave's I/O Poll Response or COS/Cyclic Ack Message"
is "none is malformed, or draws a remark" \
	"$(decode session.pcap '_ws.malformed || _ws.expert || !devicenet' frame.number)" ""
is "the MAC ID check is two requests, then a response, with the configured identity" \
	"$(decode session.pcap 'devicenet.dup_mac_id.vendor == 1234' devicenet.dup_mac_id.rr \
		devicenet.dup_mac_id.serial_number | xargs)" \
	"0,0x12345678 0,0x12345678 1,0x12345678"

is "explicit responses go to the master, and name the service that it asked for" \
	"$(decode responses.pcap 'devicenet.rr == 1 && devicenet.dest_mac_id == 2' \
		devicenet.service | xargs)" "75 14 16 20 75 16 16 16 76"
is "fragments and acknowledgements have their type and count" \
	"$(decode responses.pcap devicenet.fragment_type devicenet.fragment_type \
		devicenet.fragment_count | xargs)" "0x00,0x00 0x02,0x01 0x03,0x00 0x03,0x01"
finish
