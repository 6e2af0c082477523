// SPDX-License-Identifier: GPL-2.0
/* Bytes and frames on a wire, in time. */
#include <linux/math64.h>

#include "compat.h"
#include "wire.h"

/* Leaves the CPU some time for other things, whatever the rate. */
#define MIN_TIMER_NS	2000

void format_set(struct format *format, u32 baud, const char *name)
{
	unsigned int bits;

	if (!name[0])
		name = "8E1";
	format->baud = baud;
	format->data_bits = name[0] - '0';
	format->parity = name[1];
	format->stop_bits = name[2] - '0';
	bits = 1 + format->data_bits + (format->parity != 'N') + format->stop_bits;
	format->char_ns = div_u64_rem((u64)bits * NSEC_PER_SEC, baud, &format->char_rest);
}

/* Whether a device with a fixed format, or none, understands this one. */
bool format_matches(const struct vline_format *fixed, const struct format *format)
{
	struct format own;

	if (!fixed->baud)
		return true;
	format_set(&own, fixed->baud, fixed->name);
	return abs((int)(own.baud - format->baud)) <= own.baud / 32 &&
	       own.data_bits == format->data_bits && own.parity == format->parity;
}

static bool fixed_gaps(const struct wire *wire, const struct format *format)
{
	return format->baud > 19200 && !wire->settings.exact_t35;
}

u64 t35_ns(const struct wire *wire, const struct format *format)
{
	return fixed_gaps(wire, format) ? 1750 * NSEC_PER_USEC : format->char_ns * 7 / 2;
}

static u64 t15_ns(const struct wire *wire, const struct format *format)
{
	return fixed_gaps(wire, format) ? 750 * NSEC_PER_USEC : format->char_ns * 3 / 2;
}

static struct port *port_of(struct wire *wire, const struct sender *sender)
{
	return sender->purpose == PURPOSE_PORT ? &wire->ports[sender - wire->senders] : NULL;
}

/* The bytes that will follow the one on the wire. */
static unsigned int backlog(struct wire *wire, struct sender *sender)
{
	struct port *port = port_of(wire, sender);

	if (sender == &wire->senders[BABBLER])
		return wire->settings.babble ? VLINE_MAX_BYTES : 0;
	return port && port->settings.hold ? 0 : kfifo_len(&sender->queue);
}

static void end_frame(struct wire *wire, struct sender *sender)
{
	struct vline_frame *frame = &sender->frame;
	struct vline_sender_totals *totals = &wire->totals.sender[frame->sender];

	sender->in_frame = false;
	frame->number = wire->totals.frames++;
	memcpy(&wire->record[frame->number & (wire->record_size - 1)], frame,
	       offsetof(struct vline_frame, data) + min_t(u32, frame->len, VLINE_MAX_BYTES));
	totals->frames++;
	totals->bytes += frame->len;
	totals->early += !!(frame->flags & VLINE_EARLY);
	wire->totals.collisions += !!(frame->flags & VLINE_COLLIDED);
	wire->totals.corrupted += !!(frame->flags & VLINE_CORRUPTED);
	device_hear(wire, sender);
}

static void begin_frame(struct wire *wire, struct sender *sender)
{
	const struct format *format = &sender->format;
	struct vline_frame *frame = &sender->frame;
	u64 quiet_ns = wire->quiet_ns;
	unsigned int i;

	for_each_set_bit(i, &wire->busy, SENDERS) {
		struct sender *other = &wire->senders[i];

		if (other->shifting)
			quiet_ns = max(quiet_ns, other->end_ns);
		else if (other->in_frame && !backlog(wire, other))
			end_frame(wire, other);
	}
	sender->in_frame = true;
	frame->sender = min_t(u32, sender - wire->senders, VLINE_DEVICE);
	frame->start_ns = wire->now_ns;
	frame->silence_ns = wire->now_ns - quiet_ns;
	frame->t35_ns = min_t(u64, t35_ns(wire, format), U32_MAX);
	frame->flags = sender->first_flags | (frame->silence_ns < frame->t35_ns ? VLINE_EARLY : 0);
	frame->len = 0;
	frame->format = (struct vline_format){
		format->baud, { '0' + format->data_bits, format->parity, '0' + format->stop_bits }
	};
}

static void begin_byte(struct wire *wire, struct sender *sender)
{
	struct port *port = port_of(wire, sender);
	unsigned int i;

	if (!sender->in_frame)
		begin_frame(wire, sender);
	if (!kfifo_get(&sender->queue, &sender->byte))
		sender->byte = prandom_u32_state(&wire->random);
	sender->byte &= BIT(sender->format.data_bits) - 1;
	sender->byte_flags = port && !port->enabled_sending ? VLINE_CUT : 0;
	sender->end_ns = sender->start_ns + sender->format.char_ns;
	sender->rest += sender->format.char_rest;
	if (sender->rest >= sender->format.baud) {
		sender->rest %= sender->format.baud;
		sender->end_ns++;
	}

	for_each_set_bit(i, &wire->busy, SENDERS) {
		struct sender *other = &wire->senders[i];

		if (other->shifting && !((other->byte_flags | sender->byte_flags) & VLINE_CUT)) {
			other->byte_flags |= VLINE_COLLIDED;
			sender->byte_flags |= VLINE_COLLIDED;
		}
	}
	sender->shifting = true;

	if (!port)
		return;
	if (port->settings.direction == VLINE_RS485 && port->rs485.flags & SER_RS485_ENABLED)
		port->deaf_until_ns = sender->end_ns +
				      port->rs485.delay_rts_after_send * NSEC_PER_MSEC;
	if (port->wants_room)
		__set_bit(port_number(port), &wire->to_wake);
}

static void end_byte(struct wire *wire, struct sender *sender)
{
	struct vline_frame *frame = &sender->frame;
	struct port *port = port_of(wire, sender);
	unsigned int i;

	if (frame->len < VLINE_MAX_BYTES)
		frame->data[frame->len] = sender->byte;
	frame->len++;
	frame->flags |= sender->byte_flags;
	frame->end_ns = wire->now_ns;

	if (sender->byte_flags & VLINE_CUT) {
		wire->totals.sender[frame->sender].cut++;
	} else {
		wire->quiet_ns = wire->now_ns;
		for_each_set_bit(i, &wire->listening, VLINE_PORTS)
			if (&wire->ports[i] != port || port->settings.echo)
				receiver_hear(&wire->ports[i], sender);
	}
	sender->shifting = false;
	sender->start_ns = wire->now_ns;

	if (port && kfifo_is_empty(&sender->queue))
		__set_bit(port_number(port), &wire->to_wake);
	if (!port && (!backlog(wire, sender) || frame->len == VLINE_MAX_BYTES))
		end_frame(wire, sender);
}

typedef void (*event_fn)(struct wire *wire, struct sender *sender);

static event_fn next_event(struct wire *wire, struct sender *sender, u64 *when)
{
	u64 close_ns = NEVER;

	if (sender->shifting) {
		*when = sender->end_ns;
		return end_byte;
	}
	if (sender->in_frame)
		close_ns = sender->end_ns + t15_ns(wire, &sender->format);
	if (backlog(wire, sender) && sender->start_ns <= close_ns) {
		*when = sender->start_ns;
		return begin_byte;
	}
	*when = close_ns;
	return sender->in_frame ? end_frame : NULL;
}

/* Plays the earliest event, unless it lies after the limit. */
static bool play_one(struct wire *wire, u64 limit_ns)
{
	struct sender *sender = NULL;
	u64 first = wire->master_ns, when;
	struct port *port = NULL;
	event_fn event = NULL;
	unsigned int i;

	for_each_set_bit(i, &wire->busy, SENDERS) {
		event_fn next = next_event(wire, &wire->senders[i], &when);

		if (!next) {
			__clear_bit(i, &wire->busy);
		} else if (when < first || (when == first && next == end_byte)) {
			first = when;
			event = next;
			sender = &wire->senders[i];
		}
	}
	for_each_set_bit(i, &wire->holding, VLINE_PORTS) {
		if (wire->ports[i].deliver_ns < first) {
			port = &wire->ports[i];
			first = port->deliver_ns;
		}
	}
	if (first > limit_ns)
		return false;

	wire->now_ns = first;
	if (port)
		receiver_deliver(port);
	else if (event)
		event(wire, sender);
	else
		master_step(wire);
	return true;
}

/* When a sender next does something that shows outside the simulation. */
static u64 sender_alarm(struct wire *wire, struct sender *sender)
{
	unsigned int bytes = backlog(wire, sender) + sender->shifting, i;
	struct port *port = port_of(wire, sender);
	u64 when;

	if (next_event(wire, sender, &when) == end_frame || !bytes)
		return when;
	if (port && port->wants_room)
		return when;
	for_each_set_bit(i, &wire->listening, VLINE_PORTS)
		if (&wire->ports[i] != port || port->settings.echo)
			bytes = min(bytes, receiver_patience(&wire->ports[i]));
	return sender->start_ns + bytes * (sender->format.char_ns + 1);
}

static void set_timer(struct wire *wire)
{
	u64 when = wire->to_wake ? wire->now_ns : wire->master_ns;
	unsigned int i;

	for_each_set_bit(i, &wire->busy, SENDERS)
		when = min(when, sender_alarm(wire, &wire->senders[i]));
	for_each_set_bit(i, &wire->holding, VLINE_PORTS)
		when = min(when, wire->ports[i].deliver_ns);
	if (when >= wire->timer_ns)
		return;
	wire->timer_ns = max(when, ktime_get_ns() + MIN_TIMER_NS);
	hrtimer_start(&wire->timer, wire->timer_ns, HRTIMER_MODE_ABS);
}

static void play(struct wire *wire, u64 until_ns)
{
	while (play_one(wire, until_ns))
		;
	wire->now_ns = until_ns;
}

/* Locks the wire and brings it up to the present. Any context but a hard one on PREEMPT_RT. */
unsigned long wire_enter(struct wire *wire) __acquires(&wire->lock)
{
	unsigned long flags;

	spin_lock_irqsave(&wire->lock, flags);
	play(wire, ktime_get_ns());
	return flags;
}

void wire_leave(struct wire *wire, unsigned long flags) __releases(&wire->lock)
{
	set_timer(wire);
	spin_unlock_irqrestore(&wire->lock, flags);
}

/* A sender that is still at work goes on without a gap; an idle one starts at start_ns. */
void wire_send(struct wire *wire, struct sender *sender, u64 start_ns, const u8 *data, size_t len)
{
	if (!sender->shifting && !backlog(wire, sender))
		sender->start_ns = max(start_ns, wire->now_ns);
	kfifo_in(&sender->queue, data, len);
	__set_bit(sender - wire->senders, &wire->busy);
}

/* Like a UART's interrupt: hard on a stock kernel, threaded on PREEMPT_RT. */
static enum hrtimer_restart on_timer(struct hrtimer *timer)
{
	struct wire *wire = container_of(timer, struct wire, timer);
	unsigned long flags = wire_enter(wire);
	unsigned long to_wake = wire->to_wake;
	unsigned int i;

	wire->timer_ns = NEVER;
	wire->to_wake = 0;
	for_each_set_bit(i, &to_wake, VLINE_PORTS)
		wire->ports[i].wants_room = false;
	wire_leave(wire, flags);

	for_each_set_bit(i, &to_wake, VLINE_PORTS)
		tty_port_tty_wakeup(&wire->ports[i].tty);
	return HRTIMER_NORESTART;
}

void wire_init(struct wire *wire)
{
	unsigned int i;

	spin_lock_init(&wire->lock);
	hrtimer_setup(&wire->timer, on_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	wire->timer_ns = NEVER;
	wire->master_ns = NEVER;
	xa_init(&wire->values);
	INIT_KFIFO(wire->script);
	for (i = 0; i < SENDERS; i++)
		INIT_KFIFO(wire->senders[i].queue);
	wire->senders[BABBLER].purpose = PURPOSE_NOISE;
}
