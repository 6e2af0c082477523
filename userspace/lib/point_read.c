// SPDX-License-Identifier: LGPL-2.1-or-later
/* A point's value, from the image or from the device, and what it is worth. */
#include <errno.h>
#include <math.h>
#include <string.h>

#include <rtu/error.h>
#include <rtu/names.h>

#include "parse.h"
#include "point.h"

/* All that bears on one point, at one instant. */
struct view {
	struct mbrtu_map_entry entry;
	struct mbrtu_map_slave slave, everyone;
	uint8_t data[RTU_POINT_BYTES_MAX];
};

const char *rtu_quality_name(enum rtu_quality quality)
{
	static const char *const names[] = { "unknown", "good", "stale", "invalid" };

	return names[quality < ARRAY_SIZE(names) ? quality : 0];
}

const char *rtu_alarm_name(enum rtu_alarm alarm)
{
	static const char *const names[] = { "none", "low", "high", "unknown" };

	return names[alarm <= RTU_ALARM_HIGH ? alarm : RTU_ALARM_HIGH + 1];
}

const char *rtu_value_reason(const struct rtu_value *value)
{
	if (value->quality == RTU_QUALITY_GOOD)
		return "";
	if (value->result == MBRTU_RESULT_IDENTITY)
		return "this is not the expected device; check its unit and the identity key";
	if (value->quality == RTU_QUALITY_INVALID)
		return "the registers hold no number of this type; check the type and order";
	if (value->result == MBRTU_RESULT_EXCEPTION)
		return rtu_exception_text(value->exception);
	if (value->result != MBRTU_RESULT_OK)
		return rtu_result_text(value->result);
	return value->flags & RTU_VALUE_UNLISTED ? "the scan does not read it" : "no value yet";
}

static void clear(struct rtu_value *value)
{
	memset(value, 0, offsetof(struct rtu_value, text) + 1);
	value->number = NAN;
}

static int look(const struct rtu_point *point, struct rtu_bus *bus, enum rtu_image image,
		struct view *view)
{
	const struct rtu_address *at = &point->address;
	unsigned int unit = point->slave->unit;
	uint32_t seq;
	int ret;

	do {
		seq = rtu_bus_begin(bus);
		/* Two entries may have been read at different times, and make no value together. */
		ret = rtu_bus_find(bus, image, unit, at->table, at->address, at->count);
		if (ret >= 0)
			ret = rtu_bus_peek(bus, image, unit, at->table, at->address, at->count,
					   view->data, &view->entry) ?:
			      rtu_bus_slave(bus, unit, &view->slave) ?:
			      rtu_bus_slave(bus, 0, &view->everyone);
	} while (rtu_bus_retry(bus, seq));
	return ret;
}

static void demote(struct rtu_value *value, enum rtu_quality quality, unsigned int result,
		   unsigned int exception)
{
	value->quality = quality;
	value->alarm = RTU_ALARM_NONE;
	value->result = result;
	value->exception = exception;
}

static void judge(const struct rtu_point *point, const struct view *view, struct rtu_value *value)
{
	const struct mbrtu_map_entry *entry = &view->entry;
	const struct mbrtu_map_slave *slave = &view->slave;
	bool offline = !point->slave->served && slave->state == MBRTU_SLAVE_OFFLINE;
	bool supplied = entry->kind != MBRTU_KIND_READ;
	bool good = entry->state == MBRTU_ENTRY_GOOD || entry->state == MBRTU_ENTRY_PENDING;
	enum rtu_quality otherwise = RTU_QUALITY_UNKNOWN;

	/* Zeros that stand in for a failing input were never its value. */
	if (good || (!supplied && entry->time_ns && !(entry->flags & MBRTU_ENTRY_F_ZERO))) {
		rtu_point_decode(point, view->data, value);
		value->time_ns = entry->time_ns;
		value->age_ns = entry->time_ns ? rtu_now_ns() - entry->time_ns : 0;
		otherwise = RTU_QUALITY_STALE;
	}
	if (!good && entry->result != MBRTU_RESULT_OK)
		demote(value, otherwise, entry->result, entry->exception);
	else if (!good || offline)
		demote(value, otherwise, offline ? slave->result : MBRTU_RESULT_OK, slave->exception);
	else if (slave->identity == MBRTU_IDENTITY_WRONG)
		demote(value, RTU_QUALITY_INVALID, MBRTU_RESULT_IDENTITY, 0);
	else if (!point->slave->served &&
		 (slave->write_ns > entry->time_ns || view->everyone.write_ns > entry->time_ns))
		value->flags |= RTU_VALUE_OUTDATED;
}

int rtu_point_sample(const struct rtu_point *point, struct rtu_bus *bus, struct rtu_value *value)
{
	struct view view;
	int ret = -ENODEV;

	clear(value);
	while (bus) {
		ret = rtu_bus_refresh(bus);
		if (ret >= 0)
			ret = look(point, bus, RTU_IMAGE_INPUT, &view);
		if (ret == -ENOENT && point->slave->served)
			ret = look(point, bus, RTU_IMAGE_OUTPUT, &view);
		if (ret != -ESTALE)
			break;
	}
	if (!ret)
		judge(point, &view, value);
	else if (ret == -ENOENT)
		value->flags = RTU_VALUE_UNLISTED;
	else
		value->result = MBRTU_RESULT_NO_PORT;
	return !bus || ret == -ENOENT ? 0 : ret;
}

int rtu_point_read(const struct rtu_point *point, struct rtu_bus *bus, struct rtu_value *value)
{
	const struct rtu_address *at = &point->address;
	struct mbrtu_request request;
	struct mbrtu_map_slave slave;
	int ret;

	clear(value);
	if (!(point->flags & RTU_POINT_READ))
		return rtu_fail(EACCES, "%s can only be written", point->name);
	ret = rtu_request_read(&request, point->slave->unit, at->table, at->address, at->count) ?:
	      rtu_bus_transact(bus, &request);
	if (ret)
		return ret;
	ret = rtu_request_result(&request, point->name);
	if (ret) {
		demote(value, RTU_QUALITY_UNKNOWN, request.result, request.pdu[1]);
		return ret;
	}
	rtu_point_decode(point, request.pdu + 2, value);
	value->time_ns = request.time_ns;
	value->age_ns = rtu_now_ns() - request.time_ns;
	if (rtu_bus_refresh(bus) >= 0 && !rtu_bus_slave(bus, point->slave->unit, &slave) &&
	    slave.identity == MBRTU_IDENTITY_WRONG)
		demote(value, RTU_QUALITY_INVALID, MBRTU_RESULT_IDENTITY, 0);
	return 0;
}
