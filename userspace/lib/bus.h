/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef LIBRTU_BUS_H
#define LIBRTU_BUS_H

#include <rtu/bus.h>

/* An entry in the index, which is sorted by image, unit, table and address. */
struct span {
	uint32_t group;		/* image, unit and table */
	uint32_t first, end;	/* addresses; @end is past the last */
	uint32_t reach;		/* the highest end up to here in the group */
	uint32_t entry;
};

struct rtu_bus {
	int fd;
	struct mbrtu_info info;
	const struct mbrtu_map *map;
	struct span *spans;	/* one an entry */
	uint32_t watched;
	unsigned int outstanding;	/* requests not yet reaped */
};

/* Some registers or bits of a unit. */
struct range {
	enum rtu_image image;
	unsigned int unit, table, address, count;
};

/* bus.c */

/* rtu_fail() in the words that suit an errno value of /dev/rtuN. */
int bus_fail(const struct rtu_bus *bus, int code);
int bus_ioctl(struct rtu_bus *bus, unsigned long request, const void *arg);

/* bus_image.c */

struct span *bus_index(const struct mbrtu_map *map);
/* ESTALE or ENODEV if the mapping is dead. */
int bus_alive(const struct rtu_bus *bus);
/* Only the layout's fields can be read without the sequence count. */
const struct mbrtu_map_entry *bus_entry_at(const struct mbrtu_map *map, size_t index);

/*
 * The entry that holds the start of @rest and most of what follows, or NULL.
 * @count is how much of @rest that is.
 */
const struct mbrtu_map_entry *bus_piece(const struct rtu_bus *bus, const struct range *rest,
					unsigned int *count);
/* Whether any entry holds any of @range. */
bool bus_touches(const struct rtu_bus *bus, const struct range *range);
/* Copy registers or bits between two buffers in the image's form. */
void copy_items(unsigned int table, void *to, size_t to_index, const void *from,
		size_t from_index, size_t count);

#endif /* LIBRTU_BUS_H */
