// SPDX-License-Identifier: LGPL-2.1-or-later
/* [tcp], for rtu-tcp. */
#include "net_keys.h"
#include "section.h"

static const struct key keys[] = {
	{ "listen", KEY_STRING, .fallback = "127.0.0.1:1502", .check = net_check_endpoints },
	{ "bus", .type = KEY_BUS },
	{ "map", KEY_STRING, .check = net_check_routes },
	{ "protocol", KEY_CHOICE, .fallback = "tcp", .choices = "tcp|rtu" },
	{ "max-age", KEY_TIME, .fallback = "500ms", .max = 86400 * US_PER_S },
	{ "allow", KEY_STRING, .check = net_check_networks },
	{ "read-only", KEY_BOOL, .fallback = "no" },
	{ "max-clients", KEY_UINT, .fallback = "256", .min = 1, .max = 4096 },
	{ "queue", KEY_UINT, .fallback = "32", .min = 1, .max = 256 },
	{ "queue-timeout", KEY_TIME, .fallback = "10s", .min = 1000, .max = 600 * US_PER_S },
	{ "idle-timeout", KEY_TIME, .fallback = "10min", .max = 7 * 86400 * US_PER_S },
	{ }
};

static int check(struct rtu_section *section)
{
	if (!rtu_section_has(section, "bus") && !rtu_section_has(section, "map"))
		return rtu_section_fail(section, NULL, "[tcp] serves nothing; give it a bus or a map");
	return 0;
}

const struct section_type section_tcp = { .name = "tcp", .keys = keys, .check = check };
