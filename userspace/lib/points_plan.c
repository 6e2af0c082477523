// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * From points to scan entries.
 *
 * Points that share registers make a piece, which nothing cuts. The pieces of
 * each period, fastest first, are then grouped into the requests that take the
 * least time on this line; slower pieces inside such a request ride along. Each
 * piece becomes an entry, joined to the one before, so that the kernel can split
 * a request anywhere between two values.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include <rtu/error.h>
#include <rtu/names.h>

#include "map.h"
#include "scan.h"
#include "section.h"

/* Entries a bus, above which neighbours share one and can no longer be split. */
#define ENTRIES_WANTED	16384

struct piece {
	uint32_t first, end;	/* addresses; @end is past the last */
	uint32_t period_ms;
	bool output;		/* of a served slave */
	bool planned;
	/* The cheapest way to read the pieces of this period up to here: */
	double us;
	size_t start;		/* its last request starts at this one of them */
	size_t stop;		/* and the request that starts here ends before that one */
};

/* One table of one slave. */
struct plan {
	struct rtu_section *slave;
	struct rtu_scan *scan;
	unsigned int unit, table, most, max_gap, flags;
	bool served;
	size_t pieces_an_entry;
	struct piece *pieces;	/* by address */
	size_t count;
	double request_us[RTU_READ_BITS_MAX + 1];	/* by length */
	/* By address: */
	uint32_t shunned[65537];	/* how many below it must not be read unasked */
	const struct mbrtu_map_entry *listed[65536];	/* the entry here that reaches furthest */
};

static void note_listed(struct plan *plan)
{
	for (size_t i = 0; i < plan->scan->count; i++) {
		const struct mbrtu_map_entry *entry = &plan->scan->entries[i].map;
		uint32_t end = entry->address + entry->count;

		if (entry->unit != plan->unit || entry->table != plan->table ||
		    (scan_is_output(entry) && !plan->served))
			continue;
		for (uint32_t at = entry->address; at < end; at++) {
			if (!plan->listed[at] || plan->listed[at]->address + plan->listed[at]->count < end)
				plan->listed[at] = entry;
		}
	}
}

/* Whether a "read" key has the point already. */
static bool is_listed(const struct plan *plan, const struct rtu_point *point)
{
	const struct mbrtu_map_entry *entry = plan->listed[point->address.address];

	return entry &&
	       entry->address + entry->count >= point->address.address + point->address.count &&
	       (!point->period_ms || entry->period_ms <= point->period_ms);
}

static int collect(struct plan *plan, const struct rtu_points *points)
{
	for (size_t i = 0; i < points->count; i++) {
		const struct rtu_point *point = &points->list[i];
		uint32_t first = point->address.address, end = first + point->address.count;

		if (point->address.table != plan->table)
			continue;
		if (!(point->flags & RTU_POINT_SCAN)) {
			while (first < end)
				plan->shunned[++first] = 1;
		} else if (end - first > plan->most && !plan->served) {
			return rtu_section_fail(plan->slave, "max-read",
						"%s takes %u registers, and is never cut; raise max-read",
						point->name, end - first);
		} else if (!is_listed(plan, point)) {
			plan->pieces[plan->count++] = (struct piece){
				.first = first, .end = end, .period_ms = point->period_ms,
				.output = plan->served && (point->flags & RTU_POINT_WRITE),
			};
		}
	}
	for (size_t at = 0; at < 65536; at++)
		plan->shunned[at + 1] += plan->shunned[at];
	return 0;
}

static int by_address(const void *a, const void *b)
{
	const struct piece *x = a, *y = b;

	return (int)x->first - (int)y->first ?: (int)y->end - (int)x->end;
}

static void fuse(struct plan *plan)
{
	size_t count = 0;

	qsort(plan->pieces, plan->count, sizeof(*plan->pieces), by_address);
	for (size_t i = 0; i < plan->count; i++) {
		struct piece *piece = &plan->pieces[i], *last = &plan->pieces[count ? count - 1 : 0];

		if (!count || piece->first >= last->end ||
		    (piece->end - last->first > plan->most && !plan->served)) {
			plan->pieces[count++] = *piece;
			continue;
		}
		if (piece->end > last->end)
			section_warn(plan->slave, "points",
				     "two points overlap in part at %s:%u; check their types and addresses",
				     rtu_table_name(plan->table), piece->first);
		last->end = MAX(last->end, piece->end);
		last->period_ms = MIN(last->period_ms, piece->period_ms);
		last->output &= piece->output;
	}
	plan->count = count;
}

static bool can_bridge(const struct plan *plan, const struct piece *a, const struct piece *b)
{
	return a->end <= b->first && b->first - a->end <= plan->max_gap &&
	       plan->shunned[a->end] == plan->shunned[b->first];
}

/* Of two ways that cost the same, the one with the longer request wins. */
static void choose_requests(const struct plan *plan, struct piece **run, size_t count)
{
	for (size_t last = 0; last < count; last++) {
		for (size_t i = last; run[last]->end - run[i]->first <= plan->most; i--) {
			double us = plan->request_us[run[last]->end - run[i]->first] +
				    (i ? run[i - 1]->us : 0);

			if (i == last || us <= run[last]->us + 1e-3) {
				run[last]->us = us;
				run[last]->start = i;
			}
			if (!i || !can_bridge(plan, run[i - 1], run[i]))
				break;
		}
	}
	for (size_t stop = count; stop; stop = run[stop - 1]->start)
		run[run[stop - 1]->start]->stop = stop;
}

static int add_entry(struct plan *plan, const struct piece *piece, unsigned int flags)
{
	int index = rtu_scan_add(plan->scan, plan->unit, plan->table, piece->first,
				 piece->end - piece->first,
				 piece->output ? MBRTU_KIND_WRITE_ON_CHANGE : MBRTU_KIND_READ);

	if (index < 0)
		return rtu_section_fail(plan->slave, "points", "%s", rtu_error());
	return rtu_scan_set(plan->scan, index, MBRTU_A_ENTRY_FLAGS, flags) ?:
	       rtu_scan_set(plan->scan, index, MBRTU_A_ENTRY_PERIOD_MS, piece->period_ms);
}

static int add_request(struct plan *plan, struct piece *first, struct piece *last)
{
	unsigned int flags = plan->flags;
	struct piece entry = *first;
	size_t held = 1;

	first->planned = true;
	for (struct piece *piece = first + 1; piece <= last; piece++) {
		if (piece->planned || piece->first < entry.end ||
		    (piece != last && piece->end > last->first))
			continue;
		piece->planned = true;
		if (piece->first > entry.end || held++ == plan->pieces_an_entry) {
			if (add_entry(plan, &entry, flags))
				return -errno;
			flags |= MBRTU_ENTRY_F_JOIN;
			entry.first = piece->first;
			held = 1;
		}
		entry.end = piece->end;
	}
	return add_entry(plan, &entry, flags);
}

static int by_period(const void *a, const void *b)
{
	const struct piece *x = *(void *const *)a, *y = *(void *const *)b;

	return (x->period_ms > y->period_ms) - (x->period_ms < y->period_ms) ?: (x > y) - (x < y);
}

static int add_requests(struct plan *plan)
{
	struct piece **sorted = calloc(plan->count + 1, sizeof(*sorted));
	int ret = 0;

	if (!sorted)
		return rtu_fail(ENOMEM, "%m");
	for (size_t i = 0; i < plan->count; i++)
		sorted[i] = &plan->pieces[i];
	qsort(sorted, plan->count, sizeof(*sorted), by_period);
	for (size_t next = 0; next < plan->count && !ret;) {
		uint32_t period_ms = sorted[next]->period_ms;
		struct piece **run = sorted + next;
		size_t count = 0;

		for (; next < plan->count && sorted[next]->period_ms == period_ms; next++) {
			if (!sorted[next]->planned)
				run[count++] = sorted[next];
		}
		choose_requests(plan, run, count);
		for (size_t i = 0; i < count && !ret; i = run[i]->stop)
			ret = add_request(plan, run[i], run[run[i]->stop - 1]);
	}
	free(sorted);
	return ret;
}

static void price(struct plan *plan, const struct rtu_settings *settings)
{
	struct mbrtu_map_entry read = { .unit = plan->unit, .table = plan->table };

	for (read.count = 1; read.count <= plan->most; read.count++)
		plan->request_us[read.count] = scan_transaction_us(plan->scan, settings, &read) +
					       rtu_section_uint(plan->slave, "pause");
}

static int plan_table(struct plan *plan, const struct rtu_points *points,
		      const struct rtu_settings *settings)
{
	int ret;

	plan->most = scan_max_read(plan->scan, plan->unit, plan->table);
	plan->max_gap = rtu_section_uint(plan->slave, "max-gap") *
			(rtu_table_is_bits(plan->table) ? 16 : 1);
	note_listed(plan);
	ret = collect(plan, points);
	if (ret)
		return ret;
	fuse(plan);
	if (plan->served) {
		for (size_t i = 0; i < plan->count && !ret; i++)
			ret = add_entry(plan, &plan->pieces[i], 0);
		return ret;
	}
	price(plan, settings);
	return add_requests(plan);
}

static size_t maps_on_bus(const struct rtu_section *slave)
{
	const char *bus = rtu_section_string(slave, "bus");
	size_t count = 0;

	for (slave = rtu_config_section(rtu_section_config(slave), "slave", NULL); slave;
	     slave = rtu_section_next(slave))
		count += rtu_section_has(slave, "points") &&
			 !strcmp(rtu_section_string(slave, "bus"), bus);
	return count;
}

int points_add_entries(struct rtu_section *slave, const struct rtu_points *points,
		       const struct rtu_settings *settings, struct rtu_scan *scan)
{
	struct piece *pieces = calloc(points->count, sizeof(*pieces));
	struct plan *plan = malloc(sizeof(*plan));
	int ret = pieces && plan ? 0 : rtu_fail(ENOMEM, "%m");
	unsigned int tables = 0;

	for (size_t i = 0; i < points->count; i++)
		tables |= 1 << points->list[i].address.table;
	for (unsigned int table = 0; table <= MBRTU_TABLE_HOLDING && !ret; table++) {
		if (!(tables & 1 << table))
			continue;
		memset(plan, 0, sizeof(*plan));
		plan->slave = slave;
		plan->scan = scan;
		plan->unit = points->list->slave->unit;
		plan->served = points->list->slave->served;
		plan->table = table;
		plan->flags = rtu_section_uint(slave, "on-failure") ? MBRTU_ENTRY_F_ZERO : 0;
		plan->pieces_an_entry = 1 + points->count * maps_on_bus(slave) / ENTRIES_WANTED;
		plan->pieces = pieces;
		ret = plan_table(plan, points, settings);
	}
	free(plan);
	free(pieces);
	return ret;
}

int points_plan(struct rtu_section *slave, const struct rtu_settings *settings,
		struct rtu_scan *scan)
{
	struct rtu_points *points;
	int ret;

	if (!rtu_section_has(slave, "points"))
		return 0;
	points = points_new();
	if (!points)
		return -ENOMEM;
	ret = map_load(slave, points) ?: points_finish(rtu_section_config(slave), points) ?:
	      points_add_entries(slave, points, settings, scan);
	rtu_points_free(points);
	return ret;
}
