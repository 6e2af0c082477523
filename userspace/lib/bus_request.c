// SPDX-License-Identifier: LGPL-2.1-or-later
/* One-off requests on /dev/rtuN, and the calls that wait for them. */
#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/param.h>

#include <rtu/address.h>
#include <rtu/error.h>
#include <rtu/names.h>
#include <rtu/session.h>

#include "bus.h"

int rtu_bus_submit(struct rtu_bus *bus, const struct mbrtu_request *request)
{
	int ret = bus_ioctl(bus, MBRTU_IOC_SUBMIT, request);

	if (ret == -EINVAL && !request->unit)
		return rtu_fail(EINVAL, "%s: unit 0 is the broadcast address, which gives no reply; read from 1 to 255",
				bus->info.name);
	if (ret == -EINVAL)
		return rtu_fail(EINVAL, "%s: this is no valid request of function %u; check its length and counts, or send it raw",
				bus->info.name, request->pdu[0]);
	bus->outstanding += !ret;
	return ret;
}

int rtu_bus_reap(struct rtu_bus *bus, struct mbrtu_request *request)
{
	int ret = bus_ioctl(bus, MBRTU_IOC_REAP, request);

	bus->outstanding -= !ret && bus->outstanding;
	return ret;
}

int rtu_bus_cancel(struct rtu_bus *bus, uint64_t id)
{
	int ret = bus_ioctl(bus, MBRTU_IOC_CANCEL, &id);

	bus->outstanding -= !ret && bus->outstanding;
	return ret;
}

int rtu_bus_serve(struct rtu_bus *bus)
{
	return bus_ioctl(bus, MBRTU_IOC_SERVE, NULL);
}

int rtu_bus_answer(struct rtu_bus *bus, const struct mbrtu_request *reply)
{
	return bus_ioctl(bus, MBRTU_IOC_ANSWER, reply);
}

/* The mapping has none of a slave's settings, so this takes netlink. */
static uint32_t slave_setting(struct rtu_bus *bus, unsigned int unit, unsigned int attr)
{
	struct rtu_session *session;
	const struct rtu_record *record;
	struct mbrtu_map_slave slave;
	struct rtu_records *slaves;
	uint32_t value = 0;

	if (!rtu_bus_slave(bus, unit, &slave) && !slave.listed)
		return 0;
	session = rtu_session_open();
	slaves = session ? rtu_session_slaves(session, bus->info.name) : NULL;
	for (size_t i = 0; slaves && (record = rtu_records_at(slaves, i)); i++) {
		if (rtu_record_get(record, MBRTU_A_SLAVE_UNIT) == unit)
			value = rtu_record_get(record, attr);
	}
	rtu_records_free(slaves);
	rtu_session_close(session);
	return value;
}

unsigned int rtu_bus_write_flags(struct rtu_bus *bus, unsigned int unit)
{
	return slave_setting(bus, unit, MBRTU_A_SLAVE_FLAGS) & MBRTU_SLAVE_F_MULTIPLE ?
	       RTU_WRITE_MULTIPLE : 0;
}

unsigned int rtu_bus_read_max(struct rtu_bus *bus, unsigned int unit)
{
	return slave_setting(bus, unit, MBRTU_A_SLAVE_MAX_READ) ?: RTU_READ_REGISTERS_MAX;
}

int rtu_bus_transact(struct rtu_bus *bus, struct mbrtu_request *request)
{
	uint32_t watched = bus->watched;
	int ret;

	if (bus->outstanding)
		return rtu_fail(EBUSY, "%s: reap the submitted requests before a call that waits",
				bus->info.name);
	ret = rtu_bus_submit(bus, request);
	if (ret)
		return ret;
	rtu_bus_watch(bus, MBRTU_EVENT_REPLY);
	do {
		poll(&(struct pollfd){ .fd = bus->fd, .events = POLLIN }, 1, -1);
		ret = rtu_bus_reap(bus, request);
	} while (ret == -EAGAIN);
	rtu_bus_watch(bus, watched);
	return ret;
}

static int ask(struct rtu_bus *bus, struct mbrtu_request *request)
{
	return rtu_bus_transact(bus, request) ?: rtu_request_result(request, bus->info.name);
}

int rtu_bus_read(struct rtu_bus *bus, unsigned int unit, unsigned int table,
		 unsigned int address, unsigned int count, void *data)
{
	unsigned int most = (count > 1 ? rtu_bus_read_max(bus, unit) : 1) *
			    (rtu_table_is_bits(table) ? 16 : 1);
	struct mbrtu_request request;
	int ret = 0;

	if (!count || count > 65536 || address > 65536 - count)
		return rtu_fail(ERANGE, "%s:%u with a count of %u is not within addresses 0 to 65535",
				rtu_table_name(table), address, count);
	for (unsigned int done = 0; !ret && done < count; done += most) {
		unsigned int part = MIN(most, count - done);

		ret = rtu_request_read(&request, unit, table, address + done, part) ?:
		      ask(bus, &request);
		if (!ret)
			memcpy((uint8_t *)data + rtu_table_bytes(table, done), request.pdu + 2,
			       rtu_table_bytes(table, part));
	}
	return ret;
}

/* On a descriptor of its own, so that the caller's keeps its pending events. */
static int await_supplied(const char *name, const struct range *range)
{
	struct rtu_bus *watcher = rtu_bus_open(name, 0);
	int ret = watcher ? rtu_bus_watch(watcher, MBRTU_EVENT_STATUS | MBRTU_EVENT_LAYOUT) : -errno;

	while (!ret) {
		rtu_bus_events(watcher);
		rtu_bus_refresh(watcher);
		ret = rtu_bus_supplied(watcher, range->unit, range->table, range->address,
				       range->count);
		if (ret != -EINPROGRESS && ret != -ESTALE)
			break;
		rtu_bus_wait(watcher, -1);
		ret = 0;
	}
	rtu_bus_close(watcher);
	if (ret == -ENOENT || ret == -ENODEV)
		return rtu_fail(ETIMEDOUT, "%s: the bus changed meanwhile; the value may not have been sent",
				name);
	errno = -ret;
	return ret;
}

int rtu_bus_write(struct rtu_bus *bus, unsigned int unit, unsigned int table,
		  unsigned int address, unsigned int count, const void *data, unsigned int flags)
{
	struct range range = { RTU_IMAGE_OUTPUT, unit, table, address, count };
	int ret = rtu_bus_supply(bus, unit, table, address, count, data, NULL);
	struct mbrtu_request request;

	if (ret)
		return ret < 0 ? ret : await_supplied(bus->info.name, &range);
	if (bus->map->role == MBRTU_ROLE_SLAVE)
		return rtu_fail(ENOENT, "%s: unit %u has no write entry for %s:%u; in the slave role, only those can be set",
				bus->info.name, unit, rtu_table_name(table), address);
	if (count == 1)
		flags |= rtu_bus_write_flags(bus, unit);
	return rtu_request_write(&request, unit, table, address, count, data, flags) ?:
	       ask(bus, &request);
}
