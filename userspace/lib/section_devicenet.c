// SPDX-License-Identifier: LGPL-2.1-or-later
/* [devicenet], for rtu-devicenet. */
#include <errno.h>
#include <net/if.h>
#include <stdlib.h>
#include <string.h>

#include <rtu/error.h>

#include "fieldbus_keys.h"

/* The first input byte numbers them from 1, and keeps 255 for a missing bus. */
#define COMMANDS_MAX	254

static int check_interface(const char *value)
{
	if (!*value || strlen(value) >= IFNAMSIZ || strpbrk(value, "/: \t"))
		return rtu_fail(EINVAL, "that is no name of a network interface, such as can0");
	return 0;
}

/* A size that is not given is the smallest that will do; its fallback here is the limit. */
static const struct key keys[] = {
	{ "interface", KEY_STRING, KEY_REQUIRED, .check = check_interface },
	{ "mac", KEY_UINT, KEY_REQUIRED, .max = 63 },
	{ "vendor", KEY_UINT, KEY_REQUIRED, .max = UINT16_MAX },
	{ "product", KEY_UINT, .fallback = "1", .max = UINT16_MAX },
	{ "major-revision", KEY_UINT, .fallback = "1", .min = 1, .max = 127 },
	{ "minor-revision", KEY_UINT, .fallback = "1", .min = 1, .max = 255 },
	{ "serial", KEY_UINT, .max = UINT32_MAX },
	{ "input-size", KEY_CHOICE, .fallback = "160", .choices = "8|16|32|64|96|128|160" },
	{ "output-size", KEY_CHOICE, .fallback = "112", .choices = "8|16|32|64|96|112" },
	{ "bus-off", KEY_CHOICE, .fallback = "hold", .choices = "hold|restart" },
	{ "module-green", .type = KEY_PATH },
	{ "module-red", .type = KEY_PATH },
	{ "network-green", .type = KEY_PATH },
	{ "network-red", .type = KEY_PATH },
	{ }
};

static int check_size(struct rtu_section *section, const char *key, const char *what,
		      unsigned int needed)
{
	unsigned int size = atoi(rtu_section_string(section, key));

	if (needed <= size)
		return 0;
	return rtu_section_fail(section, key, "%s needs %u bytes for %s, but the assembly has %u; %s",
				rtu_section_string(section, "bus"), needed, what, size,
				rtu_section_has(section, key) ? "choose a larger one, or scan less" :
								"that is the largest, so scan less");
}

static int check_scan(struct rtu_section *section, const struct rtu_scan *scan)
{
	struct rtu_section *bus = rtu_config_section(rtu_section_config(section), "bus",
						     rtu_section_string(section, "bus"));
	const struct rtu_settings *settings = rtu_section_settings(bus);

	if (rtu_scan_length(scan) > COMMANDS_MAX)
		return rtu_section_fail(section, "bus",
					"its list has %zu entries, but DeviceNet can number only %d; merge some",
					rtu_scan_length(scan), COMMANDS_MAX);
	return check_size(section, "input-size", "the status byte and its inputs",
			  1 + rtu_scan_figure(scan, settings, RTU_FIGURE_INPUT_SIZE)) ?:
	       check_size(section, "output-size", "its outputs",
			  rtu_scan_figure(scan, settings, RTU_FIGURE_OUTPUT_SIZE));
}

const struct section_type section_devicenet = {
	.name = "devicenet", .flags = SECTION_OWNS_OUTPUTS, .keys = keys, .more_keys = fieldbus_keys,
	.check = fieldbus_check, .check_scan = check_scan,
};
