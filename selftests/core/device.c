// SPDX-License-Identifier: GPL-2.0
#include <linux/modbus_rtu.h>
#include <sys/mman.h>

#include "device.h"
#include "must.h"
#include "sim.h"

struct device devices[256];

/* How each value differs from its first one, so that untouched pages stay unmapped. */
static uint16_t (*changes)[4][65536];

static const struct {
	bool known, write, single;
	unsigned int table;
} functions[17] = {
	[1] = { true, false, false, MBRTU_TABLE_COIL },
	[2] = { true, false, false, MBRTU_TABLE_DISCRETE },
	[3] = { true, false, false, MBRTU_TABLE_HOLDING },
	[4] = { true, false, false, MBRTU_TABLE_INPUT },
	[5] = { true, true, true, MBRTU_TABLE_COIL },
	[6] = { true, true, true, MBRTU_TABLE_HOLDING },
	[15] = { true, true, false, MBRTU_TABLE_COIL },
	[16] = { true, true, false, MBRTU_TABLE_HOLDING },
};

static bool changed[256];

static __attribute__((constructor)) void map_changes(void)
{
	changes = mmap(NULL, 256 * sizeof(*changes), PROT_READ | PROT_WRITE,
		       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
	must(changes != MAP_FAILED);
}

static bool holds_bits(unsigned int table)
{
	return table == MBRTU_TABLE_COIL || table == MBRTU_TABLE_DISCRETE;
}

unsigned int device_get(unsigned int unit, unsigned int table, unsigned int address)
{
	uint16_t value = (address + 1) * 40503 + unit * 257 + table * 4099;

	if (holds_bits(table))
		value >>= 15;
	return changed[unit] ? value ^ changes[unit][table][address] : value;
}

void device_set(unsigned int unit, unsigned int table, unsigned int address, unsigned int value)
{
	changes[unit][table][address] ^= device_get(unit, table, address) ^ value;
	changed[unit] = true;
}

static void add_values(struct bytes *reply, unsigned int unit, unsigned int table,
		       unsigned int address, unsigned int count)
{
	unsigned int byte = 0;

	bytes_add8(reply, holds_bits(table) ? (count + 7) / 8 : 2 * count);
	for (unsigned int i = 0; i < count; i++) {
		unsigned int value = device_get(unit, table, address + i);

		if (!holds_bits(table)) {
			bytes_add16(reply, value);
			continue;
		}
		byte |= value << i % 8;
		if (i % 8 == 7 || i == count - 1) {
			bytes_add8(reply, byte);
			byte = 0;
		}
	}
}

/* Returns an exception code, or 0. */
static unsigned int carry_out(const uint8_t *request, unsigned int len, struct bytes *reply)
{
	unsigned int unit = request[0], function = request[1], table, address, count;
	const uint8_t *data = request + 7;
	const struct device *d = &devices[unit];

	if (d->exception)
		return d->exception;
	if (function > 16 || !functions[function].known || len < 6)
		return 1;
	table = functions[function].table;
	address = be16(request + 2);
	count = functions[function].single ? 1 : be16(request + 4);
	if (!count || count > (holds_bits(table) ? 2000 : 125))
		return 3;
	if (address + count > 65536 ||
	    (d->hole_len && address < d->hole + d->hole_len && d->hole < address + count))
		return 2;
	if (!functions[function].write) {
		add_values(reply, unit, table, address, count);
		return 0;
	}
	if (functions[function].single)
		data = request + 4;
	else if (len != 7 + (holds_bits(table) ? (count + 7) / 8 : 2 * count))
		return 3;
	for (unsigned int i = 0; i < count; i++)
		device_set(unit, table, address + i,
			   holds_bits(table) ? data[i / 8] >> i % 8 & 1 : be16(data + 2 * i));
	bytes_add(reply, request + 2, 4);
	return 0;
}

struct bytes device_answer(const uint8_t *request, unsigned int len)
{
	unsigned int exception;
	struct bytes reply;

	reply.len = 0;
	if (len < 2 || !request[0] || devices[request[0]].dead)
		return reply;
	bytes_add(&reply, request, 2);
	exception = carry_out(request, len, &reply);
	if (exception) {
		reply.data[1] |= 0x80;
		bytes_add8(&reply, exception);
	}
	return reply;
}

struct bytes device_request(unsigned int unit, unsigned int address, unsigned int longest)
{
	static const uint8_t codes[] = { 1, 2, 3, 4, 5, 6, 15, 16 };
	unsigned int function = codes[pick(sizeof(codes))], count = 1 + pick(longest), size;
	bool bits = holds_bits(functions[function].table);
	struct bytes b = { 2, { unit, function } };

	bytes_add16(&b, address);
	if (functions[function].single) {
		bytes_add16(&b, bits ? pick(2) * 0xff00 : pick(0x10000));
		return b;
	}
	bytes_add16(&b, count);
	if (functions[function].write) {
		size = bits ? (count + 7) / 8 : 2 * count;
		bytes_add8(&b, size);
		while (size--)
			bytes_add8(&b, pick(256));
	}
	return b;
}
