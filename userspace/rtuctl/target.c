// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "rtuctl.h"

static int bus_transact(struct target *target, struct mbrtu_request *request)
{
	return rtu_bus_transact(target->bus, request);
}

static void bus_close(struct target *target)
{
	rtu_bus_close(target->bus);
	free(target);
}

static struct target *bus_target_open(const char *name, unsigned int flags)
{
	struct rtu_bus *bus = rtu_bus_open(name, flags);
	struct target *target;

	if (!bus)
		return NULL;
	target = need_memory(malloc(sizeof(*target)));
	*target = (struct target){
		.name = rtu_bus_name(bus), .bus = bus, .transact = bus_transact, .close = bus_close,
	};
	return target;
}

struct target *target_open(const struct call *call, const char *name, unsigned int flags)
{
	const char *timeout = call_flag(call, "timeout"), *retries = call_flag(call, "retries");
	int tries = retries ? (int)need_uint("--retries", retries, 0, MBRTU_RETRIES_MAX) : -1;
	uint64_t timeout_us = timeout ? need_time_us("--timeout", timeout) : 0;
	struct target *target;

	if (timeout && (!timeout_us || timeout_us > MBRTU_TIME_MAX_US))
		exit(fail_usage("--timeout: %s is out of range; use 1us to 10min", timeout));
	target = strncasecmp(name, TCP_SCHEME, strlen(TCP_SCHEME)) ? bus_target_open(name, flags) :
								     tcp_target_open(name);
	if (target) {
		target->timeout_us = timeout_us;
		target->retries = tries;
	}
	return target;
}

void target_close(struct target *target)
{
	if (target)
		target->close(target);
}

int target_request(struct target *target, struct mbrtu_request *request)
{
	request->timeout_us = target->timeout_us;
	if (target->retries >= 0) {
		request->flags |= MBRTU_REQUEST_RETRIES;
		request->retries = target->retries;
	}
	return target->transact(target, request) ?: rtu_request_result(request, target->name);
}

int target_read(struct target *target, unsigned int unit, unsigned int table,
		unsigned int address, unsigned int count, void *data)
{
	unsigned int most = target->bus && count > 1 ? rtu_bus_read_max(target->bus, unit) :
						       RTU_READ_REGISTERS_MAX;
	struct mbrtu_request request;
	int ret = 0;

	most *= rtu_table_is_bits(table) ? 16 : 1;
	for (unsigned int done = 0; !ret && done < count; done += most) {
		unsigned int part = MIN(most, count - done);
		size_t size = rtu_table_bytes(table, part);

		ret = rtu_request_read(&request, unit, table, address + done, part) ?:
		      target_request(target, &request);
		/* The kernel checks this, but a server on the network is not checked. */
		if (!ret && (request.len != 2 + size || request.pdu[1] != size)) {
			request.result = MBRTU_RESULT_LENGTH;
			ret = rtu_request_result(&request, target->name);
		}
		if (!ret)
			memcpy((uint8_t *)data + rtu_table_bytes(table, done), request.pdu + 2, size);
	}
	return ret;
}

bool target_writes(const struct target *target, unsigned int unit, unsigned int table,
		   unsigned int address, unsigned int count)
{
	for (unsigned int i = 0; target->bus && i < count; i++) {
		if (rtu_bus_find(target->bus, RTU_IMAGE_OUTPUT, unit, table, address + i, 1) >= 0)
			return true;
	}
	return false;
}

bool target_is_slave(const struct target *target)
{
	struct mbrtu_map state;

	return target->bus && !rtu_bus_state(target->bus, &state) && state.role == MBRTU_ROLE_SLAVE;
}

int target_write(struct target *target, unsigned int unit, unsigned int table,
		 unsigned int address, unsigned int count, const void *data, unsigned int flags)
{
	struct mbrtu_request request = { 0 };
	int ret;

	if (target_is_slave(target) || target_writes(target, unit, table, address, count))
		return rtu_bus_write(target->bus, unit, table, address, count, data, flags);
	if (target->bus && count == 1)
		flags |= rtu_bus_write_flags(target->bus, unit);
	ret = rtu_request_write(&request, unit, table, address, count, data, flags) ?:
	      target_request(target, &request);
	if (ret && request.tries && request.result != MBRTU_RESULT_EXCEPTION)
		rtu_fail(-ret, "%s (the outcome of the write is unknown)", rtu_error());
	return ret;
}
