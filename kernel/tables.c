// SPDX-License-Identifier: GPL-2.0
/* The slave role's four tables: a remote master's reads and writes of the image. */

#include <linux/string.h>

#include "core.h"
#include "input.h"
#include "tables.h"

/* Addresses of one table, and the adjacent entries that hold them */
struct stretch {
	u8 table;
	unsigned int address;
	unsigned int end;
	struct mbrtu_entry **entries;
	unsigned int length;
};

static bool readable(const struct mbrtu_entry *entry)
{
	return !mbrtu_is_output(entry) || entry->out.complete || entry->state == MBRTU_ENTRY_SAFE;
}

/* @at points to the address in a request. Returns 0 or a negative exception code. */
static int find(struct mbrtu_core *core, const struct mbrtu_unit *unit, struct stretch *range,
		const u8 *at, unsigned int count, bool write)
{
	bool ready = core->status & (write ? MBRTU_STATUS_WRITES : MBRTU_STATUS_READS);
	unsigned int next = mbrtu_get16(at);
	u32 i = mbrtu_list_search(unit, &(struct mbrtu_entry_spec) {
		.unit = unit->spec.address,
		.table = range->table,
		.address = next,
		.count = U16_MAX,
		.kind = U8_MAX,
	});

	if (!i--)
		return -MBRTU_EX_ADDRESS;
	range->address = next;
	range->end = next + count;
	range->entries = unit->entries + i;

	for (range->length = 0; next < range->end; range->length++, i++) {
		const struct mbrtu_entry *entry = i < unit->length ? unit->entries[i] : NULL;

		if (!entry || entry->spec.table != range->table || entry->spec.address > next ||
		    mbrtu_spec_end(&entry->spec) <= next || (write && mbrtu_is_output(entry)))
			return -MBRTU_EX_ADDRESS;
		ready &= readable(entry);
		next = mbrtu_spec_end(&entry->spec);
	}
	return ready ? 0 : -MBRTU_EX_FAILURE;
}

/* What an entry and a range share, in bits */
struct part {
	unsigned int in_entry;
	unsigned int in_range;
	unsigned int bits;
};

static struct part part_of(const struct stretch *range, const struct mbrtu_entry_spec *spec)
{
	unsigned int first = max_t(unsigned int, range->address, spec->address);
	unsigned int end = min(range->end, mbrtu_spec_end(spec));

	return (struct part) {
		.in_entry = mbrtu_table_bits(range->table, first - spec->address),
		.in_range = mbrtu_table_bits(range->table, first - range->address),
		.bits = mbrtu_table_bits(range->table, end - first),
	};
}

static const u8 *value_of(const struct mbrtu_list *list, const struct mbrtu_entry *entry)
{
	if (!mbrtu_is_output(entry))
		return list->image.inputs + entry->spec.offset;
	return (entry->out.complete ? list->image.outputs : list->safe) + entry->spec.offset;
}

static void served(struct mbrtu_core *core, struct mbrtu_entry *entry)
{
	entry->count[MBRTU_COUNTER(REQUESTS)]++;
	entry->count[MBRTU_COUNTER(REPLIES)]++;
}

/* Returns the number of bytes. */
static unsigned int load(struct mbrtu_core *core, const struct stretch *range, u8 *data)
{
	unsigned int bytes = mbrtu_table_bytes(range->table, range->end - range->address), i;

	memset(data, 0, bytes);
	for (i = 0; i < range->length; i++) {
		struct mbrtu_entry *entry = range->entries[i];
		struct part part = part_of(range, &entry->spec);

		mbrtu_copy_bits(data, part.in_range, value_of(core->list, entry), part.in_entry,
				part.bits);
		served(core, entry);
		if (mbrtu_is_output(entry)) {
			entry->record.last_good = core->now;
			mbrtu_image_set_time(core, entry, core->now);
		}
	}
	return bytes;
}

static void store(struct mbrtu_core *core, const struct stretch *range, const u8 *data)
{
	struct mbrtu_image *image = &core->list->image;
	unsigned int i;

	mbrtu_image_open(image);
	for (i = 0; i < range->length; i++) {
		struct mbrtu_entry *entry = range->entries[i];
		struct part part = part_of(range, &entry->spec);
		bool changed = mbrtu_copy_bits(image->inputs + entry->spec.offset, part.in_entry,
					       data, part.in_range, part.bits);

		served(core, entry);
		entry->record.last_good = core->now;
		mbrtu_input_fresh(core, entry, changed);
	}
}

bool mbrtu_tables_serve(u8 code)
{
	return (code >= MBRTU_FC_READ_COILS && code <= MBRTU_FC_WRITE_REGISTER) ||
	       code == MBRTU_FC_WRITE_COILS || code == MBRTU_FC_WRITE_REGISTERS ||
	       code == MBRTU_FC_MASK_WRITE || code == MBRTU_FC_READ_WRITE;
}

/* Functions 1 to 4, and 23, which writes before it reads */
static int read_table(struct mbrtu_core *core, const struct mbrtu_unit *unit, const u8 *request,
		      u8 *reply)
{
	struct stretch read = { mbrtu_pdu_table(request[0]) }, written = read;
	int err;

	err = find(core, unit, &read, request + 1, mbrtu_get16(request + 3), false);
	if (!err && request[0] == MBRTU_FC_READ_WRITE)
		err = find(core, unit, &written, request + 5, mbrtu_get16(request + 7), true);
	if (err)
		return err;

	if (request[0] == MBRTU_FC_READ_WRITE)
		store(core, &written, request + 10);
	reply[0] = request[0];
	reply[1] = load(core, &read, reply + 2);
	return 2 + reply[1];
}

static int write_table(struct mbrtu_core *core, const struct mbrtu_unit *unit, const u8 *request,
		       u8 *reply)
{
	bool multiple = request[0] == MBRTU_FC_WRITE_COILS || request[0] == MBRTU_FC_WRITE_REGISTERS;
	unsigned int len = mbrtu_pdu_reply_len(request, 1);
	struct stretch range = { mbrtu_pdu_table(request[0]) };
	const u8 *data = request + (multiple ? 6 : 3);
	u8 masked[2];
	int err;

	err = find(core, unit, &range, request + 1, multiple ? mbrtu_get16(request + 3) : 1, true);
	if (err)
		return err;

	if (request[0] == MBRTU_FC_MASK_WRITE) {
		u16 keep = mbrtu_get16(request + 3), set = mbrtu_get16(request + 5);

		load(core, &range, masked);
		mbrtu_put16(masked, (mbrtu_get16(masked) & keep) | (set & ~keep));
		data = masked;
	}
	store(core, &range, data);
	memcpy(reply, request, len);
	return len;
}

/*
 * Carries out all of a well-formed request that mbrtu_tables_serve(), or none of
 * it. Returns the reply's length, or a negative exception code.
 */
int mbrtu_tables_access(struct mbrtu_core *core, const struct mbrtu_unit *unit, const u8 *request,
			u8 *reply)
{
	if (request[0] <= MBRTU_FC_READ_INPUT || request[0] == MBRTU_FC_READ_WRITE)
		return read_table(core, unit, request, reply);
	return write_table(core, unit, request, reply);
}
