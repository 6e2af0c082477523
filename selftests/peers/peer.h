/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PEER_H
#define PEER_H

#include <stdbool.h>
#include <stdint.h>

#define ADDRESSES 65536

/* A file that the slave and the commands map. pymodbus_slave.py knows this layout too. */
struct unit {
	uint32_t stopped, requests, writes;
	uint32_t size;			/* of each table */
	uint8_t bits[2][ADDRESSES];	/* coils, discrete inputs */
	uint16_t registers[2][ADDRESSES]; /* input, holding */
};

struct line {
	int fd;
	unsigned int char_us;
	unsigned int delay_us;		/* from a request to its reply */
	bool changing;
	struct unit *units[256];	/* NULL where it is not ours */
};

void serve_libmodbus(const struct line *line) __attribute__((noreturn));

#endif
