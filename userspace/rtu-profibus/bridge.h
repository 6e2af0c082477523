/* SPDX-License-Identifier: GPL-2.0 */
/* The main thread: it carries the gateway's orders to the kernel, and the image back. */
#ifndef PROFIBUS_BRIDGE_H
#define PROFIBUS_BRIDGE_H

#include "line.h"
#include "outlet.h"
#include "report.h"

struct bridge {
	struct line line;
	struct outlet outlet;
	struct report report;
	struct event *wake, *timer;

	struct rtu_settings *own;	/* what the PLC's overrides have replaced */
	struct layout layout;		/* the kernel's list, if loaded */
	bool loaded;
	unsigned int serial;		/* of that layout */
	unsigned int levels;		/* RTU_CONTROL_* in force */
	unsigned int actions;		/* and those that have yet to get through */
};

/* Once the line has started. @section is [profibus]. */
void bridge_start(struct bridge *bridge, struct event_base *base, struct rtu_section *section);
void bridge_stop(struct bridge *bridge);

#endif
