// SPDX-License-Identifier: GPL-2.0
/* What a command cannot do without. Each of these succeeds, or ends the program. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "rtuctl.h"

void *need_memory(void *pointer)
{
	if (!pointer)
		exit(fail("out of memory"));
	return pointer;
}

uint64_t need_uint(const char *what, const char *text, uint64_t min, uint64_t max)
{
	uint64_t value;

	if (rtu_parse_uint(text, min, max, &value))
		exit(fail_usage("%s: %s", what, rtu_error()));
	return value;
}

uint64_t need_time_us(const char *what, const char *text)
{
	uint64_t us;

	if (rtu_parse_time(text, &us))
		exit(fail_usage("%s: %s", what, rtu_error()));
	return us;
}

struct rtu_address need_address(const char *text, unsigned int options)
{
	struct rtu_address address;

	if (rtu_address_parse(text, options, &address))
		exit(fail_usage("%s", rtu_error()));
	return address;
}

unsigned int need_unit(const char *text)
{
	return need_uint("unit", text, 0, MBRTU_UNITS - 1);
}

unsigned int need_count(const struct rtu_address *address, const char *text)
{
	unsigned int count = text ? need_uint("count", text, 1, 65536) : address->count;
	char name[RTU_ADDRESS_SIZE];

	if (count != address->count && (address->flags & (RTU_ADDRESS_RANGE | RTU_ADDRESS_BIT)))
		exit(fail_usage("the address gives the count already; leave it out"));
	if (address->address + count > 65536)
		exit(fail_usage("%s with a count of %u runs past the last address, 65535",
				rtu_address_format(address, name), count));
	return count;
}

unsigned int need_items(const struct call *call, int first, unsigned int table, void *data,
			unsigned int most)
{
	unsigned int count = call->argc - first;

	if (count > most)
		exit(fail_usage("one request carries at most %u values, not %u; write them in parts",
				most, count));
	memset(data, 0, rtu_table_bytes(table, count));
	for (unsigned int i = 0; i < count; i++) {
		if (rtu_parse_item(call->argv[first + i], table, data, i))
			exit(fail_usage("%s", rtu_error()));
	}
	return count;
}

size_t need_bytes(const struct call *call, int first, uint8_t *data, size_t most)
{
	size_t size = 0;

	for (int i = first; i < call->argc; i++) {
		for (const char *c = call->argv[i]; *(c += strspn(c, " ,:")); c += 2) {
			c += strncasecmp(c, "0x", 2) ? 0 : 2;
			if (!isxdigit((unsigned char)c[0]) || !isxdigit((unsigned char)c[1]))
				exit(fail_usage("'%s' is not hex; give two digits a byte, as in 03 006B",
						call->argv[i]));
			if (size == most)
				exit(fail_usage("at most %zu bytes fit here", most));
			data[size++] = strtoul((char[]){ c[0], c[1], '\0' }, NULL, 16);
		}
	}
	if (!size)
		exit(fail_usage("give at least one byte"));
	return size;
}

struct rtu_session *need_session(void)
{
	struct rtu_session *session = rtu_session_open();

	if (!session)
		exit(fail_rtu());
	return session;
}

struct rtu_bus *need_bus(const char *name, unsigned int flags)
{
	struct rtu_bus *bus = rtu_bus_open(name, flags);

	if (!bus)
		exit(fail_rtu());
	return bus;
}
