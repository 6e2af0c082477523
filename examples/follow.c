// SPDX-License-Identifier: GPL-2.0
/*
 * Print a register whenever the scan finds it changed.
 *
 *	cc follow.c -o follow $(pkg-config --cflags --libs librtu)
 *	./follow line1 10 input:0
 */
#include <err.h>
#include <errno.h>
#include <stdio.h>

#include <rtu/rtu.h>

int main(int argc, char **argv)
{
	struct rtu_address address;
	struct rtu_bus *bus;
	long shown = -2;
	uint64_t unit;

	if (argc != 4)
		errx(2, "usage: follow BUS UNIT ADDRESS");
	if (rtu_parse_uint(argv[2], 1, 255, &unit) || rtu_address_parse(argv[3], 0, &address))
		errx(2, "%s", rtu_error());
	bus = rtu_bus_open(argv[1], 0);
	if (!bus)
		errx(1, "%s", rtu_error());

	do {
		struct mbrtu_map_entry entry;
		uint8_t data[2];
		long value = -1;

		/* Neither makes a system call, unless there is a new scan list. */
		if (rtu_bus_refresh(bus) < 0 ||
		    rtu_bus_peek(bus, RTU_IMAGE_INPUT, unit, address.table, address.address, 1, data,
				 &entry)) {
			if (errno == ESTALE)
				continue;
			break;
		}
		if (entry.state == MBRTU_ENTRY_GOOD)
			value = rtu_table_is_bits(address.table) ? data[0] : data[0] << 8 | data[1];
		if (value != shown)
			printf(value < 0 ? "unknown\n" : "%ld\n", value);
		shown = value;
	} while (!fflush(stdout) && rtu_bus_wait(bus, -1) >= 0);
	errx(1, "%s", rtu_error());
}
