// SPDX-License-Identifier: LGPL-2.1-or-later
/* [bus NAME]. Its keys are in settings.c. */
#include <string.h>
#include <sys/stat.h>

#include <rtu/address.h>
#include <rtu/error.h>

#include "config.h"
#include "port.h"
#include "scan.h"
#include "settings.h"

#define LOAD_TIGHT	0.9

static int check_port(const struct rtu_section *bus)
{
	const struct rtu_section *other = rtu_config_section(bus->config, "bus", NULL);
	const char *port = rtu_section_string(bus, "port");
	struct stat node;
	bool present = port && !stat(port, &node) && S_ISCHR(node.st_mode);

	for (unsigned int count = 1; other != bus; other = other->next) {
		if (++count > MBRTU_BUSES_MAX)
			return rtu_section_fail(bus, NULL, "there can be at most %d buses",
						MBRTU_BUSES_MAX);
		if (port && (!strcmp(port, other->settings->port) ||
			     (present && port_is(other->settings, node.st_rdev))))
			return rtu_section_fail(bus, "port",
						"%s is also the port of [bus %s] on line %u; a port has one bus",
						port, other->name, other->line);
	}
	return 0;
}

static int check(struct rtu_section *bus)
{
	const char *number = bus->name + strlen("rtu"), *key;

	if (!rtu_section_has(bus, "port"))
		return check_port(bus);
	if (!strncmp(bus->name, "rtu", 3) && *number && !number[strspn(number, "0123456789")])
		return rtu_section_fail(bus, NULL,
					"names like %s are for the buses that the kernel makes; choose another, or leave out port",
					bus->name);
	if (settings_check(bus->settings, &key))
		return rtu_section_fail(bus, key, "%s", rtu_error());
	return check_port(bus);
}

static void warn_of_periods(const struct rtu_section *bus, const struct rtu_scan *scan)
{
	double load = rtu_scan_figure(scan, bus->settings, RTU_FIGURE_LOAD);
	double longest_us = scan_longest_us(scan, bus->settings);
	const struct scan_entry *fastest = NULL;

	for (size_t i = 0; i < scan->count; i++) {
		const struct scan_entry *entry = &scan->entries[i];

		if (scan_is_cyclic(&entry->map) && entry->map.period_ms &&
		    (!fastest || entry->map.period_ms < fastest->map.period_ms))
			fastest = entry;
	}
	if (load > 1)
		section_warn(bus, NULL,
			     "the periods of %s cannot be met: they need %.0f%% of the line; lengthen them, or raise the rate",
			     bus->name, 100 * load);
	else if (fastest && fastest->map.period_ms * 1000.0 < longest_us)
		config_warn(bus->config, fastest->line,
			    "a period of %u ms cannot be met while the longest request of %s takes %.1f ms; lengthen it, or shorten that request",
			    fastest->map.period_ms, bus->name, longest_us / 1000);
	else if (load > LOAD_TIGHT)
		section_warn(bus, NULL,
			     "the periods of %s need %.0f%% of the line, which leaves little for slow replies and retries",
			     bus->name, 100 * load);
}

static void warn_of_watchdog(const struct rtu_section *bus, const struct rtu_scan *scan)
{
	bool wanted = rtu_section_uint(bus, "watchdog-action") == MBRTU_WATCHDOG_SAFE;
	const struct scan_entry *safe = NULL;

	if (config_owner(bus->config, bus->name, SECTION_OWNS_OUTPUTS))
		return;
	for (size_t i = 0; i < scan->count && !safe; i++)
		safe = scan->entries[i].safe ? &scan->entries[i] : NULL;
	if (safe && !wanted)
		config_warn(bus->config, safe->line,
			    "safe values are never written unless [bus %s] has watchdog-action = safe",
			    bus->name);
	if (wanted && !safe)
		section_warn(bus, "watchdog-action",
			     "no write has a safe value, so the watchdog will only stop writing");
	if (rtu_section_has(bus, "watchdog-action") && !rtu_section_uint(bus, "watchdog"))
		section_warn(bus, "watchdog-action",
			     "the watchdog is off; give it a time, as in watchdog = 1s");
}

static int check_scan(struct rtu_section *bus, const struct rtu_scan *scan)
{
	warn_of_periods(bus, scan);
	warn_of_watchdog(bus, scan);
	if (!rtu_section_uint(bus, "timeout") && rtu_section_uint(bus, "role") == MBRTU_ROLE_MASTER)
		section_warn(bus, "timeout",
			     "with no timeout, one silent slave holds up all of %s until rtuctl skip",
			     bus->name);
	return 0;
}

const struct section_type section_bus = {
	.name = "bus", .flags = SECTION_NAMED, .check = check, .check_scan = check_scan,
};
