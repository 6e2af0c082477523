// SPDX-License-Identifier: LGPL-2.1-or-later
#include <linux/modbus_rtu_netlink.h>
#include <rtu/names.h>

#include "parse.h"

struct words {
	const char *name;
	const char *text;
};

#define LOOK_UP(table, index)	look_up(table, ARRAY_SIZE(table), index)

static const struct words *look_up(const struct words *table, size_t count, unsigned int index)
{
	static const struct words none;

	return index < count ? &table[index] : &none;
}

static const struct words tables[] = {
	[MBRTU_TABLE_COIL] = { .name = "coil" },
	[MBRTU_TABLE_DISCRETE] = { .name = "discrete" },
	[MBRTU_TABLE_INPUT] = { .name = "input" },
	[MBRTU_TABLE_HOLDING] = { .name = "holding" },
};

static const struct words results[] = {
	[MBRTU_RESULT_OK] = { "ok", "no error" },
	[MBRTU_RESULT_EXCEPTION] = { "exception", "the device refused the request" },
	[MBRTU_RESULT_TIMEOUT] = { "timeout", "no reply; check its address, rate and parity" },
	[MBRTU_RESULT_CRC] = { "crc",
		"the reply has a wrong CRC; check the rate, wiring and termination" },
	[MBRTU_RESULT_CRC_SWAPPED] = { "crc-swapped",
		"the reply has its CRC bytes swapped; look for a CRC order setting in the device" },
	[MBRTU_RESULT_PARITY] = { "parity",
		"the reply has parity or framing errors; check the rate and format" },
	[MBRTU_RESULT_LENGTH] = { "length",
		"the reply has the wrong length; try a smaller count, and check the wiring" },
	[MBRTU_RESULT_MISMATCH] = { "mismatch",
		"the reply does not fit the request; look for a second master or a slow device" },
	[MBRTU_RESULT_GAP] = { "gap",
		"the reply has a gap above t1.5; try framing = tolerant" },
	[MBRTU_RESULT_ECHO] = { "echo",
		"the echo is missing or looks like the reply; check the bus's echo setting" },
	[MBRTU_RESULT_LINE_BUSY] = { "line-busy",
		"line busy: it never falls silent; look for a second master or missing bias" },
	[MBRTU_RESULT_PORT_STALLED] = { "port-stalled",
		"the port did not take the request; check the adapter" },
	[MBRTU_RESULT_NO_PORT] = { "no-port",
		"the bus has no port; plug it in, and run rtud or rtuctl apply" },
	[MBRTU_RESULT_WRITES_DISABLED] = { "writes-disabled",
		"writes are disabled; enable them with rtuctl writes BUS on" },
	[MBRTU_RESULT_IDENTITY] = { "identity",
		"the identity check has not passed; make sure that this is the right device" },
	[MBRTU_RESULT_CANCELLED] = { "cancelled",
		"the wait was skipped, or the bus was reconfigured" },
	[MBRTU_RESULT_STOPPED] = { "stopped",
		"the scan or its reads are off; see rtuctl start and rtuctl reads" },
};

/* Modbus application protocol, clause 7 */
static const struct words exceptions[] = {
	[1] = { .text = "illegal function" },
	[2] = { .text = "illegal data address" },
	[3] = { .text = "illegal data value" },
	[4] = { .text = "device failure" },
	[5] = { .text = "acknowledge" },
	[6] = { .text = "device busy" },
	[7] = { .text = "negative acknowledge" },
	[8] = { .text = "memory parity error" },
	[10] = { .text = "gateway path unavailable" },
	[11] = { .text = "gateway target failed to respond" },
};

static const struct words functions[] = {
	[1] = { .text = "read coils" },
	[2] = { .text = "read discrete inputs" },
	[3] = { .text = "read holding registers" },
	[4] = { .text = "read input registers" },
	[5] = { .text = "write single coil" },
	[6] = { .text = "write single register" },
	[7] = { .text = "read exception status" },
	[8] = { .text = "diagnostics" },
	[11] = { .text = "get event counter" },
	[12] = { .text = "get event log" },
	[15] = { .text = "write multiple coils" },
	[16] = { .text = "write multiple registers" },
	[17] = { .text = "report server ID" },
	[20] = { .text = "read file record" },
	[21] = { .text = "write file record" },
	[22] = { .text = "mask write register" },
	[23] = { .text = "read/write multiple registers" },
	[24] = { .text = "read FIFO queue" },
	[43] = { .text = "encapsulated interface" },
};

static const struct words slave_states[] = {
	[MBRTU_SLAVE_UNKNOWN] = { .name = "unknown" },
	[MBRTU_SLAVE_ONLINE] = { .name = "online" },
	[MBRTU_SLAVE_OFFLINE] = { .name = "offline" },
};

static const struct words identities[] = {
	[MBRTU_IDENTITY_NONE] = { .name = "none" },
	[MBRTU_IDENTITY_UNCHECKED] = { .name = "unchecked" },
	[MBRTU_IDENTITY_OK] = { .name = "ok" },
	[MBRTU_IDENTITY_WRONG] = { .name = "wrong" },
};

static const struct words entry_states[] = {
	[MBRTU_ENTRY_EMPTY] = { .name = "empty" },
	[MBRTU_ENTRY_GOOD] = { .name = "good" },
	[MBRTU_ENTRY_STALE] = { .name = "stale" },
	[MBRTU_ENTRY_PENDING] = { .name = "pending" },
	[MBRTU_ENTRY_FAILED] = { .name = "failed" },
	[MBRTU_ENTRY_DROPPED] = { .name = "dropped" },
	[MBRTU_ENTRY_SAFE] = { .name = "safe" },
};

static const struct words entry_kinds[] = {
	[MBRTU_KIND_READ] = { .name = "read" },
	[MBRTU_KIND_WRITE_ON_CHANGE] = { .name = "on-change" },
	[MBRTU_KIND_WRITE_ALWAYS] = { .name = "always" },
	[MBRTU_KIND_WRITE_ONCE] = { .name = "once" },
};

static const struct words counters[] = {
	[MBRTU_A_STATS_REQUESTS] = { "requests", "requests sent or heard" },
	[MBRTU_A_STATS_REPLIES] = { "replies", "valid replies, exceptions included" },
	[MBRTU_A_STATS_OVERRUNS] = { "overruns", "periods missed" },
	[MBRTU_A_STATS_COMPLETED] = { "completed", "requests carried out" },
	[MBRTU_A_STATS_EXCEPTIONS] = { "exceptions", "exception replies" },
	[MBRTU_A_STATS_BUSY] = { "busy", "replies that say busy" },
	[MBRTU_A_STATS_TIMEOUTS] = { "timeouts", "requests unanswered" },
	[MBRTU_A_STATS_CRC_ERRORS] = { "crc_errors", "frames with a wrong CRC" },
	[MBRTU_A_STATS_BAD_CHARS] = { "bad_chars", "damaged characters" },
	[MBRTU_A_STATS_BAD_REPLIES] = { "bad_replies", "replies that do not fit their request" },
	[MBRTU_A_STATS_RETRIES] = { "retries", "requests sent again" },
	[MBRTU_A_STATS_LATE] = { "late", "replies that came when none was awaited" },
	[MBRTU_A_STATS_OFFLINE] = { "outages", "times that a slave went offline" },
	[MBRTU_A_STATS_PROBES] = { "probes", "requests to offline slaves" },
	[MBRTU_A_STATS_BROADCASTS] = { "broadcasts", "requests to unit 0" },
	[MBRTU_A_STATS_PARITY_ERRORS] = { "parity_errors", "characters with wrong parity" },
	[MBRTU_A_STATS_FRAMING_ERRORS] = { "framing_errors", "characters without a stop bit" },
	[MBRTU_A_STATS_CHAR_OVERRUNS] = { "char_overruns", "characters that the port lost" },
	[MBRTU_A_STATS_NOISE] = { "noise", "bytes outside any valid frame" },
	[MBRTU_A_STATS_ECHOES] = { "echoes", "own frames heard back" },
	[MBRTU_A_STATS_FOREIGN] = { "foreign", "requests from another master or for another unit" },
	[MBRTU_A_STATS_LINE_BUSY] = { "line_busy", "times that the line would not fall silent" },
	[MBRTU_A_STATS_PORT_STALLS] = { "port_stalls", "frames that the port did not take" },
	[MBRTU_A_STATS_WATCHDOG] = { "watchdog", "times that the watchdog fired" },
	[MBRTU_A_STATS_SCANS] = { "scans", "passes through the scan list" },
};

const char *rtu_table_name(unsigned int table)
{
	return LOOK_UP(tables, table)->name ?: "unknown";
}

const char *rtu_result_name(unsigned int result)
{
	return LOOK_UP(results, result)->name ?: "unknown";
}

const char *rtu_result_text(unsigned int result)
{
	return LOOK_UP(results, result)->text ?: "unknown";
}

const char *rtu_exception_text(unsigned int code)
{
	return LOOK_UP(exceptions, code)->text ?: "unknown";
}

const char *rtu_function_text(unsigned int code)
{
	return LOOK_UP(functions, code)->text ?: "unknown";
}

const char *rtu_slave_state_name(unsigned int state)
{
	return LOOK_UP(slave_states, state)->name ?: "unknown";
}

const char *rtu_identity_name(unsigned int identity)
{
	return LOOK_UP(identities, identity)->name ?: "unknown";
}

const char *rtu_entry_state_name(unsigned int state)
{
	return LOOK_UP(entry_states, state)->name ?: "unknown";
}

const char *rtu_entry_kind_name(unsigned int kind)
{
	return LOOK_UP(entry_kinds, kind)->name ?: "unknown";
}

const char *rtu_counter_name(unsigned int stat)
{
	return LOOK_UP(counters, stat)->name;
}

const char *rtu_counter_text(unsigned int stat)
{
	return LOOK_UP(counters, stat)->text;
}
