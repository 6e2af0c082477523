// SPDX-License-Identifier: GPL-2.0
/*
 * The mapping that programs read without a lock. The first change in a run of
 * the core makes its sequence count odd, and the end of the run makes it even.
 * The count is part of the ABI, so it cannot be a seqcount_t.
 */

#include <linux/mm.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/vmalloc.h>

#include "core.h"

int mbrtu_image_init(struct mbrtu_image *image, u32 entries, u32 input_size, u32 output_size)
{
	struct mbrtu_map map = {
		.slave_offset = sizeof(map),
		.slave_size = sizeof(*image->slaves),
		.entry_size = sizeof(*image->entries),
		.entry_count = entries,
		.input_size = input_size,
		.output_size = output_size,
	};
	u8 *base;

	map.entry_offset = map.slave_offset + MBRTU_UNITS * map.slave_size;
	map.input_offset = map.entry_offset + entries * map.entry_size;
	map.output_offset = ALIGN(map.input_offset + input_size, 8);

	image->map_size = PAGE_ALIGN(map.output_offset + output_size);
	image->map = vmalloc_user(image->map_size);
	image->shadow = vzalloc(input_size + output_size + 1);
	if (!image->map || !image->shadow)
		return -ENOMEM;

	*image->map = map;
	base = (u8 *)image->map;
	image->slaves = (void *)(base + map.slave_offset);
	image->entries = (void *)(base + map.entry_offset);
	image->inputs = base + map.input_offset;
	image->outputs = base + map.output_offset;
	image->supplied = image->shadow + input_size;
	image->input_size = input_size;
	image->output_size = output_size;
	return 0;
}

/* Pages that a program has mapped live on until it unmaps them. */
void mbrtu_image_free(struct mbrtu_image *image)
{
	vfree(image->map);
	vfree(image->shadow);
}

/* For an image that nobody has mapped yet */
void mbrtu_image_number(struct mbrtu_image *image, u32 generation)
{
	image->map->generation = generation;
	image->map->latest = generation;
}

/*
 * Tells those who have it mapped that it is dead; the core has let go of it.
 * This may be preempted, so it leaves the count even: no reader has to wait.
 */
void mbrtu_image_retire(struct mbrtu_image *image, u32 latest)
{
	struct mbrtu_map *map = image->map;
	u32 i;

	WRITE_ONCE(map->latest, latest);
	for (i = 0; i < map->entry_count; i++) {
		struct mbrtu_map_entry *entry = &image->entries[i];

		if (entry->kind == MBRTU_KIND_READ && entry->state == MBRTU_ENTRY_GOOD)
			WRITE_ONCE(entry->state, MBRTU_ENTRY_STALE);
	}
	/* Pairs with a reader's barrier after its first look at the count. */
	smp_wmb();
	WRITE_ONCE(map->seq, (map->seq | 1) + 1);
}

/* To be called before any change to the mapping */
void mbrtu_image_open(struct mbrtu_image *image)
{
	struct mbrtu_map *map = image->map;

	if (map->seq & 1)
		return;
	WRITE_ONCE(map->seq, map->seq + 1);
	/* Pairs with a reader's barrier before its second look at the count. */
	smp_wmb();
}

void mbrtu_image_close(struct mbrtu_core *core)
{
	struct mbrtu_image *image = &core->list->image;
	struct mbrtu_map *map = image->map;

	if (map->status != core->status || map->errors != core->errors ||
	    map->exception != core->record.last_exception || map->scans != core->scans ||
	    map->role != core->list->role) {
		mbrtu_image_open(image);
		map->status = core->status;
		map->errors = core->errors;
		map->exception = core->record.last_exception;
		map->scans = core->scans;
		map->role = core->list->role;
	}
	WRITE_ONCE(map->active, core->master.state == MBRTU_MASTER_WAITING ||
				core->line.state != MBRTU_LINE_IDLE);

	if (map->seq & 1) {
		/* Pairs with a reader's barrier after its first look at the count. */
		smp_wmb();
		WRITE_ONCE(map->seq, map->seq + 1);
	}
}

/* Copies inputs without the core's lock, and returns whether they are consistent. */
bool mbrtu_image_try_read(const struct mbrtu_image *image, u8 *to, u32 offset, u32 len)
{
	u32 seq = READ_ONCE(image->map->seq);

	/* Pairs with mbrtu_image_close(). */
	smp_rmb();
	memcpy(to, image->inputs + offset, len);
	/* Pairs with mbrtu_image_open(). */
	smp_rmb();
	return !(seq & 1) && READ_ONCE(image->map->seq) == seq;
}

static struct mbrtu_map_entry *open_entry(struct mbrtu_core *core, const struct mbrtu_entry *entry)
{
	mbrtu_image_open(&core->list->image);
	return &core->list->image.entries[mbrtu_index_of(core->list, entry)];
}

void mbrtu_image_describe(struct mbrtu_core *core, const struct mbrtu_entry *entry)
{
	struct mbrtu_map_entry *shown = open_entry(core, entry);

	shown->offset = entry->spec.offset;
	shown->period_ms = entry->spec.period_ms;
	shown->address = entry->spec.address;
	shown->count = entry->spec.count;
	shown->unit = entry->spec.unit;
	shown->table = entry->spec.table;
	shown->kind = entry->spec.kind;
	shown->flags = entry->spec.flags;
}

/* Shows the entry's result with it. */
void mbrtu_image_set_state(struct mbrtu_core *core, struct mbrtu_entry *entry, u8 state)
{
	struct mbrtu_map_entry *shown = open_entry(core, entry);

	if (shown->state != state || shown->result != entry->result ||
	    shown->exception != entry->exception)
		core->events |= mbrtu_is_output(entry) ? MBRTU_EVENT_STATUS : MBRTU_EVENT_INPUT;
	entry->state = state;
	shown->state = state;
	shown->result = entry->result;
	shown->exception = entry->exception;
}

void mbrtu_image_set_time(struct mbrtu_core *core, const struct mbrtu_entry *entry, ktime_t time)
{
	open_entry(core, entry)->time_ns = time;
}

void mbrtu_image_show_unit(struct mbrtu_core *core, u8 address)
{
	struct mbrtu_map_slave *shown = &core->list->image.slaves[address];
	const struct mbrtu_unit *unit = core->list->unit[address];
	struct mbrtu_map_slave now = { .write_ns = shown->write_ns };

	if (unit) {
		now.listed = 1;
		now.state = unit->state;
		now.identity = unit->identity;
		now.result = unit->result;
		now.exception = unit->exception;
	}
	if (!memcmp(shown, &now, sizeof(now)))
		return;
	mbrtu_image_open(&core->list->image);
	*shown = now;
	core->events |= MBRTU_EVENT_STATUS;
}

/* A request that may change this unit is going out. */
void mbrtu_image_written(struct mbrtu_core *core, u8 address)
{
	mbrtu_image_open(&core->list->image);
	core->list->image.slaves[address].write_ns = core->now;
}

/* Bits count from the least significant of a byte. Returns whether @to changed. */
bool mbrtu_copy_bits(u8 *to, unsigned int to_bit, const u8 *from, unsigned int from_bit,
		     unsigned int bits)
{
	bool changed = false;

	if (!(to_bit % 8) && !(from_bit % 8)) {
		unsigned int whole = bits / 8;

		changed = memcmp(to + to_bit / 8, from + from_bit / 8, whole);
		memcpy(to + to_bit / 8, from + from_bit / 8, whole);
		to_bit += 8 * whole;
		from_bit += 8 * whole;
		bits %= 8;
	}
	for (; bits; bits--, to_bit++, from_bit++) {
		if ((to[to_bit / 8] >> to_bit % 8 ^ from[from_bit / 8] >> from_bit % 8) & 1) {
			to[to_bit / 8] ^= 1 << to_bit % 8;
			changed = true;
		}
	}
	return changed;
}
