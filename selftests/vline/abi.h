/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The virtual RS-485 line: what vline.ko and its clients share.
 *
 * A wire joins up to ten ttys and any number of built-in devices: slaves, a
 * master, scripted replies, noise. Port P of wire W is /dev/ttyVL<10 * W + P>.
 * A wire comes into being, with ports 0-3, when it is first selected; wire 0
 * exists from the start. In every structure, zero is the ordinary behaviour.
 * Times are CLOCK_MONOTONIC.
 */
#ifndef VLINE_ABI_H
#define VLINE_ABI_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define VLINE_WIRES		40
#define VLINE_PORTS		10
#define VLINE_FIRST_PORTS	4
#define VLINE_DEVICE		VLINE_PORTS	/* as a sender: any built-in device */
#define VLINE_MAX_BYTES		520
#define VLINE_MAX_SCRIPT	64		/* parts waiting for requests */
#define VLINE_MAX_PENDING	20		/* devices' transmissions under way or due */

struct vline_format {
	__u32 baud;		/* 0: not fixed */
	char name[4];		/* "8E1", "7N2"...; that is the default */
};

struct vline_wire {
	/* Of the devices. If not fixed they understand anything, and start at port 0's. */
	struct vline_format format;
	__u32 exact_t35;	/* t3.5 is 3.5 characters also above 19200 baud */
	__u32 babble;		/* random bytes without end */
	/* Replies of built-in slaves hit by 1 or 2 wrong bits, or a burst of up to 16. */
	__u32 corrupt_permille;
	__u32 seed;
};

enum vline_delivery {
	VLINE_BYTEWISE,
	VLINE_FIFO,		/* 16 bytes, or after 4 silent characters */
	VLINE_USB,		/* 62 bytes, or at each tick of latency_us */
};

/* What enables a port's transmitter. Without it bytes are cut; with it, bytes are lost. */
enum vline_direction {
	VLINE_AUTO,
	VLINE_RS485,		/* TIOCSRS485, with its polarity and delays */
	VLINE_RTS,		/* raised by open, as on a UART */
	VLINE_GPIO,		/* port 0 only: line W of the chip "vline" or "vline-sleeping" */
};

struct vline_port {
	__u32 port;
	__u32 delivery;
	__u32 latency_us;	/* 0: 16 ms */
	__u32 echo;		/* hears itself */
	__u32 direction;
	__u32 active_low;	/* of the enable */
	__u32 no_rs485;		/* TIOC[GS]RS485 fail with ENOTTY */
	__u32 tx_delay_us;	/* a transmission starts this late */
	__u32 write_limit;	/* the most that write takes and holds; 1: byte by byte */
	__u32 stall;		/* write takes nothing */
	__u32 hold;		/* write takes bytes, but they do not leave */
	__u32 ignore_parity;	/* termios reads back without parity */
	__u32 only_baud;	/* termios reads back with this rate */
	__u32 unplugged;	/* hung up, and no device node */
};

enum vline_table { VLINE_COIL, VLINE_DISCRETE, VLINE_INPUT, VLINE_HOLDING };

/* What a built-in slave holds until it is written to. */
static inline __u16 vline_default(unsigned int unit, enum vline_table table, unsigned int address)
{
	switch (table) {
	case VLINE_COIL:
		return (unit + address) % 3 == 0;
	case VLINE_DISCRETE:
		return (unit + address) % 5 == 0;
	case VLINE_INPUT:
		return unit * 1000 + address + 500;
	default:
		return unit * 1000 + address;
	}
}

/* Functions 1-6, 15 and 16 in RTU framing, and broadcast; exception 1 for the rest. */
struct vline_slave {
	__u32 unit;
	__u32 dead;		/* hears nothing, but keeps its values */
	__u32 delay_us;		/* of the reply, beyond t3.5 */
	__u32 hole_start;	/* these addresses give exception 2 */
	__u32 hole_count;
	__u32 exception;	/* answers everything with this */
	__u32 only_multiple;	/* exception 1 for functions 5 and 6 */
	__u32 counting;		/* every input register holds the number of requests so far */
	__u32 twin;		/* a second device answers too */
	struct vline_format format;
	/* Read only: */
	__u32 requests;
	__u32 writes;
};

struct vline_value {
	__u32 unit, table, address, value;
};

/* Bytes that a device sends as they are. */
struct vline_bytes {
	/*
	 * Injected: from now. Scripted: from the end of the request, 0 being
	 * t3.5; or, with "more", from the end of the part before.
	 */
	__u32 delay_us;
	__u32 more;		/* a further part of the reply scripted last */
	__u32 len;
	__u8 data[VLINE_MAX_BYTES];
};

/* Sends a request again and again, t3.5 after each reply. */
struct vline_master {
	__u32 count;		/* 0 stops it */
	__u32 units;		/* goes round this many units, from the request's */
	__u32 timeout_us;	/* 0: 100 ms */
	__u32 len;
	__u8 request[256];	/* unit and PDU; the CRC is added */
};

#define VLINE_COLLIDED	1
#define VLINE_CUT	2	/* some of it was sent without enable */
#define VLINE_CORRUPTED	4
#define VLINE_EARLY	8	/* silence_ns is less than t3.5 */

/* One sender's bytes up to a gap of 1.5 characters. Wire 0 keeps 8192, the others 256. */
struct vline_frame {
	__u64 number;		/* from 0; ask for one, and get it or the oldest after it */
	__u64 start_ns, end_ns;
	__s64 silence_ns;	/* since anyone's last byte ended; negative in a collision */
	__u32 sender;		/* a port, or VLINE_DEVICE */
	__u32 flags;
	struct vline_format format;
	__u32 len;		/* may be more than data holds */
	__u32 t35_ns;
	__u8 data[VLINE_MAX_BYTES];
};

struct vline_sender_totals {
	__u64 frames, bytes;
	__u64 early;		/* frames */
	__u64 cut;		/* bytes sent without enable */
	__u64 lost;		/* bytes missed because of it */
	__u32 enabled;		/* now */
	__u32 open;
};

struct vline_totals {
	__u64 frames;		/* and the number of the next one */
	__u64 collisions;	/* frames */
	__u64 corrupted;
	__u64 master_replies, master_timeouts;
	__u32 master_left;	/* requests not yet answered or timed out */
	__u32 script_left;	/* parts */
	struct vline_sender_totals sender[VLINE_PORTS + 1];
};

/* On /dev/vline. SELECT takes a wire's number, and the others act on that wire. */
#define VLINE_SELECT		_IO('V', 0xe0)
#define VLINE_RESET		_IO('V', 0xe1)
#define VLINE_GET_WIRE		_IOR('V', 0xe2, struct vline_wire)
#define VLINE_SET_WIRE		_IOW('V', 0xe3, struct vline_wire)
#define VLINE_GET_PORT		_IOWR('V', 0xe4, struct vline_port)
#define VLINE_SET_PORT		_IOW('V', 0xe5, struct vline_port)
#define VLINE_GET_SLAVE		_IOWR('V', 0xe6, struct vline_slave)
#define VLINE_SET_SLAVE		_IOW('V', 0xe7, struct vline_slave)
#define VLINE_GET_VALUE		_IOWR('V', 0xe8, struct vline_value)
#define VLINE_SET_VALUE		_IOW('V', 0xe9, struct vline_value)
#define VLINE_INJECT		_IOW('V', 0xea, struct vline_bytes)
#define VLINE_SCRIPT		_IOW('V', 0xeb, struct vline_bytes)
#define VLINE_MASTER		_IOW('V', 0xec, struct vline_master)
#define VLINE_GET_FRAME		_IOWR('V', 0xed, struct vline_frame)
#define VLINE_GET_TOTALS	_IOR('V', 0xee, struct vline_totals)

#endif
