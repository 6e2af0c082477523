/* SPDX-License-Identifier: GPL-2.0 */
/* The DP slave's application: it judges the PLC's modules and notes what to do. No I/O. */
#ifndef PROFIBUS_GATEWAY_H
#define PROFIBUS_GATEWAY_H

#include "dp.h"
#include "layout.h"

#define DIAGNOSIS_MAX	(3 + 1 + (SLOTS_MAX + 7) / 8)

/* What is to be done to the bus, in this order. */
struct orders {
	bool safe;
	bool outputs;			/* there are new ones in dp.outputs */
	unsigned int actions;		/* RTU_CONTROL_* from edges of the control byte */
};

struct health {
	enum fault fault;
	uint64_t slots;			/* bit N: the command in slot N fails */
};

struct gateway {
	struct dp_slave dp;
	struct layout layout;		/* valid from DP_WAIT_READY on */
	unsigned int serial;		/* counts layouts */
	struct verdict verdict;		/* on the last parameters or configuration */
	struct health health;
	struct orders orders;		/* gather until they are taken */
	uint8_t control;		/* the last control byte */
};

void gateway_init(struct gateway *gateway, uint8_t address, uint16_t ident);

/* The layout is loaded, or cannot be. */
void gateway_conclude(struct gateway *gateway, struct verdict verdict);

void gateway_set_health(struct gateway *gateway, struct health health);

#endif
