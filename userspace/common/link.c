// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "daemon.h"
#include "link.h"
#include "log.h"

static const struct timeval retry_time = { .tv_usec = 500000 };

static void tell(struct link *link, enum link_change change)
{
	if (link->changed)
		link->changed(link, change);
}

static void let_go(struct link *link)
{
	daemon_free_event(link->ready);
	rtu_bus_close(link->bus);
	link->ready = NULL;
	link->bus = NULL;
}

static void wait_for_bus(struct link *link)
{
	if (errno != link->complaint)
		log_warning("%s (waiting for it)", rtu_error());
	link->complaint = errno;
	let_go(link);
	evtimer_add(link->retry, &retry_time);
}

static void on_ready(evutil_socket_t fd, short what, void *arg)
{
	struct link *link = arg;
	int events = rtu_bus_events(link->bus);
	int changed = events < 0 ? events : rtu_bus_refresh(link->bus);

	(void)fd;
	(void)what;
	if (changed < 0) {
		wait_for_bus(link);
		tell(link, LINK_DOWN);
		return;
	}
	if (changed)
		tell(link, LINK_LAYOUT);
	if (link->events && link->bus && (events & link->watch))
		link->events(link, events & link->watch);
}

static void on_retry(evutil_socket_t fd, short what, void *arg)
{
	struct link *link = arg;

	(void)fd;
	(void)what;
	link->bus = rtu_bus_open(link->name, link->flags);
	if (!link->bus || rtu_bus_watch(link->bus, link->watch | MBRTU_EVENT_LAYOUT) < 0) {
		wait_for_bus(link);
		return;
	}

	link->ready = daemon_need(event_new(event_get_base(link->retry), rtu_bus_fd(link->bus),
					    EV_READ | EV_PERSIST, on_ready, link));
	event_add(link->ready, NULL);
	if (link->complaint)
		log_info("%s: the bus is there", link->name);
	link->complaint = 0;
	tell(link, LINK_UP);
}

void link_start(struct link *link, struct event_base *base)
{
	link->retry = daemon_need(evtimer_new(base, on_retry, link));
	on_retry(-1, EV_TIMEOUT, link);
}

void link_stop(struct link *link)
{
	let_go(link);
	daemon_free_event(link->retry);
	link->retry = NULL;
}
