/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM modbus_rtu

#if !defined(MBRTU_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define MBRTU_TRACE_H

#include <linux/tracepoint.h>

#include "bus.h"

TRACE_DEFINE_ENUM(MBRTU_FRAME_REQUEST);
TRACE_DEFINE_ENUM(MBRTU_FRAME_REPLY);
TRACE_DEFINE_ENUM(MBRTU_FRAME_ECHO);
TRACE_DEFINE_ENUM(MBRTU_FRAME_NOISE);
TRACE_DEFINE_ENUM(MBRTU_SLAVE_UNKNOWN);
TRACE_DEFINE_ENUM(MBRTU_SLAVE_ONLINE);
TRACE_DEFINE_ENUM(MBRTU_SLAVE_OFFLINE);

/* For a frame that we send, @late_ns is how long after the line's silence it began. */
TRACE_EVENT(modbus_rtu_frame,
	    TP_PROTO(const struct mbrtu_bus *bus, const struct mbrtu_seen *seen),
	    TP_ARGS(bus, seen),
	    TP_STRUCT__entry(__field(s64, start_ns)
			     __field(s64, end_ns)
			     __field(s64, late_ns)
			     __field(u32, bus)
			     __field(u8, kind)
			     __field(u8, flags)
			     __dynamic_array(u8, data, seen->len)),
	    TP_fast_assign(__entry->start_ns = seen->start;
			   __entry->end_ns = seen->end;
			   __entry->late_ns = seen->flags & MBRTU_FRAME_F_SENT ?
					      seen->start - bus->core.line.was_free : 0;
			   __entry->bus = bus->index;
			   __entry->kind = seen->kind;
			   __entry->flags = seen->flags;
			   memcpy(__get_dynamic_array(data), seen->data, seen->len);),
	    TP_printk("rtu%u %s %s start_ns=%lld end_ns=%lld late_ns=%lld data=%s", __entry->bus,
		      __entry->flags & MBRTU_FRAME_F_SENT ? "tx" : "rx",
		      __print_symbolic(__entry->kind, { MBRTU_FRAME_REQUEST, "request" },
				       { MBRTU_FRAME_REPLY, "reply" }, { MBRTU_FRAME_ECHO, "echo" },
				       { MBRTU_FRAME_NOISE, "noise" }),
		      __entry->start_ns, __entry->end_ns, __entry->late_ns,
		      __print_hex(__get_dynamic_array(data), __get_dynamic_array_len(data)))
);

TRACE_EVENT(modbus_rtu_result,
	    TP_PROTO(const struct mbrtu_bus *bus, const struct mbrtu_outcome *outcome),
	    TP_ARGS(bus, outcome),
	    TP_STRUCT__entry(__field(u32, bus)
			     __field(u32, reply_us)
			     __field(u8, unit)
			     __field(u8, function)
			     __field(u8, result)
			     __field(u8, exception)),
	    TP_fast_assign(__entry->bus = bus->index;
			   __entry->reply_us = outcome->reply_us;
			   __entry->unit = outcome->unit;
			   __entry->function = outcome->function;
			   __entry->result = outcome->result;
			   __entry->exception = outcome->exception;),
	    TP_printk("rtu%u unit=%u function=%u result=%u exception=%u reply_us=%u", __entry->bus,
		      __entry->unit, __entry->function, __entry->result, __entry->exception,
		      __entry->reply_us)
);

TRACE_EVENT(modbus_rtu_slave,
	    TP_PROTO(const struct mbrtu_bus *bus, const struct mbrtu_unit *unit),
	    TP_ARGS(bus, unit),
	    TP_STRUCT__entry(__field(u32, bus)
			     __field(u8, unit)
			     __field(u8, state)
			     __field(u8, identity)),
	    TP_fast_assign(__entry->bus = bus->index;
			   __entry->unit = unit->spec.address;
			   __entry->state = unit->state;
			   __entry->identity = unit->identity;),
	    TP_printk("rtu%u unit=%u %s identity=%u", __entry->bus, __entry->unit,
		      __print_symbolic(__entry->state, { MBRTU_SLAVE_UNKNOWN, "unknown" },
				       { MBRTU_SLAVE_ONLINE, "online" },
				       { MBRTU_SLAVE_OFFLINE, "offline" }),
		      __entry->identity)
);

TRACE_EVENT(modbus_rtu_status,
	    TP_PROTO(const struct mbrtu_bus *bus),
	    TP_ARGS(bus),
	    TP_STRUCT__entry(__field(u32, bus)
			     __field(u32, status)),
	    TP_fast_assign(__entry->bus = bus->index;
			   __entry->status = bus->core.status;),
	    TP_printk("rtu%u status=%s", __entry->bus,
		      __print_flags(__entry->status, "|", { MBRTU_STATUS_PORT, "port" },
				    { MBRTU_STATUS_RUNNING, "running" },
				    { MBRTU_STATUS_READS, "reads" },
				    { MBRTU_STATUS_WRITES, "writes" },
				    { MBRTU_STATUS_WATCHDOG, "watchdog" },
				    { MBRTU_STATUS_LINE_BUSY, "line-busy" },
				    { MBRTU_STATUS_ECHO, "echo" },
				    { MBRTU_STATUS_CLAIMED, "claimed" }))
);

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
