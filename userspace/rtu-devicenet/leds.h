/* SPDX-License-Identifier: GPL-2.0 */
/* The module and network status lights, on LEDs of the board. */
#ifndef DEVICENET_LEDS_H
#define DEVICENET_LEDS_H

#include <event2/event.h>
#include <rtu/config.h>

#include "slave.h"

#define LEDS	4

struct leds {
	const struct dn_slave *dn;
	struct led {
		int fd;		/* of its brightness, or -1 */
		int shown;	/* -1 at first */
	} led[LEDS];
	struct event *timer;
	bool phase;
};

/* Fails as librtu does. */
int leds_start(struct leds *leds, struct event_base *base, struct rtu_section *section,
	       const struct dn_slave *dn);
/* Turns them off. Takes leds that were never started. */
void leds_stop(struct leds *leds);

void leds_update(struct leds *leds);

#endif
