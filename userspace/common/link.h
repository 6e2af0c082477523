/* SPDX-License-Identifier: GPL-2.0 */
/* Keeps a bus open: waits for it, follows its layout, and opens it again after it went away. */
#ifndef COMMON_LINK_H
#define COMMON_LINK_H

#include <event2/event.h>
#include <rtu/rtu.h>

enum link_change {
	LINK_UP,	/* link->bus is newly open */
	LINK_LAYOUT,	/* it has a new layout, already accepted */
	LINK_DOWN,	/* link->bus is NULL again; requests in flight are lost */
};

struct link {
	/* Set these, and the rest to zero, before link_start(). */
	const char *name;
	unsigned int flags;	/* RTU_OPEN_* */
	uint32_t watch;		/* MBRTU_EVENT_*; LAYOUT is implied */
	void (*changed)(struct link *link, enum link_change change);	/* optional */
	void (*events)(struct link *link, uint32_t events);		/* optional */
	void *arg;

	struct rtu_bus *bus;	/* NULL while it is away */

	struct event *ready, *retry;
	int complaint;		/* the errno last logged */
};

/* If the bus is there, changed() is called before this returns. */
void link_start(struct link *link, struct event_base *base);

/* Calls nothing back, and takes a link that was never started. */
void link_stop(struct link *link);

#endif
