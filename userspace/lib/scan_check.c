// SPDX-License-Identifier: LGPL-2.1-or-later
/* The kernel's rules for a scan list, so that a file can be checked anywhere. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include <rtu/address.h>
#include <rtu/error.h>
#include <rtu/names.h>
#include <rtu/request.h>

#include "scan.h"

static uint32_t end_of(const struct mbrtu_map_entry *map)
{
	return map->offset + rtu_table_bytes(map->table, map->count);
}

static bool is_writable(const struct mbrtu_map_entry *map)
{
	return map->table == MBRTU_TABLE_COIL || map->table == MBRTU_TABLE_HOLDING;
}

static int check_slave_entry(const struct mbrtu_map_entry *map)
{
	if (!map->unit)
		return rtu_fail(EINVAL, "a slave cannot answer as unit 0");
	if (!scan_is_output(map) && !is_writable(map))
		return rtu_fail(EINVAL,
				"no master can write this table, so there is nothing to read; in the slave role, what we offer is a write entry");
	return 0;
}

static int check_master_entry(const struct rtu_scan *scan, const struct mbrtu_map_entry *map)
{
	bool bits = rtu_table_is_bits(map->table);
	unsigned int most;

	if (scan_is_output(map)) {
		most = bits ? RTU_WRITE_BITS_MAX : RTU_WRITE_REGISTERS_MAX;
		if (!is_writable(map))
			return rtu_fail(EINVAL, "only coils and holding registers can be written");
	} else {
		most = scan_max_read(scan, map->unit, map->table);
		if (!map->unit)
			return rtu_fail(EINVAL, "a broadcast gets no reply, so it can only write");
	}
	if (map->count > most)
		return rtu_fail(EINVAL, "one request carries at most %u %s, not %u; split it", most,
				bits ? "bits" : "registers", map->count);
	return 0;
}

static bool can_join(const struct mbrtu_map_entry *before, const struct mbrtu_map_entry *map)
{
	return !scan_is_output(before) && !scan_is_output(map) && before->unit == map->unit &&
	       before->table == map->table && before->period_ms == map->period_ms &&
	       before->address + before->count <= map->address;
}

/* @start is where the request that the previous entry belongs to begins. */
static int check_entry(const struct rtu_scan *scan, size_t index, unsigned int role,
		       unsigned int *start)
{
	const struct mbrtu_map_entry *map = &scan->entries[index].map;

	if (role == MBRTU_ROLE_MONITOR)
		return rtu_fail(EINVAL, "a monitor only listens, and takes no scan list");
	if (end_of(map) > MBRTU_IMAGE_MAX)
		return rtu_fail(E2BIG, "it ends past the image's limit of %d bytes", MBRTU_IMAGE_MAX);
	if (role == MBRTU_ROLE_SLAVE)
		return check_slave_entry(map);

	if (!(map->flags & MBRTU_ENTRY_F_JOIN))
		*start = map->address;
	else if (!index || !can_join(&scan->entries[index - 1].map, map) ||
		 map->address + map->count - *start > scan_max_read(scan, map->unit, map->table))
		return rtu_fail(EINVAL, "it cannot be read in one request with the entry before it");
	return check_master_entry(scan, map);
}

static int blame(const struct scan_entry *entry, unsigned int *line)
{
	*line = entry->line;
	return rtu_fail(errno, "unit %u, %s:%u: %s", entry->map.unit,
			rtu_table_name(entry->map.table), entry->map.address, rtu_error());
}

static int by_offset(const void *a, const void *b)
{
	const struct scan_entry *x = *(void *const *)a, *y = *(void *const *)b;

	return scan_is_output(&x->map) - scan_is_output(&y->map) ?:
	       (int)x->map.offset - (int)y->map.offset ?: (x > y) - (x < y);
}

static bool share_bytes(const struct mbrtu_map_entry *a, const struct mbrtu_map_entry *b)
{
	return scan_is_output(a) == scan_is_output(b) && end_of(a) > b->offset;
}

static int by_address(const void *a, const void *b)
{
	const struct scan_entry *x = *(void *const *)a, *y = *(void *const *)b;

	return x->map.unit - y->map.unit ?: x->map.table - y->map.table ?:
	       x->map.address - y->map.address ?: (x > y) - (x < y);
}

static bool share_addresses(const struct mbrtu_map_entry *a, const struct mbrtu_map_entry *b)
{
	return a->unit == b->unit && a->table == b->table && a->address + a->count > b->address;
}

/* Find two entries that clash once they are sorted; @pair gets them in the list's order. */
static bool find_clash(const struct scan_entry **entries, size_t count,
		       int (*order)(const void *, const void *),
		       bool (*clash)(const struct mbrtu_map_entry *, const struct mbrtu_map_entry *),
		       const struct scan_entry *pair[2])
{
	qsort(entries, count, sizeof(*entries), order);
	for (size_t i = 1; i < count; i++) {
		if (clash(&entries[i - 1]->map, &entries[i]->map)) {
			bool swapped = entries[i] < entries[i - 1];

			pair[swapped] = entries[i - 1];
			pair[!swapped] = entries[i];
			return true;
		}
	}
	return false;
}

static int overlap(const struct scan_entry *pair[2], const char *how, unsigned int *line)
{
	const struct mbrtu_map_entry *first = &pair[0]->map;
	char place[32] = "";

	if (pair[0]->line)
		snprintf(place, sizeof(place), " (line %u)", pair[0]->line);
	rtu_fail(EINVAL, "it overlaps %s:%u of unit %u%s%s", rtu_table_name(first->table),
		 first->address, first->unit, place, how);
	return blame(pair[1], line);
}

static int check_overlaps(const struct rtu_scan *scan, unsigned int role,
			  const struct scan_entry **entries, unsigned int *line)
{
	const struct scan_entry *pair[2];
	size_t count = 0;
	char how[128];

	for (size_t i = 0; i < scan->count; i++)
		entries[i] = &scan->entries[i];
	if (find_clash(entries, scan->count, by_offset, share_bytes, pair)) {
		snprintf(how, sizeof(how),
			 ", which has bytes %u to %u of the %s image; give it another offset",
			 pair[0]->map.offset, end_of(&pair[0]->map) - 1,
			 scan_is_output(&pair[0]->map) ? "output" : "input");
		return overlap(pair, how, line);
	}

	/* A master may read an address twice. */
	for (size_t i = 0; i < scan->count; i++) {
		if (role == MBRTU_ROLE_SLAVE || scan_is_output(&scan->entries[i].map))
			entries[count++] = &scan->entries[i];
	}
	if (find_clash(entries, count, by_address, share_addresses, pair))
		return overlap(pair, "; an address can have only one source, so shorten one", line);
	return 0;
}

int scan_check(const struct rtu_scan *scan, const struct rtu_settings *settings,
	       unsigned int *line)
{
	unsigned int role = rtu_settings_value(settings, MBRTU_A_CONFIG_ROLE);
	const struct scan_entry **entries;
	unsigned int start = 0;
	int ret;

	*line = 0;
	scan_lay_out(scan);
	for (size_t i = 0; i < scan->count; i++) {
		if (check_entry(scan, i, role, &start))
			return blame(&scan->entries[i], line);
	}
	entries = calloc(scan->count + 1, sizeof(*entries));
	if (!entries)
		return rtu_fail(ENOMEM, "%m");
	ret = check_overlaps(scan, role, entries, line);
	free(entries);
	return ret;
}

int rtu_scan_check(const struct rtu_scan *scan, const struct rtu_settings *settings)
{
	unsigned int line;

	return scan_check(scan, settings, &line);
}
