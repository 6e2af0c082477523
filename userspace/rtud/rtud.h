/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RTUD_H
#define RTUD_H

#include "daemon.h"

/* A bus of the configuration, as last seen. */
struct watched {
	struct rtu_section *section;
	const char *name;
	bool absent;		/* it is to be set up once something else makes it */
	uint32_t status;	/* MBRTU_STATUS_* */
	struct {
		uint8_t state, identity;
	} slaves[MBRTU_UNITS];

	struct event *retry;	/* pending while it waits for its port */
	unsigned int retry_ms;
	char complaint[512];	/* the last one logged */
};

/* port.c */

/* Log why the port is not there, unless that was the last complaint. */
void port_complain(struct watched *bus, const char *why);
/* Try to attach it from now on, until that works. */
void port_await(struct watched *bus);
/* The callback of @retry. */
void port_retry(evutil_socket_t fd, short what, void *bus);

/* report.c: log what differs from what was last seen, and remember it. */

void report_bus(struct watched *bus, const struct rtu_record *record);
void report_slave(struct watched *bus, const struct rtu_record *record);

#endif /* RTUD_H */
