// SPDX-License-Identifier: GPL-2.0
/* Our side of the benchmark, through librtu. */
#include <endian.h>
#include <err.h>
#include <stdio.h>

#include <rtu/rtu.h>

#include "rig.h"

static void must(bool worked)
{
	if (!worked)
		errx(1, "%s", rtu_error());
}

static struct rtu_session *session(void)
{
	static struct rtu_session *one;

	one = one ?: rtu_session_open();
	must(one);
	return one;
}

const char *kernel_bus_name(unsigned int bus)
{
	static char name[MBRTU_NAME_SIZE];

	snprintf(name, sizeof(name), "bench%u", bus);
	return name;
}

void kernel_add(const struct rig *rig, unsigned int bus, const char *port)
{
	struct rtu_settings *settings = rtu_settings_new();
	char baud[16];

	snprintf(baud, sizeof(baud), "%u", rig->baud);
	must(settings && !rtu_settings_set(settings, "port", port) &&
	     !rtu_settings_set(settings, "baud", baud) &&
	     !rtu_settings_set(settings, "role", rig->role == SLAVE ? "slave" : "master") &&
	     !rtu_settings_set(settings, "exact-t35", rig->exact_t35 ? "yes" : "no") &&
	     !rtu_session_add(session(), kernel_bus_name(bus), settings));
	rtu_settings_free(settings);
}

void kernel_load(const struct rig *rig, unsigned int bus)
{
	struct rtu_scan *scan = rtu_scan_new();

	must(scan);
	for (unsigned int i = 0; i < rig->entries; i++)
		must(rtu_scan_add(scan, 1 + i % UNITS, MBRTU_TABLE_HOLDING, i / UNITS * REGISTERS,
				  REGISTERS, MBRTU_KIND_READ) >= 0);
	must(!rtu_session_load(session(), kernel_bus_name(bus), scan, NULL, 0));
	rtu_scan_free(scan);
}

/* A master's speed counts only if the values arrived. */
void kernel_verify(const struct rig *rig, unsigned int number)
{
	struct rtu_bus *bus = rtu_bus_open(kernel_bus_name(number), 0);
	struct mbrtu_map_entry entry;
	uint16_t values[REGISTERS];

	must(bus);
	for (unsigned int i = 0; i < UNITS && rig->role == MASTER; i++) {
		must(rtu_bus_entry(bus, i, &entry, values, sizeof(values)) >= 0);
		if (entry.state != MBRTU_ENTRY_GOOD ||
		    be16toh(values[1]) != vline_default(entry.unit, VLINE_HOLDING, 1))
			errx(1, "%s: unit %u has no good value", rtu_bus_name(bus), entry.unit);
	}
	rtu_bus_close(bus);
}

void kernel_del(unsigned int bus)
{
	must(!rtu_session_del(session(), kernel_bus_name(bus)));
}
