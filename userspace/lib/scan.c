// SPDX-License-Identifier: LGPL-2.1-or-later
/* A scan list in the making. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <rtu/address.h>
#include <rtu/error.h>
#include <rtu/names.h>
#include <rtu/request.h>

#include "parse.h"
#include "scan.h"

/* The range of each attribute of a slave, and what leaving it out amounts to. */
static const struct {
	uint32_t min, max;
	bool inherited;		/* from the bus, or meaningless: absent is not a value */
	uint32_t fallback;
} slave_attrs[] = {
	[MBRTU_A_SLAVE_UNIT] = { .max = UINT32_MAX },
	[MBRTU_A_SLAVE_FLAGS] = { .max = UINT32_MAX },
	[MBRTU_A_SLAVE_TIMEOUT_US] = { .max = MBRTU_TIME_MAX_US, .inherited = true },
	[MBRTU_A_SLAVE_RETRIES] = { .max = MBRTU_RETRIES_MAX, .inherited = true },
	[MBRTU_A_SLAVE_PAUSE_US] = { .max = MBRTU_TIME_MAX_US },
	[MBRTU_A_SLAVE_MAX_READ] = { 1, RTU_READ_REGISTERS_MAX,
				     .fallback = RTU_READ_REGISTERS_MAX },
	[MBRTU_A_SLAVE_IDENTITY_TABLE] = { MBRTU_TABLE_INPUT, MBRTU_TABLE_HOLDING,
					   .fallback = MBRTU_TABLE_HOLDING },
	[MBRTU_A_SLAVE_IDENTITY_ADDRESS] = { .max = 65535, .inherited = true },
	[MBRTU_A_SLAVE_IDENTITY_VALUE] = { .max = 65535, .inherited = true },
	[MBRTU_A_SLAVE_IDENTITY_PERIOD_MS] = { .max = MBRTU_PERIOD_MAX_MS, .fallback = 1000 },
};

struct rtu_scan *rtu_scan_new(void)
{
	struct rtu_scan *scan = calloc(1, sizeof(*scan));

	if (!scan)
		rtu_fail(ENOMEM, "%m");
	return scan;
}

void rtu_scan_free(struct rtu_scan *scan)
{
	if (!scan)
		return;
	for (size_t i = 0; i < scan->count; i++)
		free(scan->entries[i].safe);
	free(scan->entries);
	free(scan);
}

static int bad_unit(unsigned int unit)
{
	return rtu_fail(ERANGE, "there is no unit %u; use 1 to 255, or 0 to broadcast", unit);
}

int rtu_scan_set_slave(struct rtu_scan *scan, unsigned int unit, unsigned int attr, uint32_t value)
{
	if (unit >= MBRTU_UNITS)
		return bad_unit(unit);
	if (!attr || attr >= ARRAY_SIZE(slave_attrs))
		return rtu_fail(EINVAL, "attribute %u of a slave cannot be set", attr);
	if (value < slave_attrs[attr].min || value > slave_attrs[attr].max)
		return rtu_fail(ERANGE, "unit %u: attribute %u takes %u to %u, not %u", unit, attr,
				slave_attrs[attr].min, slave_attrs[attr].max, value);
	scan->slaves[unit].value[attr] = value;
	scan->slaves[unit].value[MBRTU_A_SLAVE_UNIT] = unit;
	scan->slaves[unit].given |= 1 << attr | 1 << MBRTU_A_SLAVE_UNIT;
	return 0;
}

uint32_t scan_slave_value(const struct rtu_scan *scan, unsigned int unit, unsigned int attr,
			  uint32_t fallback)
{
	if (unit >= MBRTU_UNITS || attr >= ARRAY_SIZE(slave_attrs) ||
	    !(scan->slaves[unit].given & 1 << attr))
		return fallback;
	return scan->slaves[unit].value[attr];
}

unsigned int scan_max_read(const struct rtu_scan *scan, unsigned int unit, unsigned int table)
{
	return scan_slave_value(scan, unit, MBRTU_A_SLAVE_MAX_READ, RTU_READ_REGISTERS_MAX) *
	       (rtu_table_is_bits(table) ? 16 : 1);
}

int rtu_scan_add(struct rtu_scan *scan, unsigned int unit, unsigned int table,
		 unsigned int address, unsigned int count, unsigned int kind)
{
	if (unit >= MBRTU_UNITS)
		return bad_unit(unit);
	if (table > MBRTU_TABLE_HOLDING || kind > MBRTU_KIND_WRITE_ONCE)
		return rtu_fail(EINVAL, "an entry cannot have table %u and kind %u", table, kind);
	if (!count || count > 65535)
		return rtu_fail(ERANGE, "an entry holds 1 to 65535 registers or bits, not %u", count);
	if (address > 65536 - count)
		return rtu_fail(ERANGE, "%s:%u with a count of %u runs past the last address, 65535",
				rtu_table_name(table), address, count);
	if (scan->count == MBRTU_ENTRIES_MAX)
		return rtu_fail(E2BIG, "a bus takes at most %d entries; read longer ranges",
				MBRTU_ENTRIES_MAX);
	if (!make_room(&scan->entries, &scan->room, scan->count, sizeof(*scan->entries)))
		return -ENOMEM;
	scan->entries[scan->count] = (struct scan_entry){
		.map = {
			.unit = unit, .table = table, .address = address, .count = count,
			.kind = kind,
		},
		.line = scan->line,
	};
	scan->laid_out = false;
	return scan->count++;
}

static int no_entry(const struct rtu_scan *scan, size_t index)
{
	return rtu_fail(ENOENT, "there is no entry %zu in a list of %zu", index, scan->count);
}

int rtu_scan_set(struct rtu_scan *scan, size_t index, unsigned int attr, uint32_t value)
{
	struct scan_entry *entry;

	if (index >= scan->count)
		return no_entry(scan, index);
	entry = &scan->entries[index];
	if (attr == MBRTU_A_ENTRY_FLAGS && value <= UINT8_MAX) {
		entry->map.flags = value;
	} else if (attr == MBRTU_A_ENTRY_PERIOD_MS && value <= MBRTU_PERIOD_MAX_MS) {
		entry->map.period_ms = value;
	} else if (attr == MBRTU_A_ENTRY_OFFSET && value < MBRTU_IMAGE_MAX) {
		entry->map.offset = value;
		entry->placed = true;
		scan->laid_out = false;
	} else {
		return rtu_fail(EINVAL, "attribute %u of an entry cannot be set to %u", attr, value);
	}
	return 0;
}

int rtu_scan_set_safe(struct rtu_scan *scan, size_t index, const void *data, size_t size)
{
	struct scan_entry *entry;
	void *copy;

	if (index >= scan->count)
		return no_entry(scan, index);
	entry = &scan->entries[index];
	if (!scan_is_output(&entry->map) ||
	    size != rtu_table_bytes(entry->map.table, entry->map.count))
		return rtu_fail(EINVAL, "a safe value must fill one write entry exactly");
	if (size > SCAN_SAFE_MAX)
		return rtu_fail(E2BIG, "a safe value has at most %d bytes; split the entry",
				SCAN_SAFE_MAX);
	copy = malloc(size);
	if (!copy)
		return rtu_fail(ENOMEM, "%m");
	free(entry->safe);
	entry->safe = memcpy(copy, data, size);
	return 0;
}

size_t rtu_scan_length(const struct rtu_scan *scan)
{
	return scan->count;
}

void scan_lay_out(const struct rtu_scan *scan)
{
	uint32_t next[2] = { 0, 0 };

	if (scan->laid_out)
		return;
	for (size_t i = 0; i < scan->count; i++) {
		struct mbrtu_map_entry *map = &scan->entries[i].map;
		uint32_t *end = &next[scan_is_output(map)];

		if (!scan->entries[i].placed)
			map->offset = *end;
		/* Past the limit is past the limit; do not wrap around. */
		if (map->offset <= MBRTU_IMAGE_MAX)
			*end = map->offset + rtu_table_bytes(map->table, map->count);
	}
	((struct rtu_scan *)scan)->laid_out = true;
}

int rtu_scan_get(const struct rtu_scan *scan, size_t index, struct mbrtu_map_entry *entry)
{
	if (index >= scan->count)
		return no_entry(scan, index);
	scan_lay_out(scan);
	*entry = scan->entries[index].map;
	return 0;
}

static bool same_entry(const struct scan_entry *a, const struct scan_entry *b)
{
	const struct mbrtu_map_entry *x = &a->map, *y = &b->map;

	return x->unit == y->unit && x->table == y->table && x->address == y->address &&
	       x->count == y->count && x->kind == y->kind && x->flags == y->flags &&
	       x->period_ms == y->period_ms && !a->safe == !b->safe &&
	       (!a->safe || !memcmp(a->safe, b->safe, rtu_table_bytes(x->table, x->count)));
}

static int64_t slave_value(const struct rtu_scan *scan, unsigned int unit, unsigned int attr)
{
	if (scan->slaves[unit].given & 1 << attr)
		return scan->slaves[unit].value[attr];
	return slave_attrs[attr].inherited ? -1 : (int64_t)slave_attrs[attr].fallback;
}

bool scan_equal(const struct rtu_scan *a, const struct rtu_scan *b)
{
	bool used[MBRTU_UNITS] = { false };

	if (a->count != b->count)
		return false;
	scan_lay_out(a);
	scan_lay_out(b);
	for (size_t i = 0; i < a->count; i++) {
		if (!same_entry(&a->entries[i], &b->entries[i]) ||
		    a->entries[i].map.offset != b->entries[i].map.offset)
			return false;
		used[a->entries[i].map.unit] = true;
	}
	for (unsigned int unit = 0; unit < MBRTU_UNITS; unit++) {
		if (!used[unit] && !a->slaves[unit].given != !b->slaves[unit].given)
			return false;
		for (size_t attr = MBRTU_A_SLAVE_FLAGS; attr < ARRAY_SIZE(slave_attrs); attr++) {
			if (slave_value(a, unit, attr) != slave_value(b, unit, attr))
				return false;
		}
	}
	return true;
}
