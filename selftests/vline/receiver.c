// SPDX-License-Identifier: GPL-2.0
/* What a port makes of a byte on the wire, and when it hands it on. */
#include <linux/math64.h>
#include <linux/tty_flip.h>

#include "wire.h"

void receiver_deliver(struct port *port)
{
	unsigned int i;

	for (i = 0; i < port->held; i++)
		tty_insert_flip_char(&port->tty, port->held_bytes[i], port->held_flags[i]);
	tty_flip_buffer_push(&port->tty);
	port->held = 0;
	__clear_bit(port_number(port), &port->wire->holding);
}

static unsigned int batch(const struct port *port)
{
	switch (port->settings.delivery) {
	case VLINE_FIFO:
		return FIFO_BATCH;
	case VLINE_USB:
		return USB_BATCH;
	default:
		return 1;
	}
}

/* How many more bytes can arrive before the port might deliver. */
unsigned int receiver_patience(const struct port *port)
{
	if (port->settings.delivery == VLINE_USB && !port->held)
		return 1;
	return batch(port) > port->held ? batch(port) - port->held : 1;
}

static void take(struct port *port, u8 byte, u8 flag)
{
	u64 now_ns = port->wire->now_ns, tick_ns;

	/* As the serial core does. */
	if (!(port->iflag & INPCK))
		flag = TTY_NORMAL;
	if (flag != TTY_NORMAL && port->iflag & IGNPAR)
		return;

	port->held_bytes[port->held] = byte & (BIT(port->format.data_bits) - 1);
	port->held_flags[port->held++] = flag;
	if (port->held >= batch(port)) {
		receiver_deliver(port);
		return;
	}
	if (port->settings.delivery == VLINE_USB) {
		tick_ns = (u64)(port->settings.latency_us ?: 16000) * NSEC_PER_USEC;
		port->deliver_ns = (div64_u64(now_ns, tick_ns) + 1) * tick_ns;
	} else {
		port->deliver_ns = now_ns + 4 * port->format.char_ns;
	}
	__set_bit(port_number(port), &port->wire->holding);
}

/* Random bytes, most of them flagged, and no more than the port's rate has time for. */
static void take_garbage(struct port *port, const struct sender *sender)
{
	struct wire *wire = port->wire;
	unsigned int left = 4;
	u32 random;

	port->garbage_ns = max(port->garbage_ns, sender->start_ns);
	for (; port->garbage_ns < sender->end_ns && left; left--) {
		random = prandom_u32_state(&wire->random);
		take(port, random, random >> 8 & 3 ? TTY_FRAME : TTY_NORMAL);
		port->garbage_ns += port->format.char_ns + 1;
	}
}

static unsigned int parity_bit(const struct format *format, unsigned int data)
{
	return (hweight8(data) & 1) ^ (format->parity == 'O');
}

/* Samples the sender's bits as a UART with the port's format would. */
static void take_bits(struct port *port, const struct sender *sender)
{
	const struct format *from = &sender->format, *to = &port->format;
	unsigned int bits = sender->byte, count = from->data_bits, data;
	u8 flag = TTY_NORMAL;

	if (from->parity != 'N')
		bits |= parity_bit(from, sender->byte) << count++;
	bits |= ~0U << count;
	if (!kfifo_is_empty(&sender->queue))
		bits &= ~BIT(count + from->stop_bits);	/* the next start bit */

	data = bits & (BIT(to->data_bits) - 1);
	bits >>= to->data_bits;
	if (to->parity != 'N') {
		if ((bits & 1) != parity_bit(to, data))
			flag = TTY_PARITY;
		bits >>= 1;
	}
	if (!(bits & 1) && flag == TTY_NORMAL)
		flag = TTY_FRAME;
	take(port, data, flag);
}

/* Called as the sender's byte ends. */
void receiver_hear(struct port *port, const struct sender *sender)
{
	int rate_error = abs((int)(port->format.baud - sender->format.baud));

	if (sender != port->sender &&
	    (port->enabled_idle || sender->start_ns < port->deaf_until_ns))
		port->wire->totals.sender[port_number(port)].lost++;
	else if (sender->byte_flags & VLINE_COLLIDED || rate_error > port->format.baud / 32)
		take_garbage(port, sender);
	else
		take_bits(port, sender);
}
