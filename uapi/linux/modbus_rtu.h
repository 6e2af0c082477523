/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * Modbus RTU: the data interface, /dev/rtuN.
 *
 * Set-up, status and events are in <linux/modbus_rtu_netlink.h>.
 *
 * Structures have the same layout on 32 and 64 bits. Reserved fields must be
 * zero on the way in and are to be ignored on the way out. Enumerations and
 * flags may gain values. Times ending in _ns are CLOCK_MONOTONIC.
 */
#ifndef _UAPI_LINUX_MODBUS_RTU_H
#define _UAPI_LINUX_MODBUS_RTU_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define MBRTU_PDU_MAX		253
#define MBRTU_ADU_MAX		256	/* unit, PDU and CRC */
#define MBRTU_UNITS		256	/* unit 0 is the broadcast address */
#define MBRTU_NAME_SIZE		32	/* of a bus name, with its NUL */

/* Limits. A later release may raise them. */
#define MBRTU_BUSES_MAX		256
#define MBRTU_ENTRIES_MAX	65536		/* a bus */
#define MBRTU_IMAGE_MAX		(1 << 20)	/* bytes, each direction */
#define MBRTU_OPEN_MAX		256		/* descriptors a bus */
#define MBRTU_QUEUE_MAX		64		/* requests a descriptor */
#define MBRTU_TRACE_MAX		1024		/* frames a descriptor */

enum mbrtu_table {
	MBRTU_TABLE_COIL,
	MBRTU_TABLE_DISCRETE,
	MBRTU_TABLE_INPUT,
	MBRTU_TABLE_HOLDING,
};

/**
 * enum mbrtu_result - how a transaction ended
 * @MBRTU_RESULT_OK: a good reply, or a broadcast that was sent
 * @MBRTU_RESULT_EXCEPTION: an exception reply
 * @MBRTU_RESULT_TIMEOUT: no reply; the outcome of a write is unknown
 * @MBRTU_RESULT_CRC: a reply with a wrong CRC or LRC
 * @MBRTU_RESULT_CRC_SWAPPED: a reply with its two CRC bytes exchanged
 * @MBRTU_RESULT_PARITY: a parity, framing or overrun error in the reply
 * @MBRTU_RESULT_LENGTH: a reply that is cut short or of the wrong length
 * @MBRTU_RESULT_MISMATCH: a reply with another function, address or value
 * @MBRTU_RESULT_GAP: a gap above t1.5 in the reply, under strict framing
 * @MBRTU_RESULT_ECHO: an echo that was promised did not come, or the reply
 *	cannot be told from an echo
 * @MBRTU_RESULT_LINE_BUSY: the line does not fall silent
 * @MBRTU_RESULT_PORT_STALLED: the port did not take the whole request
 * @MBRTU_RESULT_NO_PORT: the bus has no port
 * @MBRTU_RESULT_WRITES_DISABLED: not sent, because writes are disabled
 * @MBRTU_RESULT_IDENTITY: not sent, because the identity check has not passed
 * @MBRTU_RESULT_CANCELLED: the wait was skipped, or the bus was reconfigured
 * @MBRTU_RESULT_STOPPED: the scan, or its reads, are switched off
 */
enum mbrtu_result {
	MBRTU_RESULT_OK,
	MBRTU_RESULT_EXCEPTION,
	MBRTU_RESULT_TIMEOUT,
	MBRTU_RESULT_CRC,
	MBRTU_RESULT_CRC_SWAPPED,
	MBRTU_RESULT_PARITY,
	MBRTU_RESULT_LENGTH,
	MBRTU_RESULT_MISMATCH,
	MBRTU_RESULT_GAP,
	MBRTU_RESULT_ECHO,
	MBRTU_RESULT_LINE_BUSY,
	MBRTU_RESULT_PORT_STALLED,
	MBRTU_RESULT_NO_PORT,
	MBRTU_RESULT_WRITES_DISABLED,
	MBRTU_RESULT_IDENTITY,
	MBRTU_RESULT_CANCELLED,
	MBRTU_RESULT_STOPPED,
};

enum mbrtu_slave_state {
	MBRTU_SLAVE_UNKNOWN,		/* not asked yet */
	MBRTU_SLAVE_ONLINE,
	MBRTU_SLAVE_OFFLINE,
};

enum mbrtu_identity {
	MBRTU_IDENTITY_NONE,		/* no check is configured */
	MBRTU_IDENTITY_UNCHECKED,
	MBRTU_IDENTITY_OK,
	MBRTU_IDENTITY_WRONG,
};

/**
 * enum mbrtu_entry_state - what the bytes of an entry are worth
 * @MBRTU_ENTRY_EMPTY: an input never read, or an output not wholly supplied
 * @MBRTU_ENTRY_GOOD: the last read worked, or the slave took the output
 * @MBRTU_ENTRY_STALE: an input that is failing; it is held or zeroed
 * @MBRTU_ENTRY_PENDING: an output that waits to be sent
 * @MBRTU_ENTRY_FAILED: an output whose write failed and will be repeated
 * @MBRTU_ENTRY_DROPPED: an output that was not delivered, and will not be
 *	sent unless it is supplied again
 * @MBRTU_ENTRY_SAFE: an output whose safe value the slave has taken
 */
enum mbrtu_entry_state {
	MBRTU_ENTRY_EMPTY,
	MBRTU_ENTRY_GOOD,
	MBRTU_ENTRY_STALE,
	MBRTU_ENTRY_PENDING,
	MBRTU_ENTRY_FAILED,
	MBRTU_ENTRY_DROPPED,
	MBRTU_ENTRY_SAFE,
};

/**
 * enum mbrtu_entry_kind - what an entry does
 * @MBRTU_KIND_READ: lies in the input image. A master reads it from its slave.
 *	In the slave role, the remote master writes it and may read it back; it
 *	starts as zeros, and is good once any part of it has been written.
 * @MBRTU_KIND_WRITE_ON_CHANGE: lies in the output image, like the next two, and
 *	is sent when its value changes. In the slave role, all three kinds of
 *	write are what the remote master reads.
 * @MBRTU_KIND_WRITE_ALWAYS: sent in every scan, or every period
 * @MBRTU_KIND_WRITE_ONCE: sent one time, without retries, when first supplied;
 *	after that only by MBRTU_OUTPUT_SEND
 */
enum mbrtu_entry_kind {
	MBRTU_KIND_READ,
	MBRTU_KIND_WRITE_ON_CHANGE,
	MBRTU_KIND_WRITE_ALWAYS,
	MBRTU_KIND_WRITE_ONCE,
};

/* A failing input reads zero instead of its last value. */
#define MBRTU_ENTRY_F_ZERO	(1 << 0)
/*
 * Read in one request with the entry before it, which has the same unit, table
 * and period and ends at or below this address. After exception 2 the kernel
 * splits the request at such joints, widest hole first.
 */
#define MBRTU_ENTRY_F_JOIN	(1 << 1)
/* Write with function 15 or 16, even a single value. */
#define MBRTU_ENTRY_F_MULTIPLE	(1 << 2)

/* The status of a bus: mbrtu_map.status and MBRTU_A_STATUS. */
#define MBRTU_STATUS_PORT	(1 << 0)	/* has a port */
#define MBRTU_STATUS_RUNNING	(1 << 1)
#define MBRTU_STATUS_READS	(1 << 2)	/* reads are enabled */
#define MBRTU_STATUS_WRITES	(1 << 3)	/* writes are enabled */
#define MBRTU_STATUS_WATCHDOG	(1 << 4)	/* the watchdog has fired */
#define MBRTU_STATUS_LINE_BUSY	(1 << 5)
#define MBRTU_STATUS_ECHO	(1 << 6)	/* the port is known to echo */
#define MBRTU_STATUS_CLAIMED	(1 << 7)	/* see MBRTU_IOC_CLAIM */

/**
 * struct mbrtu_map - the start of the read-only mapping
 * @seq: odd while the kernel changes the mapping. Read it, copy what you need
 *	and read it again; the copy is consistent if both are even and equal.
 * @generation: the layout that this mapping describes; never 0
 * @latest: equals @generation until a new layout replaces this one, or is 0
 *	once the bus is deleted. The mapping is dead from then on.
 * @status: MBRTU_STATUS_*
 * @active: 1 while sending or waiting for a reply; not covered by @seq
 * @errors: bit N is set if a try ended with result N since errors were cleared
 * @exception: the last exception code since errors were cleared
 * @role: enum mbrtu_role
 * @reserved0: for later use
 * @scans: the number of finished scans; wraps
 * @slave_offset: where MBRTU_UNITS of struct mbrtu_map_slave start
 * @slave_size: the distance between two of them
 * @entry_offset: where @entry_count of struct mbrtu_map_entry start
 * @entry_size: the distance between two of them
 * @entry_count: the length of the scan list
 * @input_offset: where the input image starts
 * @input_size: its length
 * @output_offset: where the output image starts
 * @output_size: its length
 * @reserved: for later use
 */
struct mbrtu_map {
	__u32 seq;
	__u32 generation;
	__u32 latest;
	__u32 status;
	__u32 active;
	__u32 errors;
	__u8 exception;
	__u8 role;
	__u16 reserved0;
	__u32 scans;
	__u32 slave_offset;
	__u32 slave_size;
	__u32 entry_offset;
	__u32 entry_size;
	__u32 entry_count;
	__u32 input_offset;
	__u32 input_size;
	__u32 output_offset;
	__u32 output_size;
	__u32 reserved[15];
};

/**
 * struct mbrtu_map_slave - a unit in the mapping, indexed by its address
 * @write_ns: when a request last went out that may have changed it, from any
 *	program or the scan. Inputs older than this, or than unit 0's, may be
 *	out of date. The scan's repeats of an unchanged value do not count.
 * @listed: 1 if the scan list has the unit; if not, only @write_ns is kept
 * @state: enum mbrtu_slave_state
 * @identity: enum mbrtu_identity
 * @result: enum mbrtu_result of its latest transaction
 * @exception: the code, if @result is MBRTU_RESULT_EXCEPTION
 * @reserved: for later use
 */
struct mbrtu_map_slave {
	__aligned_u64 write_ns;
	__u8 listed;
	__u8 state;
	__u8 identity;
	__u8 result;
	__u8 exception;
	__u8 reserved[3];
};

/**
 * struct mbrtu_map_entry - an entry in the mapping, in list order
 * @time_ns: when its last good reply arrived, or 0
 * @offset: its first byte in its image. Registers are big-endian, and bits are
 *	packed from the least significant bit of that byte.
 * @period_ms: 0 means as often as the line allows
 * @address: of its first register or bit, as on the wire
 * @count: of registers or bits
 * @unit: its slave
 * @table: enum mbrtu_table
 * @kind: enum mbrtu_entry_kind
 * @flags: MBRTU_ENTRY_F_*
 * @state: enum mbrtu_entry_state
 * @result: enum mbrtu_result of its latest transaction
 * @exception: the code, if @result is MBRTU_RESULT_EXCEPTION
 * @reserved: for later use
 */
struct mbrtu_map_entry {
	__aligned_u64 time_ns;
	__u32 offset;
	__u32 period_ms;
	__u16 address;
	__u16 count;
	__u8 unit;
	__u8 table;
	__u8 kind;
	__u8 flags;
	__u8 state;
	__u8 result;
	__u8 exception;
	__u8 reserved[5];
};

/**
 * struct mbrtu_info - a bus and its present layout
 * @name: of the bus
 * @index: the N of /dev/rtuN
 * @generation: of the layout
 * @map_size: the length to pass to mmap()
 * @input_size: of the image that pread() reads
 * @output_size: of the image that pwrite() sets
 * @reserved: for later use
 */
struct mbrtu_info {
	char name[MBRTU_NAME_SIZE];
	__u32 index;
	__u32 generation;
	__u32 map_size;
	__u32 input_size;
	__u32 output_size;
	__u32 reserved[11];
};

/*
 * Send every entry touched even if its value is unchanged. Refuse, changing
 * nothing, if one of them could not go out now: ENODATA if part of it has never
 * been supplied, EHOSTDOWN if its slave is offline, EKEYREJECTED if the
 * identity check has failed, ESHUTDOWN if the scan or its writes are off.
 */
#define MBRTU_OUTPUT_SEND	(1 << 0)

/**
 * struct mbrtu_output - pwrite() with a mask and flags
 * @data: pointer to @len bytes
 * @mask: pointer to @len bytes whose set bits say which bits of @data count,
 *	or 0 for all
 * @offset: in the output image
 * @len: at least 1
 * @flags: MBRTU_OUTPUT_*
 * @reserved: must be zero
 */
struct mbrtu_output {
	__aligned_u64 data;
	__aligned_u64 mask;
	__u32 offset;
	__u32 len;
	__u32 flags;
	__u32 reserved[3];
};

/* Use @retries. Without it, reads take the slave's setting and others get 0. */
#define MBRTU_REQUEST_RETRIES	(1 << 0)
/* Assume nothing about the reply but its unit and function; silence ends it. */
#define MBRTU_REQUEST_RAW	(1 << 1)

/**
 * struct mbrtu_request - a one-off request, and later its reply
 * @id: the caller's own; comes back with the reply
 * @time_ns: out: when it ended
 * @flags: MBRTU_REQUEST_*
 * @timeout_us: 0 takes the slave's or the bus's; out: the one used
 * @reply_us: out: from the end of the request to the start of the reply
 * @len: of @pdu; out: 0 unless a reply or an exception came
 * @unit: 0 broadcasts, which a known read cannot
 * @retries: see MBRTU_REQUEST_RETRIES
 * @result: out: enum mbrtu_result
 * @tries: out: how often it was sent; 0 means that it never reached the line
 * @reserved: must be zero
 * @pdu: function code and data
 *
 * Fields marked "out" alone are ignored on the way in.
 */
struct mbrtu_request {
	__aligned_u64 id;
	__aligned_u64 time_ns;
	__u32 flags;
	__u32 timeout_us;
	__u32 reply_us;
	__u16 len;
	__u8 unit;
	__u8 retries;
	__u8 result;
	__u8 tries;
	__u8 reserved[14];
	__u8 pdu[256];
};

enum mbrtu_frame_kind {
	MBRTU_FRAME_REQUEST,
	MBRTU_FRAME_REPLY,
	MBRTU_FRAME_ECHO,		/* of what we sent */
	MBRTU_FRAME_NOISE,		/* bytes that make no valid frame */
};

#define MBRTU_FRAME_F_SENT	(1 << 0)	/* by us */
#define MBRTU_FRAME_F_BAD_CHAR	(1 << 1)	/* parity, framing or overrun */
#define MBRTU_FRAME_F_STRAY	(1 << 2)	/* valid, but not what we awaited */
#define MBRTU_FRAME_F_ASCII	(1 << 3)	/* shown in its RTU form */

/**
 * struct mbrtu_frame - something that passed on the line
 * @start_ns: when it began. For received bytes this is reckoned back from their
 *	delivery, so it is late by the port's latency.
 * @end_ns: when it ended, reckoned likewise
 * @lost: frames dropped just before this one because the reader was slow
 * @len: of @data
 * @kind: enum mbrtu_frame_kind
 * @flags: MBRTU_FRAME_F_*
 * @reserved: for later use
 * @data: unit, PDU and CRC
 */
struct mbrtu_frame {
	__aligned_u64 start_ns;
	__aligned_u64 end_ns;
	__u32 lost;
	__u16 len;
	__u8 kind;
	__u8 flags;
	__u32 reserved[2];
	__u8 data[MBRTU_ADU_MAX];
};

/*
 * poll() reports POLLIN while a watched event is pending, and POLLHUP once the
 * bus is deleted. A new descriptor watches all but STATUS and UPDATE.
 */
#define MBRTU_EVENT_INPUT	(1 << 0)	/* an input's value or state changed */
#define MBRTU_EVENT_LAYOUT	(1 << 1)	/* pending until MBRTU_IOC_ACCEPT */
#define MBRTU_EVENT_REPLY	(1 << 2)	/* pending while REAP has something */
#define MBRTU_EVENT_FRAME	(1 << 3)	/* pending while FRAME has something */
#define MBRTU_EVENT_STATUS	(1 << 4)	/* of the bus, a slave or an output */
#define MBRTU_EVENT_UPDATE	(1 << 5)	/* an input was refreshed, changed or not */

#define MBRTU_IOC_MAGIC		0xBB

/*
 * No ioctl blocks. All fail with ENODEV once the bus is deleted. Those marked W
 * need a descriptor open for writing, or fail with EBADF.
 */

/* Describe the present layout. */
#define MBRTU_IOC_INFO		_IOR(MBRTU_IOC_MAGIC, 0x40, struct mbrtu_info)
/*
 * Accept this generation; ESTALE if it is not the present one. A descriptor
 * starts with the layout of its open(). After that one is replaced, pread(),
 * pwrite(), mmap(), OUTPUT and FEED fail with ESTALE until it accepts another.
 */
#define MBRTU_IOC_ACCEPT	_IOW(MBRTU_IOC_MAGIC, 0x41, __u32)
/* Choose the MBRTU_EVENT_* that wake poll(). */
#define MBRTU_IOC_WATCH		_IOW(MBRTU_IOC_MAGIC, 0x42, __u32)
/* Fetch and clear the pending events. pread() clears INPUT and UPDATE too. */
#define MBRTU_IOC_EVENTS	_IOR(MBRTU_IOC_MAGIC, 0x43, __u32)

/* W: set outputs atomically. Feeds the watchdog, as pwrite() does. */
#define MBRTU_IOC_OUTPUT	_IOW(MBRTU_IOC_MAGIC, 0x44, struct mbrtu_output)
/* W: feed the watchdog without new outputs; ETIME if it has fired. */
#define MBRTU_IOC_FEED		_IO(MBRTU_IOC_MAGIC, 0x45)
/*
 * W: fire the watchdog now, even one that has no time set. Does nothing if no
 * output has been supplied since it last fired.
 */
#define MBRTU_IOC_TRIP		_IO(MBRTU_IOC_MAGIC, 0x46)
/*
 * W: become the only descriptor that may set outputs, feed or trip; the others
 * get EBUSY. Closing it trips the watchdog.
 */
#define MBRTU_IOC_CLAIM		_IO(MBRTU_IOC_MAGIC, 0x47)

/*
 * Queue a one-off request. W, unless it is known to be a read. EAGAIN with
 * MBRTU_QUEUE_MAX not yet reaped, EOPNOTSUPP unless the bus is a master.
 * Requests from one descriptor to one unit keep their order. Closing the
 * descriptor withdraws those not yet sent.
 */
#define MBRTU_IOC_SUBMIT	_IOW(MBRTU_IOC_MAGIC, 0x48, struct mbrtu_request)
/* Fetch a finished request; EAGAIN if there is none. */
#define MBRTU_IOC_REAP		_IOR(MBRTU_IOC_MAGIC, 0x49, struct mbrtu_request)
/*
 * Withdraw the request with this id, which is then never reaped. EINPROGRESS
 * if it is on the line: it gets no more retries, waits no longer than its
 * slave's timeout, and is reaped as usual. ENOENT if it is neither.
 */
#define MBRTU_IOC_CANCEL	_IOW(MBRTU_IOC_MAGIC, 0x4a, __u64)

/*
 * W, slave role: take the requests whose function the kernel does not serve.
 * One descriptor at a time (EBUSY). They arrive through REAP.
 */
#define MBRTU_IOC_SERVE		_IO(MBRTU_IOC_MAGIC, 0x4b)
/*
 * W: answer such a request, by its id. ETIME after the bus's timeout, or once
 * the master has gone on to another.
 */
#define MBRTU_IOC_ANSWER	_IOW(MBRTU_IOC_MAGIC, 0x4c, struct mbrtu_request)

/* Start (1) or stop (0) recording the line for this descriptor. */
#define MBRTU_IOC_TRACE		_IOW(MBRTU_IOC_MAGIC, 0x4d, __u32)
/* Fetch the oldest recorded frame; EAGAIN if there is none. */
#define MBRTU_IOC_FRAME		_IOR(MBRTU_IOC_MAGIC, 0x4e, struct mbrtu_frame)

#endif /* _UAPI_LINUX_MODBUS_RTU_H */
