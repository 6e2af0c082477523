// SPDX-License-Identifier: GPL-2.0
/*
 * Waiting for a port. Looking for its path works for any stable name, with or
 * without udev, and costs nothing once the port is there.
 */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "clock.h"
#include "log.h"
#include "rtud.h"

#define RETRY_MIN_MS	250
/* Each try of a port that is there but refused raises its RTS for a moment. */
#define RETRY_MAX_MS	8000

void port_complain(struct watched *bus, const char *why)
{
	if (strncmp(why, bus->complaint, sizeof(bus->complaint) - 1))
		log_warning("waiting: %s", why);
	snprintf(bus->complaint, sizeof(bus->complaint), "%s", why);
}

static void retry_in(struct watched *bus, unsigned int ms)
{
	struct timeval delay = clock_timeval(ms * NS_PER_MS);

	bus->retry_ms = ms;
	evtimer_add(bus->retry, &delay);
}

void port_await(struct watched *bus)
{
	if (rtu_section_has(bus->section, "port") && !evtimer_pending(bus->retry, NULL))
		retry_in(bus, RETRY_MIN_MS);
}

void port_retry(evutil_socket_t fd, short what, void *arg)
{
	struct rtu_session *session = rtu_session_open();
	struct watched *bus = arg;
	int ret = session ? rtu_session_set(session, bus->name, rtu_section_settings(bus->section)) :
			    -errno;

	(void)fd;
	(void)what;
	if (ret) {
		port_complain(bus, rtu_error());
		retry_in(bus, ret == -ENOENT ? RETRY_MIN_MS : MIN(2 * bus->retry_ms, RETRY_MAX_MS));
	}
	rtu_session_close(session);
}
