/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A bus whose outputs come from a fieldbus controller. The outlet claims them,
 * keeps the kernel's watchdog armed, and feeds it for as long as the controller
 * is known to be there. If the program dies or hangs, the kernel does the rest.
 */
#ifndef COMMON_OUTLET_H
#define COMMON_OUTLET_H

#include "link.h"

#define OUTLET_SIZE_MAX	256

struct outlet {
	/* Set these, and the rest to zero, before outlet_start(). */
	const char *name;
	void (*changed)(struct outlet *outlet);	/* ready has, or the layout */
	void (*events)(struct outlet *outlet);	/* an input or a status has changed */
	void *arg;

	bool ready;			/* open, claimed and guarded; these three are then valid: */
	struct link link;
	struct rtu_session *session;
	struct rtu_settings *settings;	/* of the bus, as they are */

	struct rtu_settings *wanted;
	struct rtu_events *notices;
	struct event *notice, *timer;
	bool claimed;
	int complaint;			/* the errno last logged */
	uint64_t until_ns, tripped_ns;
	uint8_t supplied[OUTLET_SIZE_MAX];
	size_t supplied_len;		/* 0 when the kernel holds none of it */
};

void outlet_start(struct outlet *outlet, struct event_base *base);
/* Trips the watchdog. Takes an outlet that was never started. */
void outlet_stop(struct outlet *outlet);

/* Keep the bus at these settings, even if its file is applied again. Takes them over. */
void outlet_insist(struct outlet *outlet, struct rtu_settings *wanted);

/*
 * The controller was heard. Feed the watchdog now, and go on until @until_ns:
 * the end of the fieldbus's own timeout, or 0 if the controller has set none.
 */
void outlet_keep(struct outlet *outlet, uint64_t until_ns);

/*
 * After outlet_keep(): the controller's image. Only entries that have changed
 * go to the kernel, which takes any supply as a new request to write.
 */
void outlet_supply(struct outlet *outlet, const uint8_t *data, size_t len);

/* Go to the safe state. Does nothing if no output was supplied. */
void outlet_trip(struct outlet *outlet);

/* Whether safe values still wait for the line, so that a new list would lose them. */
bool outlet_draining(struct outlet *outlet);

/* Apply RTU_CONTROL_*; a failure is logged. */
bool outlet_control(struct outlet *outlet, unsigned int controls);

/* Whether an entry's last transaction went wrong. */
bool outlet_entry_fails(const struct mbrtu_map_entry *entry);

#endif
