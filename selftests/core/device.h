/* SPDX-License-Identifier: GPL-2.0 */
/* What a slave holds and how it answers functions 1-6, 15 and 16. No I/O, no time. */
#ifndef SELFTESTS_CORE_DEVICE_H
#define SELFTESTS_CORE_DEVICE_H

#include <stdbool.h>

#include "bytes.h"

struct device {
	bool dead;
	uint8_t exception;		/* its answer to everything */
	unsigned int hole, hole_len;	/* addresses that get exception 2 */
};

extern struct device devices[256];

/* Until it is set, a value is one that tells its unit, table and address from their neighbours. */
unsigned int device_get(unsigned int unit, unsigned int table, unsigned int address);
void device_set(unsigned int unit, unsigned int table, unsigned int address, unsigned int value);

/* Carries out a unit and PDU, and gives the same of the reply, which may be empty. */
struct bytes device_answer(const uint8_t *request, unsigned int len);

/* A well-formed request of up to @longest items from @address, drawn with pick() */
struct bytes device_request(unsigned int unit, unsigned int address, unsigned int longest);

#endif
