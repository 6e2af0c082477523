// SPDX-License-Identifier: LGPL-2.1-or-later
/* Reading the mapping, by place or by Modbus address. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include <rtu/address.h>
#include <rtu/error.h>
#include <rtu/names.h>

#include "bus.h"

#define SPINS_MAX	100000

static const void *at(const struct mbrtu_map *map, size_t offset)
{
	return (const uint8_t *)map + offset;
}

const struct mbrtu_map_entry *bus_entry_at(const struct mbrtu_map *map, size_t index)
{
	return at(map, map->entry_offset + index * map->entry_size);
}

static const void *entry_data(const struct mbrtu_map *map, const struct mbrtu_map_entry *entry)
{
	return at(map, entry->offset +
		       (entry->kind == MBRTU_KIND_READ ? map->input_offset : map->output_offset));
}

int bus_alive(const struct rtu_bus *bus)
{
	uint32_t latest = __atomic_load_n(&bus->map->latest, __ATOMIC_ACQUIRE);

	return latest == bus->map->generation ? 0 : bus_fail(bus, latest ? ESTALE : ENODEV);
}

uint32_t rtu_bus_begin(struct rtu_bus *bus)
{
	for (unsigned int spins = 0;; spins++) {
		uint32_t seq = __atomic_load_n(&bus->map->seq, __ATOMIC_ACQUIRE);

		if (!(seq & 1))
			return seq;
		/* On PREEMPT_RT, we may be what keeps the writer from running. */
		if (spins > SPINS_MAX)
			usleep(50);
	}
}

bool rtu_bus_retry(struct rtu_bus *bus, uint32_t seq)
{
	__atomic_thread_fence(__ATOMIC_ACQUIRE);
	return __atomic_load_n(&bus->map->seq, __ATOMIC_RELAXED) != seq;
}

static int snapshot(struct rtu_bus *bus, void *to, const void *from, size_t size)
{
	uint32_t seq;

	do {
		seq = rtu_bus_begin(bus);
		memcpy(to, from, size);
	} while (rtu_bus_retry(bus, seq));
	return bus_alive(bus);
}

int rtu_bus_state(struct rtu_bus *bus, struct mbrtu_map *state)
{
	return snapshot(bus, state, bus->map, sizeof(*state));
}

int rtu_bus_slave(struct rtu_bus *bus, unsigned int unit, struct mbrtu_map_slave *slave)
{
	if (unit >= MBRTU_UNITS)
		return rtu_fail(ERANGE, "there is no unit %u; units end at 255", unit);
	return snapshot(bus, slave, at(bus->map, bus->map->slave_offset + unit * bus->map->slave_size),
			sizeof(*slave));
}

int rtu_bus_entry(struct rtu_bus *bus, size_t index, struct mbrtu_map_entry *entry, void *data,
		  size_t size)
{
	const struct mbrtu_map_entry *live;
	uint32_t seq;

	if (index >= bus->map->entry_count)
		return bus_alive(bus) ?: rtu_fail(ENOENT, "%s: there is no entry %zu in a list of %u",
						  bus->info.name, index, bus->map->entry_count);
	live = bus_entry_at(bus->map, index);
	size = MIN(size, rtu_table_bytes(live->table, live->count));
	do {
		seq = rtu_bus_begin(bus);
		*entry = *live;
		if (data)
			memcpy(data, entry_data(bus->map, live), size);
	} while (rtu_bus_retry(bus, seq));
	return bus_alive(bus);
}

int rtu_bus_image(struct rtu_bus *bus, enum rtu_image image, size_t offset, void *data,
		  size_t size)
{
	const struct mbrtu_map *map = bus->map;
	bool input = image == RTU_IMAGE_INPUT;
	size_t total = input ? map->input_size : map->output_size;

	if (offset > total || size > total - offset)
		return bus_alive(bus) ?: rtu_fail(ERANGE, "%s: its %s image has only %zu bytes",
						  bus->info.name, input ? "input" : "output", total);
	return snapshot(bus, data, at(map, offset + (input ? map->input_offset : map->output_offset)),
			size);
}

static uint32_t group_of(const struct range *range)
{
	if (range->unit >= MBRTU_UNITS || range->table > MBRTU_TABLE_HOLDING)
		return UINT32_MAX;
	return (range->image == RTU_IMAGE_OUTPUT) << 16 | range->unit << 8 | range->table;
}

static int by_address(const void *a, const void *b)
{
	const struct span *x = a, *y = b;

	return (int)(x->group - y->group) ?: (int)(x->first - y->first) ?: (int)(x->entry - y->entry);
}

struct span *bus_index(const struct mbrtu_map *map)
{
	struct span *spans = calloc(map->entry_count + 1, sizeof(*spans));

	if (!spans)
		return NULL;
	for (uint32_t i = 0; i < map->entry_count; i++) {
		const struct mbrtu_map_entry *entry = bus_entry_at(map, i);
		struct range range = {
			.image = entry->kind == MBRTU_KIND_READ ? RTU_IMAGE_INPUT : RTU_IMAGE_OUTPUT,
			.unit = entry->unit, .table = entry->table,
		};

		spans[i] = (struct span){
			.group = group_of(&range), .entry = i,
			.first = entry->address, .end = entry->address + entry->count,
		};
	}
	qsort(spans, map->entry_count, sizeof(*spans), by_address);
	for (uint32_t i = 0; i < map->entry_count; i++) {
		bool follows = i && spans[i - 1].group == spans[i].group;

		spans[i].reach = MAX(spans[i].end, follows ? spans[i - 1].reach : 0);
	}
	return spans;
}

/* How many spans sort before @address of @group. */
static size_t spans_before(const struct rtu_bus *bus, uint32_t group, uint64_t address)
{
	size_t low = 0, high = bus->map->entry_count;

	while (low < high) {
		size_t middle = (low + high) / 2;
		const struct span *span = &bus->spans[middle];

		if (span->group < group || (span->group == group && span->first < address))
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static bool reaches(const struct rtu_bus *bus, size_t before, const struct range *range)
{
	return before && bus->spans[before - 1].group == group_of(range) &&
	       bus->spans[before - 1].reach > range->address;
}

bool bus_touches(const struct rtu_bus *bus, const struct range *range)
{
	return reaches(bus, spans_before(bus, group_of(range),
					 (uint64_t)range->address + range->count), range);
}

static bool fresher(const struct mbrtu_map_entry *a, const struct mbrtu_map_entry *b)
{
	if ((a->state == MBRTU_ENTRY_GOOD) != (b->state == MBRTU_ENTRY_GOOD))
		return a->state == MBRTU_ENTRY_GOOD;
	return a->time_ns > b->time_ns;
}

const struct mbrtu_map_entry *bus_piece(const struct rtu_bus *bus, const struct range *rest,
					unsigned int *count)
{
	const struct mbrtu_map_entry *best = NULL;

	*count = 0;
	for (size_t i = spans_before(bus, group_of(rest), rest->address + 1ULL);
	     reaches(bus, i, rest); i--) {
		const struct span *span = &bus->spans[i - 1];
		const struct mbrtu_map_entry *entry = bus_entry_at(bus->map, span->entry);
		unsigned int held = MIN(rest->count, MAX(span->end, rest->address) - rest->address);

		if (held > *count || (best && held == *count && fresher(entry, best))) {
			best = entry;
			*count = held;
		}
	}
	return best;
}

static int not_listed(const struct rtu_bus *bus, const struct range *range)
{
	return rtu_fail(ENOENT, "%s: the scan list does not %s %s:%u of unit %u", bus->info.name,
			range->image == RTU_IMAGE_INPUT ? "read" : "write",
			rtu_table_name(range->table), range->address, range->unit);
}

int rtu_bus_find(struct rtu_bus *bus, enum rtu_image image, unsigned int unit,
		 unsigned int table, unsigned int address, unsigned int count)
{
	struct range range = { image, unit, table, address, count };
	unsigned int held;
	const void *entry = bus_piece(bus, &range, &held);
	int ret = bus_alive(bus);

	if (ret)
		return ret;
	if (!entry || held < count)
		return not_listed(bus, &range);
	return (entry - (const void *)bus_entry_at(bus->map, 0)) / bus->map->entry_size;
}

void copy_items(unsigned int table, void *to, size_t to_index, const void *from,
		size_t from_index, size_t count)
{
	const uint8_t *in = from;
	uint8_t *out = to;

	if (!rtu_table_is_bits(table)) {
		memcpy(out + 2 * to_index, in + 2 * from_index, 2 * count);
		return;
	}
	for (; count; count--, to_index++, from_index++) {
		out[to_index / 8] &= ~(1 << to_index % 8);
		out[to_index / 8] |= (in[from_index / 8] >> from_index % 8 & 1) << to_index % 8;
	}
}

/* Leaves in @rest what the list does not cover. */
static void gather(const struct rtu_bus *bus, struct range *rest, void *data,
		   struct mbrtu_map_entry *worst)
{
	const struct mbrtu_map_entry *entry;
	uint64_t oldest_ns = UINT64_MAX;
	unsigned int done = 0, held;

	while ((entry = bus_piece(bus, rest, &held))) {
		if (data)
			copy_items(rest->table, data, done, entry_data(bus->map, entry),
				   rest->address - entry->address, held);
		if (!done || fresher(worst, entry))
			*worst = *entry;
		oldest_ns = MIN(oldest_ns, entry->time_ns);
		worst->time_ns = oldest_ns;
		done += held;
		rest->address += held;
		rest->count -= held;
	}
}

int rtu_bus_peek(struct rtu_bus *bus, enum rtu_image image, unsigned int unit,
		 unsigned int table, unsigned int address, unsigned int count, void *data,
		 struct mbrtu_map_entry *worst)
{
	struct mbrtu_map_entry unwanted;
	struct range rest;
	uint32_t seq;

	if (data && count && rtu_table_is_bits(table))
		((uint8_t *)data)[(count - 1) / 8] = 0;
	do {
		seq = rtu_bus_begin(bus);
		rest = (struct range){ image, unit, table, address, count };
		gather(bus, &rest, data, worst ?: &unwanted);
	} while (rtu_bus_retry(bus, seq));
	return bus_alive(bus) ?: rest.count || !count ? not_listed(bus, &rest) : 0;
}
