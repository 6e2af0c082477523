// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include "image.h"
#include "outlet.h"

static bool same_place(const struct mbrtu_map_entry *a, const struct mbrtu_map_entry *b)
{
	return a->unit == b->unit && a->table == b->table && a->address == b->address &&
	       a->count == b->count && a->offset == b->offset &&
	       (a->kind == MBRTU_KIND_READ) == (b->kind == MBRTU_KIND_READ);
}

int image_check(struct rtu_bus *bus, const struct rtu_scan *scan)
{
	size_t count = rtu_scan_length(scan);
	struct mbrtu_map_entry entry, wanted;
	struct mbrtu_map state;
	int err = rtu_bus_state(bus, &state);
	bool same;

	if (err < 0)
		return err;
	same = !count || count == state.entry_count;
	for (size_t i = 0; same && i < count; i++)
		same = rtu_bus_entry(bus, i, &entry, NULL, 0) >= 0 &&
		       rtu_scan_get(scan, i, &wanted) >= 0 && same_place(&entry, &wanted);
	if (!same)
		return rtu_fail(ESTALE,
				"%s: its list is not the one in our file; apply that file, or reload this program",
				rtu_bus_name(bus));
	if (state.input_size >= DN_INPUT_MAX || state.output_size > DN_OUTPUT_MAX ||
	    state.entry_count >= IMAGE_NO_BUS)
		return rtu_fail(E2BIG,
				"%s: its list exceeds %d bytes in, %d out or %d commands; shorten it",
				rtu_bus_name(bus), DN_INPUT_MAX - 1, DN_OUTPUT_MAX, IMAGE_NO_BUS - 1);
	return 0;
}

/* The master cannot see an entry's state, so a read counts as failing until it has a value. */
static int read_once(struct rtu_bus *bus, struct dn_slave *dn)
{
	struct mbrtu_map state;
	int err = rtu_bus_state(bus, &state);

	if (err < 0)
		return err;
	dn->enabled = state.status & MBRTU_STATUS_WRITES;
	memset(dn->inputs, 0, sizeof(dn->inputs));
	err = rtu_bus_image(bus, RTU_IMAGE_INPUT, 0, dn->inputs + 1, state.input_size);

	for (size_t i = state.entry_count; err >= 0 && i--;) {
		struct mbrtu_map_entry entry;

		err = rtu_bus_entry(bus, i, &entry, NULL, 0);
		if (err < 0)
			break;
		if (entry.kind == MBRTU_KIND_READ && entry.state != MBRTU_ENTRY_GOOD) {
			memset(dn->inputs + 1 + entry.offset, 0,
			       rtu_table_bytes(entry.table, entry.count));
			dn->inputs[0] = i + 1;
		} else if (entry.kind != MBRTU_KIND_READ && outlet_entry_fails(&entry)) {
			dn->inputs[0] = i + 1;
		}
	}
	return err;
}

void image_read(struct rtu_bus *bus, struct dn_slave *dn)
{
	int err = -ENODEV;

	while (bus) {
		uint32_t seq = rtu_bus_begin(bus);

		err = read_once(bus, dn);
		if (err < 0 || !rtu_bus_retry(bus, seq))
			break;
	}
	dn->standby = err < 0;
	if (dn->standby) {
		memset(dn->inputs, 0, sizeof(dn->inputs));
		dn->inputs[0] = IMAGE_NO_BUS;
	}
}
