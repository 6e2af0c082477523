/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef LIBRTU_SCAN_H
#define LIBRTU_SCAN_H

#include <rtu/scan.h>

#define SCAN_SAFE_MAX	4096	/* bytes of one entry's safe value */

struct scan_entry {
	struct mbrtu_map_entry map;	/* its offset is valid after scan_lay_out() */
	bool placed;			/* the offset was given */
	unsigned int line;		/* of the configuration, or 0 */
	uint8_t *safe;
};

struct scan_slave {
	uint32_t given;			/* a bit for each attribute; 0 if it is not listed */
	uint32_t value[MBRTU_A_SLAVE_IDENTITY_PERIOD_MS + 1];
};

struct rtu_scan {
	struct scan_entry *entries;
	size_t count, room;
	bool laid_out;
	unsigned int line;		/* for the entries added from now on */
	struct scan_slave slaves[MBRTU_UNITS];
};

static inline bool scan_is_output(const struct mbrtu_map_entry *entry)
{
	return entry->kind != MBRTU_KIND_READ;
}

/* Whether it takes the line of its own accord, and not when a program says so. */
static inline bool scan_is_cyclic(const struct mbrtu_map_entry *entry)
{
	return entry->kind == MBRTU_KIND_READ || entry->kind == MBRTU_KIND_WRITE_ALWAYS;
}

/* Work out the offsets. They are a cache, hence the const. */
void scan_lay_out(const struct rtu_scan *scan);

/* MBRTU_A_SLAVE_@attr of a unit, or @fallback if it is not set. */
uint32_t scan_slave_value(const struct rtu_scan *scan, unsigned int unit, unsigned int attr,
			  uint32_t fallback);

/* The most registers or bits that a unit is asked for at once. */
unsigned int scan_max_read(const struct rtu_scan *scan, unsigned int unit, unsigned int table);

/* The time that the request of an entry takes on the line. */
double scan_transaction_us(const struct rtu_scan *scan, const struct rtu_settings *settings,
			   const struct mbrtu_map_entry *map);

/* rtu_scan_check(), which also says which line is to blame, if it knows. */
int scan_check(const struct rtu_scan *scan, const struct rtu_settings *settings,
	       unsigned int *line);

/* Whether the kernel would do the same with both. */
bool scan_equal(const struct rtu_scan *a, const struct rtu_scan *b);

/* The longest that one request of the list holds the line. */
double scan_longest_us(const struct rtu_scan *scan, const struct rtu_settings *settings);

#endif /* LIBRTU_SCAN_H */
