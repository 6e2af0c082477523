// SPDX-License-Identifier: GPL-2.0
/*
 * usage: holder BUS
 *
 * Holds a bus open for good, and prints a line whenever its first entry changes:
 * the bytes in hex, or "offline".
 */
#include <err.h>
#include <stdio.h>
#include <string.h>

#include <rtu/rtu.h>

#define BYTES 6

static void describe(struct rtu_bus *bus, char text[2 * BYTES + 1])
{
	struct mbrtu_map_entry entry;
	struct mbrtu_map_slave slave;
	unsigned char data[BYTES] = {};

	if (rtu_bus_entry(bus, 0, &entry, data, sizeof(data)) < 0 ||
	    rtu_bus_slave(bus, entry.unit, &slave) < 0)
		errx(1, "%s", rtu_error());
	strcpy(text, slave.state == MBRTU_SLAVE_OFFLINE ? "offline" : "stale");
	for (size_t i = 0; i < BYTES && entry.state == MBRTU_ENTRY_GOOD; i++)
		sprintf(text + 2 * i, "%02x", data[i]);
}

int main(int argc, char **argv)
{
	char now[2 * BYTES + 1], before[sizeof(now)] = "";
	struct rtu_bus *bus;

	if (argc != 2)
		errx(2, "usage: holder BUS");
	bus = rtu_bus_open(argv[1], 0);
	if (!bus || rtu_bus_watch(bus, MBRTU_EVENT_INPUT | MBRTU_EVENT_STATUS))
		errx(1, "%s", rtu_error());
	setlinebuf(stdout);
	do {
		describe(bus, now);
		if (strcmp(now, before))
			puts(strcpy(before, now));
	} while (rtu_bus_wait(bus, -1) >= 0);
	errx(1, "%s", rtu_error());
}
