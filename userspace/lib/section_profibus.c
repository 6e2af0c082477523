// SPDX-License-Identifier: LGPL-2.1-or-later
/* [profibus], for rtu-profibus. */
#include <errno.h>
#include <string.h>

#include <rtu/address.h>
#include <rtu/error.h>

#include "fieldbus_keys.h"

/* The fastest rate for which rtu-profibus has a measured delay of its own. */
#define MEASURED_BAUD	45450

static int check_baud(const char *value)
{
	uint64_t baud = 0;

	rtu_parse_uint(value, 0, UINT32_MAX, &baud);
	if (baud == 9600 || baud == 19200 || baud == 45450 || baud == 93750 || baud == 187500 ||
	    baud == 500000)
		return 0;
	return rtu_fail(EINVAL,
			"use 9600, 19200, 45450, 93750, 187500 or 500000; faster rates need a PROFIBUS controller chip");
}

static const struct key keys[] = {
	{ "port", KEY_PATH, .flags = KEY_REQUIRED },
	{ "address", KEY_UINT, KEY_REQUIRED, .max = 125 },
	{ "ident", KEY_UINT, KEY_REQUIRED, .max = UINT16_MAX },
	{ "baud", KEY_UINT, .fallback = "19200", .check = check_baud },
	{ "direction", KEY_CHOICE, .fallback = "none", .choices = "none|rs485" },
	{ "max-tsdr", KEY_UINT, .min = 60, .max = 16000 },
	{ "priority", KEY_UINT, .fallback = "40", .max = 99 },
	{ }
};

static int check(struct rtu_section *section)
{
	struct rtu_section *bus = rtu_config_section(rtu_section_config(section), "bus", NULL);

	for (; bus; bus = rtu_section_next(bus)) {
		if (!strcmp(rtu_section_string(bus, "port") ?: "", rtu_section_string(section, "port")))
			return rtu_section_fail(section, "port",
						"that is the port of [bus %s]; PROFIBUS needs one of its own",
						rtu_section_name(bus));
	}
	if (rtu_section_uint(section, "baud") > MEASURED_BAUD && !rtu_section_has(section, "max-tsdr"))
		return rtu_section_fail(section, "baud",
					"above %d baud, replies can be too late under load; measure your board's delay and give it as max-tsdr",
					MEASURED_BAUD);
	return fieldbus_check(section);
}

const struct section_type section_profibus = {
	.name = "profibus", .flags = SECTION_OWNS_LIST | SECTION_OWNS_OUTPUTS,
	.keys = keys, .more_keys = fieldbus_keys, .check = check,
};
