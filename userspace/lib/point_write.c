// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Writing a point. Where the scan writes its address, it goes through the image.
 * Elsewhere it takes one request. Part of a register takes function 22, which the
 * device carries out in one step; if the device refuses that, the register is
 * read, changed and written, under a lock that all users of librtu share.
 */
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>

#include <rtu/error.h>

#include "error.h"
#include "point.h"

#define MASK_WRITE	22
#define LOCK_RETRY_MS	5
#define PATIENCE_MS	30000	/* for the lock, and for the scan */

enum stage { SUPPLIED, MASKING, LOCKING, READING, WRITING, ENDED };

struct rtu_write {
	const struct rtu_point *point;
	struct rtu_bus *bus;
	enum stage stage;
	uint64_t deadline_ns;
	uint8_t data[RTU_POINT_BYTES_MAX], mask[RTU_POINT_BYTES_MAX];
	struct saved_error outcome;
};

static int submit(struct rtu_write *write, enum stage stage, const struct mbrtu_request *request)
{
	write->stage = stage;
	return rtu_bus_watch(write->bus, MBRTU_EVENT_REPLY) ?:
	       rtu_bus_submit(write->bus, request) ?: -EINPROGRESS;
}

static int send_whole(struct rtu_write *write)
{
	const struct point_slave *slave = write->point->slave;
	const struct rtu_address *at = &write->point->address;
	struct mbrtu_request request;

	return rtu_request_write(&request, slave->unit, at->table, at->address, at->count,
				 write->data, slave->multiple ? RTU_WRITE_MULTIPLE : 0) ?:
	       submit(write, WRITING, &request);
}

static int send_masked(struct rtu_write *write)
{
	unsigned int address = write->point->address.address;
	const uint8_t pdu[] = {
		MASK_WRITE, address >> 8, address, ~write->mask[0], ~write->mask[1],
		write->data[0], write->data[1],
	};
	struct mbrtu_request request;

	return rtu_request_init(&request, write->point->slave->unit, pdu, sizeof(pdu)) ?:
	       submit(write, MASKING, &request);
}

static void wait_in(struct rtu_write *write, enum stage stage)
{
	if (write->stage != stage || !write->deadline_ns)
		write->deadline_ns = rtu_now_ns() + PATIENCE_MS * 1000000ULL;
	write->stage = stage;
}

static int lock_and_read(struct rtu_write *write)
{
	const struct rtu_point *point = write->point;
	struct mbrtu_request request;

	wait_in(write, LOCKING);
	if (!flock(rtu_bus_fd(write->bus), LOCK_EX | LOCK_NB))
		return rtu_request_read(&request, point->slave->unit, point->address.table,
					point->address.address, 1) ?: submit(write, READING, &request);
	if (errno != EWOULDBLOCK || rtu_now_ns() > write->deadline_ns)
		return rtu_fail(EBUSY, "%s: another program keeps the bus locked; nothing was written",
				point->name);
	return rtu_bus_watch(write->bus, MBRTU_EVENT_REPLY) ?: -EINPROGRESS;
}

static int check_supplied(struct rtu_write *write)
{
	const struct rtu_point *point = write->point;
	const struct rtu_address *at = &point->address;
	int ret;

	rtu_bus_events(write->bus);
	ret = rtu_bus_supplied(write->bus, point->slave->unit, at->table, at->address, at->count);
	if (!ret || (ret == -EINPROGRESS && rtu_now_ns() < write->deadline_ns))
		return ret;
	return rtu_fail(ret == -EREMOTEIO ? EREMOTEIO : ETIMEDOUT, "%s: %s", point->name,
			rtu_error());
}

static int judge_reply(struct rtu_write *write, const struct mbrtu_request *reply)
{
	int ret = rtu_request_result(reply, write->point->name);

	if (write->stage == READING && !ret) {
		for (int i = 0; i < 2; i++)
			write->data[i] |= reply->pdu[2 + i] & ~write->mask[i];
		return send_whole(write);
	}
	/* Devices that lack a function do not all say so with exception 1. */
	if (write->stage == MASKING && ret == -EREMOTEIO && reply->pdu[1] <= 3)
		return lock_and_read(write);
	if (!ret || ret == -EREMOTEIO)
		return ret;
	if (write->stage == READING || !reply->tries)
		return rtu_fail(EIO, "%s; nothing was written", rtu_error());
	return rtu_fail(ETIMEDOUT, "%s; the outcome is unknown%s", rtu_error(),
			write->stage == MASKING ?
			" (if the device ignores function 22, set mask-write = no)" : "");
}

static int advance(struct rtu_write *write)
{
	struct mbrtu_request reply;
	int ret;

	if (write->stage == SUPPLIED)
		return check_supplied(write);
	if (write->stage == LOCKING)
		return lock_and_read(write);
	ret = rtu_bus_reap(write->bus, &reply);
	if (ret == -EAGAIN)
		return -EINPROGRESS;
	if (ret && write->stage != READING)
		return rtu_fail(ETIMEDOUT, "%s; the outcome is unknown", rtu_error());
	return ret ?: judge_reply(write, &reply);
}

/* A served register whose other bits nobody has set starts with those at 0. */
static const void *supply_mask(const struct rtu_write *write)
{
	struct rtu_value value;

	if (!write->point->slave->served || rtu_point_sample(write->point, write->bus, &value))
		return write->mask;
	return value.quality == RTU_QUALITY_UNKNOWN ? NULL : write->mask;
}

static int begin(struct rtu_write *write)
{
	const struct rtu_point *point = write->point;
	const struct rtu_address *at = &point->address;
	const struct point_slave *slave = point->slave;
	int ret;

	ret = rtu_bus_watch(write->bus, MBRTU_EVENT_STATUS | MBRTU_EVENT_LAYOUT) ?:
	      rtu_bus_supply(write->bus, slave->unit, at->table, at->address, at->count, write->data,
			     supply_mask(write));
	if (ret < 0)
		return ret;
	if (ret) {
		wait_in(write, SUPPLIED);
		return check_supplied(write);
	}
	if (slave->served)
		return rtu_fail(ENOENT, "%s: the bus does not serve it; run rtuctl apply", point->name);
	if (rtu_table_is_bits(at->table) || (write->mask[0] & write->mask[1]) == 0xff)
		return send_whole(write);
	if (!slave->unit || (slave->mask_write && !slave->multiple))
		return send_masked(write);
	return lock_and_read(write);
}

static int settle(struct rtu_write *write, int ret)
{
	if (ret == -EINPROGRESS)
		return rtu_fail(EINPROGRESS, "%s: the write is under way", write->point->name);
	error_save(&write->outcome);
	write->outcome.code = -ret;
	write->stage = ENDED;
	flock(rtu_bus_fd(write->bus), LOCK_UN);
	return ret;
}

struct rtu_write *rtu_write_start(const struct rtu_point *point, const char *text)
{
	struct rtu_write *write;
	struct saved_error error;

	if (!(point->flags & RTU_POINT_WRITE)) {
		rtu_fail(EROFS, point->slave->served ? "%s is for the master to write" :
			 "%s is read-only; if the device allows it, make its access rw in the map",
			 point->name);
		return NULL;
	}
	write = calloc(1, sizeof(*write));
	if (!write) {
		rtu_fail(ENOMEM, "%m");
		return NULL;
	}
	write->point = point;
	if (!rtu_point_encode(point, text, write->data, write->mask))
		write->bus = rtu_bus_open(point->slave->bus, RTU_OPEN_WRITE);
	if (write->bus) {
		int ret = settle(write, begin(write));

		if (!ret || ret == -EINPROGRESS)
			return write;
	}
	error_save(&error);
	rtu_write_free(write);
	error_restore(&error);
	return NULL;
}

int rtu_write_fd(const struct rtu_write *write)
{
	return rtu_bus_fd(write->bus);
}

int rtu_write_timeout_ms(const struct rtu_write *write)
{
	uint64_t now_ns = rtu_now_ns();

	if (write->stage == SUPPLIED)
		return now_ns < write->deadline_ns ? (write->deadline_ns - now_ns) / 1000000 + 1 : 0;
	return write->stage == LOCKING ? LOCK_RETRY_MS : write->stage == ENDED ? 0 : -1;
}

int rtu_write_step(struct rtu_write *write)
{
	if (write->stage != ENDED)
		return settle(write, advance(write));
	return write->outcome.code ? error_restore(&write->outcome) : 0;
}

void rtu_write_free(struct rtu_write *write)
{
	if (write)
		rtu_bus_close(write->bus);
	free(write);
}

int rtu_point_write(const struct rtu_point *point, const char *text)
{
	struct rtu_write *write = rtu_write_start(point, text);
	int ret;

	if (!write)
		return -errno;
	while ((ret = rtu_write_step(write)) == -EINPROGRESS)
		poll(&(struct pollfd){ rtu_write_fd(write), POLLIN, 0 }, 1, rtu_write_timeout_ms(write));
	rtu_write_free(write);
	errno = -ret;
	return ret;
}
