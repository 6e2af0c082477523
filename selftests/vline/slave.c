// SPDX-License-Identifier: GPL-2.0
/* The built-in slaves. */
#include <linux/crc16.h>

#include "wire.h"

enum { ILLEGAL_FUNCTION = 1, ILLEGAL_ADDRESS, ILLEGAL_VALUE, DEVICE_FAILURE };
enum action { NONE, READS, WRITES_ONE, WRITES_MANY };

static const struct function {
	enum action action;
	enum vline_table table;
	unsigned int limit;
} functions[] = {
	[1] = { READS, VLINE_COIL, 2000 },
	[2] = { READS, VLINE_DISCRETE, 2000 },
	[3] = { READS, VLINE_HOLDING, 125 },
	[4] = { READS, VLINE_INPUT, 125 },
	[5] = { WRITES_ONE, VLINE_COIL, 1 },
	[6] = { WRITES_ONE, VLINE_HOLDING, 1 },
	[15] = { WRITES_MANY, VLINE_COIL, 1968 },
	[16] = { WRITES_MANY, VLINE_HOLDING, 123 },
};

static unsigned long key(unsigned int unit, enum vline_table table, u16 address)
{
	return unit << 18 | table << 16 | address;
}

u16 slave_load(struct wire *wire, unsigned int unit, enum vline_table table, u16 address)
{
	void *entry;

	if (table == VLINE_INPUT && wire->slaves[unit].counting)
		return wire->slaves[unit].requests;
	entry = xa_empty(&wire->values) ? NULL : xa_load(&wire->values, key(unit, table, address));
	return entry ? xa_to_value(entry) : vline_default(unit, table, address);
}

int slave_store(struct wire *wire, unsigned int unit, enum vline_table table, u16 address, u16 v)
{
	return xa_err(xa_store(&wire->values, key(unit, table, address),
			       xa_mk_value(table <= VLINE_DISCRETE ? !!v : v),
			       GFP_ATOMIC | __GFP_NOWARN));
}

static u16 word(const u8 *bytes)
{
	return bytes[0] << 8 | bytes[1];
}

/* Returns the length of the reply PDU, 0 for none, or a negated exception. */
static int serve(struct wire *wire, struct vline_slave *slave, const u8 *pdu, size_t len, u8 *reply)
{
	const struct function *f = &functions[pdu[0] < ARRAY_SIZE(functions) ? pdu[0] : 0];
	unsigned int address = word(pdu + 1), count, size, i;
	bool bits = f->table <= VLINE_DISCRETE;
	const u8 *data = pdu + 6;
	u16 value;

	if (f->action == NONE || (f->action == WRITES_ONE && slave->only_multiple))
		return -ILLEGAL_FUNCTION;
	if (len != (f->action == WRITES_MANY ? 6 + pdu[5] : 5))
		return 0;
	count = f->action == WRITES_ONE ? 1 : word(pdu + 3);
	size = bits ? DIV_ROUND_UP(count, 8) : 2 * count;
	if (!count || count > f->limit || (f->action == WRITES_MANY && pdu[5] != size) ||
	    (f->action == WRITES_ONE && bits && word(pdu + 3) && word(pdu + 3) != 0xff00))
		return -ILLEGAL_VALUE;
	if (address + count > 0x10000 ||
	    max(address, slave->hole_start) <
	    min(address + count, slave->hole_start + slave->hole_count))
		return -ILLEGAL_ADDRESS;

	if (f->action == READS) {
		reply[0] = pdu[0];
		reply[1] = size;
		memset(reply + 2, 0, size);
		for (i = 0; i < count; i++) {
			value = slave_load(wire, slave->unit, f->table, address + i);
			if (bits) {
				reply[2 + i / 8] |= value << i % 8;
			} else {
				reply[2 + 2 * i] = value >> 8;
				reply[3 + 2 * i] = value;
			}
		}
		return 2 + size;
	}

	if (f->action == WRITES_ONE)
		data = pdu + 3;
	slave->writes++;
	for (i = 0; i < count; i++) {
		value = bits ? data[i / 8] >> i % 8 & 1 : word(data + 2 * i);
		if (slave_store(wire, slave->unit, f->table, address + i, value))
			return -DEVICE_FAILURE;
	}
	memcpy(reply, pdu, 5);
	return 5;
}

/* CRC-16 finds every error of one or two bits, and every burst of up to 16. */
static void corrupt(struct wire *wire, u8 *frame, size_t len)
{
	u32 kind = prandom_u32_state(&wire->random) % 3, burst;
	u32 bit = prandom_u32_state(&wire->random) % (8 * len);
	u32 random = prandom_u32_state(&wire->random);

	frame[bit / 8] ^= BIT(bit % 8);
	if (kind == 1) {
		bit = (bit + 1 + random % (8 * len - 1)) % (8 * len);
		frame[bit / 8] ^= BIT(bit % 8);
	}
	for (burst = kind == 2 ? random & 0x7fff : 0; burst && ++bit < 8 * len; burst >>= 1)
		frame[bit / 8] ^= (burst & 1) << bit % 8;
}

static void slave_hear(struct wire *wire, struct vline_slave *slave, const struct sender *request,
		       bool may_answer)
{
	const struct vline_frame *frame = &request->frame;
	struct sender *sender;
	bool corrupted;
	u8 reply[256];
	u64 when;
	int len;

	if (!slave->unit || slave->dead || !format_matches(&slave->format, &request->format))
		return;
	slave->requests++;
	len = slave->exception ? -(u8)slave->exception :
				 serve(wire, slave, frame->data + 1, frame->len - 3, reply + 1);
	if (!len || !may_answer)
		return;
	if (len < 0) {
		reply[1] = frame->data[1] | 0x80;
		reply[2] = -len;
		len = 2;
	}
	reply[0] = slave->unit;
	len = append_crc(reply, 1 + len);

	corrupted = wire->settings.corrupt_permille &&
		    prandom_u32_state(&wire->random) % 1000 < wire->settings.corrupt_permille;
	if (corrupted)
		corrupt(wire, reply, len);
	when = frame->end_ns + t35_ns(wire, &request->format) +
	       (u64)slave->delay_us * NSEC_PER_USEC;
	sender = device_send(wire, PURPOSE_REPLY, &request->format, when, reply, len);
	if (sender && corrupted)
		sender->first_flags = VLINE_CORRUPTED;
	if (slave->twin)
		device_send(wire, PURPOSE_REPLY, &request->format,
			    when + request->format.char_ns / 2, reply, len);
}

void slaves_hear(struct wire *wire, const struct sender *sender, bool may_answer)
{
	const struct vline_frame *frame = &sender->frame;
	unsigned int unit;

	if (frame->len < 4 || frame->len > 256 || crc16(0xffff, frame->data, frame->len) ||
	    frame->data[1] & 0x80)
		return;
	if (frame->data[0]) {
		slave_hear(wire, &wire->slaves[frame->data[0]], sender, may_answer);
		return;
	}
	for (unit = 1; unit < ARRAY_SIZE(wire->slaves); unit++)
		slave_hear(wire, &wire->slaves[unit], sender, false);
}
