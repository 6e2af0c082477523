/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The inside of vline.ko. It shares no code with modbus_rtu.ko, which it judges.
 *
 * A wire is a simulation of timed events. Whoever looks at it first plays all
 * events up to the present, each at its own time, so a late timer delays a
 * delivery but never distorts the record. The timer runs only for events that
 * someone outside would notice.
 */
#ifndef VLINE_WIRE_H
#define VLINE_WIRE_H

#include <linux/hrtimer.h>
#include <linux/kfifo.h>
#include <linux/prandom.h>
#include <linux/serial.h>
#include <linux/tty.h>
#include <linux/xarray.h>

#include "abi.h"

#define NEVER		U64_MAX
#define PORT_QUEUE	4096
#define USB_BATCH	62
#define FIFO_BATCH	16

/* Senders: first the ports, then the babbler, then a pool for the other devices. */
#define BABBLER		VLINE_PORTS
#define SENDERS		(BABBLER + 1 + VLINE_MAX_PENDING)

struct format {
	u32 baud;
	u8 data_bits, stop_bits;
	char parity;			/* N, E or O */
	u64 char_ns;
	u32 char_rest;			/* in 1/baud of a nanosecond */
};

enum purpose { PURPOSE_PORT, PURPOSE_NOISE, PURPOSE_REPLY, PURPOSE_MASTER };

struct sender {
	enum purpose purpose;
	struct format format;
	DECLARE_KFIFO(queue, u8, PORT_QUEUE);
	u32 first_flags;		/* for its next frame */

	bool shifting;			/* a byte is on the wire */
	u8 byte;
	u32 byte_flags;
	u64 start_ns;			/* of that byte, or of the next */
	u64 end_ns;
	u32 rest;			/* carried, so that no error adds up */

	bool in_frame;
	struct vline_frame frame;
};

struct port {
	struct tty_port tty;
	struct wire *wire;
	struct sender *sender;
	struct vline_port settings;
	bool registered;		/* under control_lock */
	bool open;
	bool wants_room;		/* a write was cut short */
	struct format format;
	tcflag_t iflag;

	bool rts, dtr, gpio;
	struct serial_rs485 rs485;
	bool enabled_idle, enabled_sending;
	u64 deaf_until_ns;

	unsigned int held;		/* received, but not yet delivered */
	u8 held_bytes[USB_BATCH], held_flags[USB_BATCH];
	u64 deliver_ns;
	u64 garbage_ns;			/* busy with a garbled byte until then */
};

struct wire {
	/* Guards all of the wire and its ports. Nothing that calls a discipline runs under it. */
	spinlock_t lock;
	unsigned int number;
	struct hrtimer timer;
	u64 timer_ns;
	u64 now_ns;			/* of the event being played, or the present */
	u64 quiet_ns;			/* when the last byte ended */

	/* Bit masks of senders, or of ports */
	unsigned long busy, listening, holding, to_wake;
	struct sender senders[SENDERS];
	struct port ports[VLINE_PORTS];

	struct vline_wire settings;
	struct rnd_state random;
	struct vline_totals totals;
	struct vline_frame *record;
	unsigned int record_size;	/* a power of two */

	struct vline_slave slaves[256];	/* present if its unit is set */
	struct xarray values;		/* those that were written */
	DECLARE_KFIFO(script, struct vline_bytes, VLINE_MAX_SCRIPT);
	struct vline_master master;
	u64 master_ns;			/* its next request, or its timeout */
	bool master_waiting;
};

static inline unsigned int port_number(const struct port *port)
{
	return port - port->wire->ports;
}

/* control.c */
struct wire *wire_find(unsigned int number);

/* wire.c. Everything from here to port.c runs between wire_enter() and wire_leave(). */
void wire_init(struct wire *wire);
unsigned long wire_enter(struct wire *wire);
void wire_leave(struct wire *wire, unsigned long flags);
void wire_send(struct wire *wire, struct sender *sender, u64 start_ns, const u8 *data, size_t len);
void format_set(struct format *format, u32 baud, const char *name);
bool format_matches(const struct vline_format *fixed, const struct format *format);
u64 t35_ns(const struct wire *wire, const struct format *format);

/* receiver.c */
void receiver_hear(struct port *port, const struct sender *sender);
void receiver_deliver(struct port *port);
unsigned int receiver_patience(const struct port *port);

/* device.c */
struct sender *device_send(struct wire *wire, enum purpose purpose, const struct format *format,
			   u64 start_ns, const u8 *data, size_t len);
void device_format(const struct wire *wire, struct format *format);
void device_hear(struct wire *wire, const struct sender *sender);
void master_step(struct wire *wire);
size_t append_crc(u8 *frame, size_t len);

/* slave.c */
void slaves_hear(struct wire *wire, const struct sender *sender, bool may_answer);
u16 slave_load(struct wire *wire, unsigned int unit, enum vline_table table, u16 address);
int slave_store(struct wire *wire, unsigned int unit, enum vline_table table, u16 address, u16 v);

/* port.c; these may sleep */
int ports_register(void);
void ports_unregister(void);

int sleep_register(void);
void sleep_unregister(void);
void port_init(struct wire *wire, unsigned int number);
int port_configure(struct port *port, const struct vline_port *settings);

#endif
