/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * Modbus RTU: the generic netlink family, for set-up, status and events.
 * modbus_rtu.yaml describes the same family for tools.
 */
#ifndef _UAPI_LINUX_MODBUS_RTU_NETLINK_H
#define _UAPI_LINUX_MODBUS_RTU_NETLINK_H

#include <linux/modbus_rtu.h>

#define MBRTU_FAMILY_NAME	"modbus_rtu"
#define MBRTU_FAMILY_VERSION	1
#define MBRTU_MCGRP_EVENTS	"events"

/* Limits. A later release may widen them. */
#define MBRTU_BAUD_MIN		50
#define MBRTU_BAUD_MAX		12000000
#define MBRTU_TIME_MAX_US	600000000	/* a setting in us, but: */
#define MBRTU_DELAY_MAX_US	1000000		/* the margin and direction delays */
#define MBRTU_PERIOD_MAX_MS	604800000	/* a setting in ms: one week */
#define MBRTU_RETRIES_MAX	100
#define MBRTU_SAFE_MAX		2048		/* bytes an entry */
#define MBRTU_GPIO_NAME_SIZE	64

/**
 * enum mbrtu_cmd - commands and notifications
 * @MBRTU_CMD_UNSPEC: unused
 * @MBRTU_CMD_BUS_GET: do (NAME) or dump. Replies carry NAME, INDEX, CONFIG,
 *	STATUS, GENERATION, LIST_LENGTH, INPUT_SIZE, OUTPUT_SIZE, CYCLE_US,
 *	BUSY_NS, TIME_NS and STATS, and with a port PORT and (a tty) PORT_DEV.
 * @MBRTU_CMD_BUS_NEW: NAME, and optionally CONFIG and FD. Replies with INDEX.
 * @MBRTU_CMD_BUS_SET: NAME and CONFIG. Settings left out keep their value. A new
 *	role empties the scan list.
 * @MBRTU_CMD_BUS_DEL: NAME
 * @MBRTU_CMD_BUS_ATTACH: NAME, FD and optionally CONFIG: give a port to a bus
 *	that has none
 * @MBRTU_CMD_BUS_DETACH: NAME: let go of the port and keep the bus
 * @MBRTU_CMD_BUS_CONTROL: NAME, and any of RUN, READS, WRITES and ACTIONS
 * @MBRTU_CMD_SCAN_BEGIN: NAME. Replies with LOAD, which names an empty list. A
 *	bus has one list in the making; an earlier one is dropped (ESTALE).
 * @MBRTU_CMD_SCAN_APPEND: NAME, LOAD, and any number of SLAVE and ENTRY. An
 *	error drops the list in the making.
 * @MBRTU_CMD_SCAN_COMMIT: NAME, LOAD, and optionally CONFIG and DRY_RUN. Swaps
 *	the list and the settings together, or changes nothing.
 * @MBRTU_CMD_SLAVE_GET: dump, of all buses or of NAME. Replies carry NAME and
 *	SLAVE.
 * @MBRTU_CMD_ENTRY_GET: dump, likewise. Replies carry NAME and ENTRY.
 * @MBRTU_CMD_BUS_NTF: a bus is new, or its settings, list or status changed.
 *	Has the form of a reply to BUS_GET.
 * @MBRTU_CMD_BUS_DEL_NTF: NAME and INDEX of a bus that is gone
 * @MBRTU_CMD_SLAVE_NTF: a slave's state or identity changed. Has the form of a
 *	reply to SLAVE_GET.
 *
 * All but the GET commands need CAP_NET_ADMIN in the initial user namespace.
 */
enum mbrtu_cmd {
	MBRTU_CMD_UNSPEC,
	MBRTU_CMD_BUS_GET,
	MBRTU_CMD_BUS_NEW,
	MBRTU_CMD_BUS_SET,
	MBRTU_CMD_BUS_DEL,
	MBRTU_CMD_BUS_ATTACH,
	MBRTU_CMD_BUS_DETACH,
	MBRTU_CMD_BUS_CONTROL,
	MBRTU_CMD_SCAN_BEGIN,
	MBRTU_CMD_SCAN_APPEND,
	MBRTU_CMD_SCAN_COMMIT,
	MBRTU_CMD_SLAVE_GET,
	MBRTU_CMD_ENTRY_GET,
	MBRTU_CMD_BUS_NTF,
	MBRTU_CMD_BUS_DEL_NTF,
	MBRTU_CMD_SLAVE_NTF,
};

/*
 * MBRTU_A_FD is a tty that runs our line discipline, whose number is in
 * /sys/module/modbus_rtu/parameters/ldisc. Set TIOCEXCL before TIOCSETD: that
 * tells the discipline to wait for the hand-over. Without it, as with
 * ldattach(8), the discipline makes a bus of its own.
 */
enum {
	MBRTU_A_UNSPEC,
	MBRTU_A_PAD,
	MBRTU_A_NAME,		/* string: letters, digits, '_' and '-' */
	MBRTU_A_INDEX,		/* u32: the N of /dev/rtuN */
	MBRTU_A_FD,		/* u32 */
	MBRTU_A_CONFIG,		/* nest: MBRTU_A_CONFIG_* */
	MBRTU_A_PORT,		/* string: the kernel's name for it */
	MBRTU_A_PORT_DEV,	/* u32: the tty's device number, as st_rdev */
	MBRTU_A_STATUS,		/* u32: MBRTU_STATUS_* */
	MBRTU_A_GENERATION,	/* u32 */
	MBRTU_A_LIST_LENGTH,	/* u32 */
	MBRTU_A_INPUT_SIZE,	/* u32 */
	MBRTU_A_OUTPUT_SIZE,	/* u32 */
	MBRTU_A_CYCLE_US,	/* u32: the length of the last scan */
	MBRTU_A_BUSY_NS,	/* u64: the time so far of all bytes, and t3.5 a frame */
	MBRTU_A_TIME_NS,	/* u64: CLOCK_MONOTONIC when this message was made */
	MBRTU_A_STATS,		/* nest: MBRTU_A_STATS_* */
	MBRTU_A_RUN,		/* u8: 0 stops the scan, 1 starts it */
	MBRTU_A_READS,		/* u8: 0 disables, 1 enables */
	MBRTU_A_WRITES,		/* u8: likewise */
	MBRTU_A_ACTIONS,	/* u32: MBRTU_ACTION_* */
	MBRTU_A_LOAD,		/* u32 */
	MBRTU_A_DRY_RUN,	/* flag: check only, and keep the list in the making */
	MBRTU_A_SLAVE,		/* nest: MBRTU_A_SLAVE_* */
	MBRTU_A_ENTRY,		/* nest: MBRTU_A_ENTRY_* */

	__MBRTU_A_MAX,
	MBRTU_A_MAX = __MBRTU_A_MAX - 1
};

#define MBRTU_ACTION_SKIP		(1 << 0)	/* stop waiting for this reply */
#define MBRTU_ACTION_RESTART		(1 << 1)	/* back to the first entry */
#define MBRTU_ACTION_CLEAR_ERRORS	(1 << 2)
#define MBRTU_ACTION_CLEAR_COUNTERS	(1 << 3)

enum mbrtu_role {
	MBRTU_ROLE_MASTER,
	MBRTU_ROLE_SLAVE,
	MBRTU_ROLE_MONITOR,
};

enum mbrtu_mode {
	MBRTU_MODE_RTU,
	MBRTU_MODE_ASCII,
};

enum mbrtu_parity {
	MBRTU_PARITY_NONE,
	MBRTU_PARITY_EVEN,
	MBRTU_PARITY_ODD,
};

enum mbrtu_framing {
	MBRTU_FRAMING_TOLERANT,
	MBRTU_FRAMING_STRICT,
};

enum mbrtu_echo {
	MBRTU_ECHO_AUTO,
	MBRTU_ECHO_NO,
	MBRTU_ECHO_YES,
};

enum mbrtu_update {
	MBRTU_UPDATE_REPLY,
	MBRTU_UPDATE_SCAN,
};

enum mbrtu_direction {
	MBRTU_DIRECTION_NONE,
	MBRTU_DIRECTION_RS485,		/* the caller has issued TIOCSRS485 */
	MBRTU_DIRECTION_RTS,
	MBRTU_DIRECTION_GPIO,
};

enum mbrtu_watchdog {
	MBRTU_WATCHDOG_STOP,		/* stop writing */
	MBRTU_WATCHDOG_HOLD,		/* go on with the last values */
	MBRTU_WATCHDOG_SAFE,		/* write the safe values, then stop */
};

#define MBRTU_GUARD_AUTO	0xffffffffU	/* as long as the timeout */
#define MBRTU_GPIO_BY_NAME	0xffffU		/* GPIO names a line, not a chip */

/* All are u32, but for GPIO. The default is 0 where none is given. */
enum {
	MBRTU_A_CONFIG_UNSPEC,
	MBRTU_A_CONFIG_ROLE,		/* enum mbrtu_role */
	MBRTU_A_CONFIG_MODE,		/* enum mbrtu_mode */
	MBRTU_A_CONFIG_BAUD,		/* 19200 */
	MBRTU_A_CONFIG_DATA_BITS,	/* 8; 7 only with ASCII */
	MBRTU_A_CONFIG_PARITY,		/* enum mbrtu_parity; even */
	MBRTU_A_CONFIG_STOP_BITS,	/* 1 */
	MBRTU_A_CONFIG_TIMEOUT_US,	/* to the reply's start; 500000; 0 is none */
	MBRTU_A_CONFIG_RETRIES,		/* 2 */
	MBRTU_A_CONFIG_FRAMING,		/* enum mbrtu_framing */
	MBRTU_A_CONFIG_ECHO,		/* enum mbrtu_echo */
	MBRTU_A_CONFIG_EXACT_T35,	/* 1: 3.5 characters above 19200 baud too */
	MBRTU_A_CONFIG_FRAME_DELAY_US,	/* added to t3.5 before we send */
	MBRTU_A_CONFIG_INTERVAL_US,	/* from one request's start to the next */
	MBRTU_A_CONFIG_TURNAROUND_US,	/* after a broadcast; 100000 */
	MBRTU_A_CONFIG_GUARD_US,	/* a unit's rest after a timeout; GUARD_AUTO */
	MBRTU_A_CONFIG_MARGIN_US,	/* how late the port may finish sending */
	MBRTU_A_CONFIG_UPDATE,		/* enum mbrtu_update */
	MBRTU_A_CONFIG_WATCHDOG_MS,	/* 0 is off */
	MBRTU_A_CONFIG_WATCHDOG_ACTION,	/* enum mbrtu_watchdog */
	MBRTU_A_CONFIG_DIRECTION,	/* enum mbrtu_direction */
	MBRTU_A_CONFIG_DIRECTION_INVERT, /* 1: RTS or the GPIO is off while sending */
	MBRTU_A_CONFIG_DELAY_BEFORE_US,	/* from enabling the driver to sending */
	MBRTU_A_CONFIG_DELAY_AFTER_US,	/* from the last bit to disabling it */
	MBRTU_A_CONFIG_GPIO_LINE,	/* offset on the chip; GPIO_BY_NAME */
	MBRTU_A_CONFIG_GPIO,		/* string: a chip's label, or a line's name */

	__MBRTU_A_CONFIG_MAX,
	MBRTU_A_CONFIG_MAX = __MBRTU_A_CONFIG_MAX - 1
};

/* Takes only functions 15 and 16. The scan obeys; one-off callers should. */
#define MBRTU_SLAVE_F_MULTIPLE	(1 << 0)
/* Send its on-change outputs again when it comes back. */
#define MBRTU_SLAVE_F_RESEND	(1 << 1)

/*
 * An entry whose unit has no SLAVE gets one with the bus's settings. In the
 * slave role, the kernel answers for every unit in the list.
 */
enum {
	MBRTU_A_SLAVE_UNSPEC,
	MBRTU_A_SLAVE_UNIT,		/* u8, required */
	MBRTU_A_SLAVE_FLAGS,		/* u32: MBRTU_SLAVE_F_* */
	MBRTU_A_SLAVE_TIMEOUT_US,	/* u32; left out: the bus's */
	MBRTU_A_SLAVE_RETRIES,		/* u32; left out: the bus's */
	MBRTU_A_SLAVE_PAUSE_US,		/* u32: its rest after each transaction */
	/* u32: registers a request, or 16 times as many bits; longer entries are refused */
	MBRTU_A_SLAVE_MAX_READ,
	MBRTU_A_SLAVE_IDENTITY_TABLE,	/* u8: input, or holding (the default) */
	MBRTU_A_SLAVE_IDENTITY_ADDRESS,	/* u16 */
	MBRTU_A_SLAVE_IDENTITY_VALUE,	/* u16; needed with ADDRESS */
	MBRTU_A_SLAVE_IDENTITY_PERIOD_MS, /* u32: how often it is checked; 1000 */
	/* From the kernel only: */
	MBRTU_A_SLAVE_STATE,		/* u8: enum mbrtu_slave_state */
	MBRTU_A_SLAVE_IDENTITY,		/* u8: enum mbrtu_identity */
	MBRTU_A_SLAVE_IDENTITY_SEEN,	/* u16: the value last read */
	MBRTU_A_SLAVE_STATS,		/* nest: MBRTU_A_STATS_* */

	__MBRTU_A_SLAVE_MAX,
	MBRTU_A_SLAVE_MAX = __MBRTU_A_SLAVE_MAX - 1
};

/*
 * A master's entry fits one request: 125 registers or 2000 bits to read, 123 or
 * 1968 to write. In the slave role it may be as long as COUNT can say.
 */
enum {
	MBRTU_A_ENTRY_UNSPEC,
	MBRTU_A_ENTRY_UNIT,		/* u8, required; 0 for a broadcast write */
	MBRTU_A_ENTRY_TABLE,		/* u8, required: enum mbrtu_table */
	MBRTU_A_ENTRY_ADDRESS,		/* u16, required */
	MBRTU_A_ENTRY_COUNT,		/* u16, required: registers or bits */
	MBRTU_A_ENTRY_KIND,		/* u8: enum mbrtu_entry_kind */
	MBRTU_A_ENTRY_FLAGS,		/* u32: MBRTU_ENTRY_F_* */
	/* u32; for on-change writes, the least time between two */
	MBRTU_A_ENTRY_PERIOD_MS,
	/* u32; left out: just after the previous entry of the same image */
	MBRTU_A_ENTRY_OFFSET,
	MBRTU_A_ENTRY_SAFE,		/* binary: all of an output, in the image's form */
	/* From the kernel only: */
	MBRTU_A_ENTRY_INDEX,		/* u32: its place in the list, from 0 */
	MBRTU_A_ENTRY_STATE,		/* u8: enum mbrtu_entry_state */
	MBRTU_A_ENTRY_SPLIT,		/* flag: its joint was split */
	MBRTU_A_ENTRY_STATS,		/* nest: MBRTU_A_STATS_* */

	__MBRTU_A_ENTRY_MAX,
	MBRTU_A_ENTRY_MAX = __MBRTU_A_ENTRY_MAX - 1
};

/*
 * The record of a bus, a slave or an entry. What does not apply is left out: an
 * entry has the counters up to OVERRUNS, a slave those up to OFFLINE. Counters
 * are u64 and count tries, unless they say otherwise.
 */
enum {
	MBRTU_A_STATS_UNSPEC,
	MBRTU_A_STATS_PAD,
	MBRTU_A_STATS_LAST_ERROR,	/* u8: enum mbrtu_result; stays until cleared */
	MBRTU_A_STATS_LAST_EXCEPTION,	/* u8; stays until cleared */
	MBRTU_A_STATS_AGE_NS,		/* u64: since the last good reply */
	MBRTU_A_STATS_REPLY_MIN_US,	/* u32: request's end to reply's start */
	MBRTU_A_STATS_REPLY_MEAN_US,	/* u32 */
	MBRTU_A_STATS_REPLY_MAX_US,	/* u32 */
	MBRTU_A_STATS_REQUESTS,		/* sent; slave and monitor roles: heard */
	MBRTU_A_STATS_REPLIES,		/* valid ones, exceptions included */
	MBRTU_A_STATS_OVERRUNS,		/* periods missed */
	MBRTU_A_STATS_COMPLETED,	/* carried out: no exception, or a broadcast */
	MBRTU_A_STATS_EXCEPTIONS,
	MBRTU_A_STATS_BUSY,		/* exception 6 */
	MBRTU_A_STATS_TIMEOUTS,		/* unanswered */
	MBRTU_A_STATS_CRC_ERRORS,
	MBRTU_A_STATS_BAD_CHARS,	/* characters: parity, framing or overrun */
	MBRTU_A_STATS_BAD_REPLIES,	/* results LENGTH, MISMATCH, GAP and ECHO */
	MBRTU_A_STATS_RETRIES,
	MBRTU_A_STATS_LATE,		/* replies that came when none was awaited */
	MBRTU_A_STATS_OFFLINE,		/* times that a slave went offline */
	MBRTU_A_STATS_PROBES,
	MBRTU_A_STATS_BROADCASTS,
	MBRTU_A_STATS_PARITY_ERRORS,	/* characters */
	MBRTU_A_STATS_FRAMING_ERRORS,	/* characters, and breaks */
	MBRTU_A_STATS_CHAR_OVERRUNS,
	MBRTU_A_STATS_NOISE,		/* bytes outside any valid frame */
	MBRTU_A_STATS_ECHOES,
	MBRTU_A_STATS_FOREIGN,		/* requests from another master, or for another slave */
	MBRTU_A_STATS_LINE_BUSY,	/* times that the line would not fall silent */
	MBRTU_A_STATS_PORT_STALLS,
	MBRTU_A_STATS_WATCHDOG,		/* times that it fired */
	MBRTU_A_STATS_SCANS,

	__MBRTU_A_STATS_MAX,
	MBRTU_A_STATS_MAX = __MBRTU_A_STATS_MAX - 1
};

#endif /* _UAPI_LINUX_MODBUS_RTU_NETLINK_H */
