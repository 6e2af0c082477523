// SPDX-License-Identifier: LGPL-2.1-or-later
#include <errno.h>
#include <string.h>

#include <rtu/error.h>

#include "fieldbus_keys.h"

#define LABEL_MAX	32
#define SYNTAX		"\"\\;$"	/* of GSD and EDS files */

static int check_label(const char *value)
{
	for (const unsigned char *c = (const unsigned char *)value; *c; c++) {
		if (*c < ' ' || *c > '~' || strchr(SYNTAX, *c))
			return rtu_fail(EINVAL, "a device description takes plain ASCII, without any of %s",
					SYNTAX);
	}
	if (!*value || strlen(value) > LABEL_MAX)
		return rtu_fail(EINVAL, "give it 1 to %d characters, not %zu", LABEL_MAX,
				strlen(value));
	return 0;
}

const struct key fieldbus_keys[] = {
	{ "bus", KEY_BUS, .flags = KEY_REQUIRED },
	{ "vendor-name", KEY_STRING, .fallback = "modbus_rtu", .check = check_label },
	{ "product-name", KEY_STRING, .fallback = "Modbus RTU gateway", .check = check_label },
	{ }
};

int fieldbus_check(struct rtu_section *section)
{
	const char *name = rtu_section_string(section, "bus");
	struct rtu_section *bus = rtu_config_section(rtu_section_config(section), "bus", name);

	if (bus && rtu_section_uint(bus, "role") == MBRTU_ROLE_MONITOR)
		return rtu_section_fail(section, "bus",
					"%s is a monitor, which has no image; make it a master or a slave",
					name);
	return 0;
}
