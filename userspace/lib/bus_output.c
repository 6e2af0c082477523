// SPDX-License-Identifier: LGPL-2.1-or-later
/* Outputs, by place or by Modbus address. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include <linux/modbus_rtu_netlink.h>
#include <rtu/address.h>
#include <rtu/error.h>
#include <rtu/names.h>

#include "bus.h"

#define STATUS_SENDING	(MBRTU_STATUS_RUNNING | MBRTU_STATUS_WRITES)

int rtu_bus_output(struct rtu_bus *bus, size_t offset, const void *data, const void *mask,
		   size_t size, unsigned int flags)
{
	struct mbrtu_output output = {
		.data = (uintptr_t)data, .mask = (uintptr_t)mask,
		.offset = offset, .len = size, .flags = flags,
	};

	if (offset > bus->info.output_size || size > bus->info.output_size - offset)
		return bus_alive(bus) ?: rtu_fail(ERANGE, "%s: its output image has only %u bytes",
						  bus->info.name, bus->info.output_size);
	return bus_ioctl(bus, MBRTU_IOC_OUTPUT, &output);
}

int rtu_bus_claim(struct rtu_bus *bus)
{
	return bus_ioctl(bus, MBRTU_IOC_CLAIM, NULL);
}

int rtu_bus_feed(struct rtu_bus *bus)
{
	int ret = bus_ioctl(bus, MBRTU_IOC_FEED, NULL);

	if (ret == -ETIME)
		rtu_fail(ETIME, "%s: the watchdog has fired; supply the outputs again", bus->info.name);
	return ret;
}

int rtu_bus_trip(struct rtu_bus *bus)
{
	return bus_ioctl(bus, MBRTU_IOC_TRIP, NULL);
}

/* The bytes of the output image from @start to @end, in the making. */
struct patch {
	size_t start, end;
	uint8_t *data, *mask;
};

static int measure(const struct rtu_bus *bus, struct range rest, struct patch *patch)
{
	unsigned int held;

	*patch = (struct patch){ .start = SIZE_MAX };
	for (; rest.count; rest.address += held, rest.count -= held) {
		const struct mbrtu_map_entry *entry = bus_piece(bus, &rest, &held);

		if (!entry)
			return rtu_fail(EXDEV,
					"%s: the scan writes part of this range, but not %s:%u; write the parts one by one",
					bus->info.name, rtu_table_name(rest.table), rest.address);
		patch->start = MIN(patch->start, entry->offset);
		patch->end = MAX(patch->end, entry->offset + rtu_table_bytes(rest.table, entry->count));
	}
	return 0;
}

static void scatter(const struct rtu_bus *bus, struct range rest, const struct patch *patch,
		    uint8_t *to, const void *from)
{
	unsigned int done = 0, held;

	for (; rest.count; rest.address += held, rest.count -= held, done += held) {
		const struct mbrtu_map_entry *entry = bus_piece(bus, &rest, &held);

		copy_items(rest.table, to + entry->offset - patch->start,
			   rest.address - entry->address, from, done, held);
	}
}

int rtu_bus_supply(struct rtu_bus *bus, unsigned int unit, unsigned int table,
		   unsigned int address, unsigned int count, const void *data, const void *mask)
{
	struct range range = { RTU_IMAGE_OUTPUT, unit, table, address, count };
	int ret = bus_alive(bus);
	struct patch patch;
	size_t size;

	if (ret || !count || !bus_touches(bus, &range))
		return ret;
	ret = measure(bus, range, &patch);
	if (ret)
		return ret;
	size = patch.end - patch.start;
	patch.data = calloc(3, size);
	if (!patch.data)
		return bus_fail(bus, ENOMEM);
	patch.mask = patch.data + size;
	scatter(bus, range, &patch, patch.data, data);
	scatter(bus, range, &patch, patch.mask, mask ?: memset(patch.mask + size, 0xff, size));
	ret = rtu_bus_output(bus, patch.start, patch.data, patch.mask, size,
			     bus->map->role == MBRTU_ROLE_MASTER ? MBRTU_OUTPUT_SEND : 0);
	free(patch.data);
	return ret ?: 1;
}

static int judge(const struct rtu_bus *bus, const struct mbrtu_map_entry *entry, uint32_t status,
		 unsigned int identity)
{
	struct mbrtu_request outcome = {
		.unit = entry->unit, .result = entry->result, .pdu = { 0, entry->exception },
	};
	int ret;

	if (entry->state == MBRTU_ENTRY_GOOD)
		return 0;
	if (entry->state == MBRTU_ENTRY_PENDING && (status & STATUS_SENDING) != STATUS_SENDING)
		return rtu_fail(ETIMEDOUT, "%s: the scan or its writes were switched off; the value waits in the image",
				bus->info.name);
	if (entry->state == MBRTU_ENTRY_PENDING && identity == MBRTU_IDENTITY_WRONG)
		return rtu_fail(ETIMEDOUT, "%s: unit %u has the wrong identity; the value waits in the image",
				bus->info.name, entry->unit);
	if (entry->state == MBRTU_ENTRY_PENDING)
		return rtu_fail(EINPROGRESS, "%s: the value waits to be sent", bus->info.name);
	if (status & MBRTU_STATUS_WATCHDOG)
		return rtu_fail(ETIMEDOUT, "%s: the watchdog fired, and the value may not have been sent",
				bus->info.name);
	ret = rtu_request_result(&outcome, bus->info.name) ?:
	      rtu_fail(EIO, "%s: unit %u: the value was dropped; see rtuctl status", bus->info.name,
		       entry->unit);
	if (entry->state == MBRTU_ENTRY_FAILED)
		rtu_fail(-ret, "%s (the value stays in the image, and the scan tries again)",
			 rtu_error());
	return ret;
}

int rtu_bus_supplied(struct rtu_bus *bus, unsigned int unit, unsigned int table,
		     unsigned int address, unsigned int count)
{
	struct mbrtu_map_entry worst;
	struct mbrtu_map_slave slave;
	uint32_t seq, status;
	int ret;

	do {
		seq = rtu_bus_begin(bus);
		status = bus->map->status;
		ret = rtu_bus_slave(bus, unit, &slave) ?:
		      rtu_bus_peek(bus, RTU_IMAGE_OUTPUT, unit, table, address, count, NULL, &worst);
	} while (rtu_bus_retry(bus, seq));
	if (ret || bus->map->role != MBRTU_ROLE_MASTER)
		return ret;
	return judge(bus, &worst, status, slave.identity);
}
