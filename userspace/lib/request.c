// SPDX-License-Identifier: LGPL-2.1-or-later
/* Building one-off requests, and putting their results into words. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include <rtu/address.h>
#include <rtu/error.h>
#include <rtu/names.h>
#include <rtu/request.h>

#include "parse.h"

static const struct {
	uint8_t read, write_one, write_many;
} functions[] = {
	[MBRTU_TABLE_COIL] = { 1, 5, 15 },
	[MBRTU_TABLE_DISCRETE] = { .read = 2 },
	[MBRTU_TABLE_INPUT] = { .read = 4 },
	[MBRTU_TABLE_HOLDING] = { 3, 6, 16 },
};

static const char *const exception_advice[] = {
	[1] = "; see which functions its manual lists",
	[2] = "; check the table, address and count: addresses count from 0 here",
	[3] = "; check the value and the count",
	[6] = "; try again later",
};

int rtu_request_init(struct mbrtu_request *request, unsigned int unit, const void *pdu, size_t len)
{
	if (unit >= MBRTU_UNITS)
		return rtu_fail(ERANGE, "there is no unit %u; use 1 to 255, or 0 to broadcast", unit);
	if (!len || len > MBRTU_PDU_MAX)
		return rtu_fail(ERANGE, "a request has 1 to %d bytes, not %zu", MBRTU_PDU_MAX, len);
	*request = (struct mbrtu_request){ .unit = unit, .len = len };
	memcpy(request->pdu, pdu, len);
	return 0;
}

static int check_range(unsigned int table, unsigned int address, unsigned int count,
		       unsigned int most_registers, unsigned int most_bits)
{
	bool bits = rtu_table_is_bits(table);
	unsigned int most = bits ? most_bits : most_registers;

	if (table >= ARRAY_SIZE(functions))
		return rtu_fail(EINVAL, "there is no table %u", table);
	if (!count || count > most)
		return rtu_fail(ERANGE, "one request carries 1 to %u %s, not %u", most,
				bits ? "bits" : "registers", count);
	if (address > 65536 - count)
		return rtu_fail(ERANGE, "%s:%u with a count of %u runs past the last address, 65535",
				rtu_table_name(table), address, count);
	return 0;
}

int rtu_request_read(struct mbrtu_request *request, unsigned int unit, unsigned int table,
		     unsigned int address, unsigned int count)
{
	uint8_t pdu[] = { 0, address >> 8, address, count >> 8, count };
	int ret = check_range(table, address, count, RTU_READ_REGISTERS_MAX, RTU_READ_BITS_MAX);

	if (ret)
		return ret;
	pdu[0] = functions[table].read;
	return rtu_request_init(request, unit, pdu, sizeof(pdu));
}

int rtu_request_write(struct mbrtu_request *request, unsigned int unit, unsigned int table,
		      unsigned int address, unsigned int count, const void *data,
		      unsigned int flags)
{
	uint8_t pdu[MBRTU_PDU_MAX] = { 0, address >> 8, address, count >> 8, count };
	int ret = check_range(table, address, count, RTU_WRITE_REGISTERS_MAX, RTU_WRITE_BITS_MAX);
	size_t size = rtu_table_bytes(table, count);
	bool bits = rtu_table_is_bits(table);
	const uint8_t *bytes = data;

	if (ret)
		return ret;
	if (!functions[table].write_one)
		return rtu_fail(EINVAL, "%s:%u is read-only; only coil: and holding: can be written",
				rtu_table_name(table), address);
	if (count == 1 && !(flags & RTU_WRITE_MULTIPLE)) {
		pdu[0] = functions[table].write_one;
		pdu[3] = bits ? 0xff * (bytes[0] & 1) : bytes[0];
		pdu[4] = bits ? 0 : bytes[1];
		return rtu_request_init(request, unit, pdu, 5);
	}
	pdu[0] = functions[table].write_many;
	pdu[5] = size;
	memcpy(pdu + 6, data, size);
	if (bits && count % 8)
		pdu[5 + size] &= (1 << count % 8) - 1;
	return rtu_request_init(request, unit, pdu, 6 + size);
}

int rtu_request_result(const struct mbrtu_request *request, const char *where)
{
	unsigned int code = request->pdu[1];
	char time[32] = "", tries[32] = "";

	if (request->result == MBRTU_RESULT_OK)
		return 0;
	if (request->result == MBRTU_RESULT_EXCEPTION)
		return rtu_fail(EREMOTEIO, "%s: unit %u answered with exception %u (%s)%s", where,
				request->unit, code, rtu_exception_text(code),
				code < ARRAY_SIZE(exception_advice) && exception_advice[code] ?
				exception_advice[code] : "");
	if (request->tries)
		snprintf(tries, sizeof(tries), " (%u %s)", request->tries,
			 request->tries == 1 ? "try" : "tries");
	if (request->result != MBRTU_RESULT_TIMEOUT)
		return rtu_fail(EIO, "%s: unit %u%s: %s", where, request->unit, tries,
				rtu_result_text(request->result));
	if (request->timeout_us)
		snprintf(time, sizeof(time), " in %g ms", request->timeout_us / 1000.0);
	return rtu_fail(ETIMEDOUT, "%s: unit %u did not answer%s%s; check its address, rate and parity",
			where, request->unit, time, tries);
}
