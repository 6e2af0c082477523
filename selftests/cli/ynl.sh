#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# runs: icount 6.1 6.12
#
# The kernel's own ynl tool, with nothing but our YAML.
# shellcheck source=selftests/cli/common.sh
. "$RTU_TOP/selftests/cli/common.sh"

ynl() {
	/usr/bin/python3 -B "$RTU_BUILD/linux/tools/net/ynl/cli.py" --output-json \
		--spec "$RTU_TOP/uapi/modbus_rtu.yaml" "$@"
}

vline slave 10
apply "[bus line1]" "port = /dev/ttyVL0" "[slave meter]" "bus = line1" "unit = 10" \
	"identity = holding:0 10000 every 1h" "read = holding:7 2 every 1h"
wait_until prints "10007" values line1 10 holding:7 --image

is "it lists buses" \
	"$(ynl --schema "$RTU_BUILD/linux/Documentation/netlink/genetlink.yaml" --dump bus-get |
		jq -c '.[] | [.name, .port, .config.baud, .config.parity, .stats.replies]')" \
	'["line1","ttyVL0",19200,"even",2]'
is "and slaves" \
	"$(ynl --no-schema --dump slave-get | jq -c '.[] | [.name] + (.slave[] | [.unit, .state])')" \
	'["line1",10,"online"]'
is "and entries" \
	"$(ynl --no-schema --dump entry-get | jq -c '.[].entry[] | [.table, .address, .state]')" \
	'["holding",7,"good"]'
ynl --no-schema --do bus-set --json '{"name": "line1", "config": {"echo": "no"}}' >/dev/null
is "and changes a setting" "$(status .settings.echo)" no
finish
