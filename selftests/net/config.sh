#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: host
#
# Mistakes in [tcp], [mqtt] and [panel] are named before anything listens or connects.
# shellcheck source=selftests/lib/tap.sh
. "$RTU_TOP/selftests/lib/tap.sh"

# wrong NAME REGEX LINE...
wrong() {
	name=$1 regex=$2
	shift 2
	printf '%s\n' "$@" >wrong.ini
	refuses "$name is refused" 1 "wrong.ini:$regex" rtuctl check wrong.ini
}

wrong "a gateway without a bus" '1: .*give it a bus or a map' '[tcp]'
wrong "a port past 65535" '3: .*not a host and a port' '[tcp]' 'bus = a' 'listen = ::1:70000'
wrong "a unit with two routes" '2: .*unit 5 has a second route' '[tcp]' 'map = 1-9 a, 5 b'
wrong "a range that takes in the broadcast" '2: .*broadcast' '[tcp]' 'map = 0-9 a'
wrong "a range that runs past 255" '2: .*past unit 255' '[tcp]' 'map = 1-9 a:250'
wrong "a name in the allow-list" '2: .*not an IP address' '[panel]' 'allow = plc'
wrong "a prefix longer than its address" '2: .*0 to 32 bits' '[panel]' 'allow = 192.0.2.0/33'
wrong "a password in place of its hash" '2: .*rtu-panel --hash' '[panel]' 'password-hash = hunter2'
check "and is not repeated" sh -c '! rtuctl check wrong.ini 2>&1 | grep hunter2'
wrong "a wildcard in the topic" '2: .*a topic has' '[mqtt]' 'topic = a/+/b'
wrong "a deadband that is no number" '2: .*0.5 or 2%' '[mqtt]' 'deadband = 0,5'
wrong "a certificate without TLS" "2: .*add 'tls = yes'" '[mqtt]' 'ca-file = ca.pem'
wrong "a password without a user" "2: .*needs 'username'" '[mqtt]' 'password = x'
wrong "writing over MQTT 3.1.1" '3: .*retained' '[mqtt]' 'protocol = 3.1.1' 'writes = yes'

echo '[bus line1]' >bare.ini
for section in tcp mqtt panel; do
	refuses "rtu-$section asks for its section" 1 "no \\[$section\\] section" \
		env RTU_CONFIG=bare.ini rtu-$section
	refuses "rtu-$section takes a stray argument for a wrong call" 2 'with -c' rtu-$section x
done

refuses "an empty password gets no hash" 1 'a password has 1 to' rtu-panel --hash
check "one password gets another hash each time" \
	test "$(echo secret | rtu-panel --hash)" != "$(echo secret | rtu-panel --hash)"
finish
