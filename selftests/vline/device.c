// SPDX-License-Identifier: GPL-2.0
/* What sends on a wire besides its ports: the master and the script, and who answers when. */
#include <linux/crc16.h>

#include "wire.h"

size_t append_crc(u8 *frame, size_t len)
{
	u16 crc = crc16(0xffff, frame, len);

	frame[len] = crc;
	frame[len + 1] = crc >> 8;
	return len + 2;
}

/* The format of a device that speaks first. */
void device_format(const struct wire *wire, struct format *format)
{
	if (wire->settings.format.baud)
		format_set(format, wire->settings.format.baud, wire->settings.format.name);
	else
		*format = wire->ports[0].format;
}

/* Returns NULL if too many transmissions are pending. */
struct sender *device_send(struct wire *wire, enum purpose purpose, const struct format *format,
			   u64 start_ns, const u8 *data, size_t len)
{
	unsigned int free = find_next_zero_bit(&wire->busy, SENDERS, BABBLER + 1);
	struct sender *sender;

	if (free == SENDERS)
		return NULL;
	sender = &wire->senders[free];
	sender->purpose = purpose;
	sender->format = *format;
	sender->first_flags = 0;
	wire_send(wire, sender, start_ns, data, len);
	return sender;
}

static void play_script(struct wire *wire, const struct sender *request)
{
	const struct format *format = &request->format;
	u64 when = request->frame.end_ns;
	struct vline_bytes part;

	while (kfifo_get(&wire->script, &part)) {
		when += part.delay_us || part.more ? (u64)part.delay_us * NSEC_PER_USEC :
						     t35_ns(wire, format);
		device_send(wire, PURPOSE_REPLY, format, when, part.data, part.len);
		when += part.len * (format->char_ns + 1);
		if (!kfifo_peek(&wire->script, &part) || !part.more)
			break;
	}
}

/* Ends the master's transaction, and begins the next one, if any, at next_ns. */
static void master_next(struct wire *wire, u64 next_ns)
{
	wire->master_waiting = false;
	wire->master_ns = --wire->totals.master_left ? max(next_ns, wire->now_ns) : NEVER;
}

/* Called at master_ns. */
void master_step(struct wire *wire)
{
	const struct vline_master *master = &wire->master;
	u8 request[sizeof(master->request)];
	struct format format;
	size_t len;

	device_format(wire, &format);
	if (wire->master_waiting && wire->busy) {
		wire->master_ns += format.char_ns;	/* a reply may be under way */
	} else if (wire->master_waiting) {
		wire->totals.master_timeouts++;
		master_next(wire, wire->quiet_ns + t35_ns(wire, &format));
	} else {
		memcpy(request, master->request, master->len);
		request[0] += (master->count - wire->totals.master_left) % (master->units ?: 1);
		len = append_crc(request, master->len);
		device_send(wire, PURPOSE_MASTER, &format, wire->now_ns, request, len);
		wire->master_waiting = true;
		wire->master_ns += len * format.char_ns +
				   (u64)(master->timeout_us ?: 100000) * NSEC_PER_USEC;
	}
}

/* Called as a frame ends. */
void device_hear(struct wire *wire, const struct sender *sender)
{
	const struct vline_frame *frame = &sender->frame;
	bool intact = !(frame->flags & (VLINE_COLLIDED | VLINE_CUT));
	bool reply = sender->purpose == PURPOSE_REPLY, scripted;

	if (wire->master_waiting && (reply || sender->purpose == PURPOSE_PORT)) {
		wire->totals.master_replies++;
		master_next(wire, frame->end_ns + t35_ns(wire, &sender->format));
		return;
	}
	if (reply)
		return;
	scripted = sender->purpose != PURPOSE_NOISE && !kfifo_is_empty(&wire->script);
	if (scripted)
		play_script(wire, sender);
	if (intact && format_matches(&wire->settings.format, &sender->format))
		slaves_hear(wire, sender, !scripted);
}
