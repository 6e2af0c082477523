// SPDX-License-Identifier: LGPL-2.1-or-later
/* [panel], for rtu-panel. */
#include <errno.h>
#include <string.h>

#include <rtu/error.h>

#include "net_keys.h"
#include "section.h"

#define HASH_MIN	40

/* The message leaves the value out: it may be the password itself. */
static int check_hash(const char *value)
{
	if (value[0] != '$' || strlen(value) < HASH_MIN ||
	    !net_made_of(value, NET_NAME_CHARS "$./=,"))
		return rtu_fail(EINVAL, "this is not a hash; make one with 'rtu-panel --hash'");
	return 0;
}

static const struct key keys[] = {
	{ "listen", KEY_STRING, .fallback = "127.0.0.1:8080", .check = net_check_endpoints },
	{ "allow", KEY_STRING, .check = net_check_networks },
	{ "hosts", KEY_STRING, .check = net_check_endpoints },
	{ "title", KEY_STRING, .fallback = "Modbus panel" },
	{ "trend", KEY_TIME, .fallback = "2min", .min = 6 * US_PER_S, .max = 86400 * US_PER_S },
	{ "password-hash", KEY_STRING, .check = check_hash },
	{ "lock-after", KEY_TIME, .fallback = "10min", .min = US_PER_S, .max = 86400 * US_PER_S },
	{ }
};

const struct section_type section_panel = { .name = "panel", .keys = keys };
