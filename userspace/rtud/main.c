// SPDX-License-Identifier: GPL-2.0
/* rtud applies the configuration and looks after its buses. They do not need it to run. */
#include <errno.h>
#include <string.h>

#include "log.h"
#include "rtud.h"

#define STATUS_USUAL	(MBRTU_STATUS_PORT | MBRTU_STATUS_RUNNING | MBRTU_STATUS_READS | \
			 MBRTU_STATUS_WRITES)

struct rtud {
	struct rtu_config *config;
	struct rtu_session *session;
	struct rtu_events *events;
	struct event *readable;
	size_t count;
	struct watched buses[MBRTU_BUSES_MAX];
};

static struct watched *find(struct rtud *rtud, const char *name)
{
	for (size_t i = 0; i < rtud->count; i++) {
		if (!strcmp(rtud->buses[i].name, name))
			return &rtud->buses[i];
	}
	return NULL;
}

static void on_applied(void *rtud, const char *name, enum rtu_applied what)
{
	struct watched *bus = find(rtud, name);

	if (what == RTU_APPLIED_WAITING) {
		port_complain(bus, rtu_error());
		bus->status &= ~MBRTU_STATUS_PORT;
	} else {
		log_info("%s: %s", name, what == RTU_APPLIED_ADDED ? "added" :
					 what == RTU_APPLIED_CHANGED ? "changed" : "unchanged");
	}
	bus->absent = what == RTU_APPLIED_WAITING && !rtu_section_has(bus->section, "port");
}

static int apply(struct rtud *rtud)
{
	return rtu_config_apply(rtud->config, rtud->session, RTU_APPLY_WAIT, on_applied, rtud);
}

static void on_deleted(struct watched *bus)
{
	evtimer_del(bus->retry);
	if (!bus->absent && bus->status)
		log_warning("%s: the bus has been deleted%s", bus->name,
			    rtu_section_has(bus->section, "port") ? "; SIGHUP makes it again" : "");
	bus->absent = !rtu_section_has(bus->section, "port");
	bus->status = 0;
	memset(bus->slaves, 0, sizeof(bus->slaves));
}

/* An event may be older than our own last change, so the kernel is asked anew. */
static void look_at_bus(struct rtud *rtud, struct watched *bus)
{
	struct rtu_records *records = rtu_session_buses(rtud->session, bus->name);

	if (!records) {
		if (errno == ENODEV)
			on_deleted(bus);
		return;
	}
	if (!bus->status)
		bus->status = STATUS_USUAL;
	report_bus(bus, rtu_records_at(records, 0));
	rtu_records_free(records);
	if (bus->status & MBRTU_STATUS_PORT) {
		evtimer_del(bus->retry);
		bus->complaint[0] = '\0';
	} else {
		port_await(bus);
	}
	if (bus->absent && apply(rtud))
		log_error("%s", rtu_error());
	bus->absent = false;
}

static void take_records(struct rtud *rtud, struct rtu_records *records)
{
	const struct rtu_record *record;

	for (size_t i = 0; records && (record = rtu_records_at(records, i)); i++) {
		struct watched *bus = find(rtud, rtu_record_bus(record));

		if (bus && rtu_record_type(record) == RTU_RECORD_SLAVE)
			report_slave(bus, record);
		else if (bus && rtu_record_type(record) == RTU_RECORD_BUS_GONE)
			on_deleted(bus);
		else if (bus)
			look_at_bus(rtud, bus);
	}
	rtu_records_free(records);
}

static void look_at_all(struct rtud *rtud)
{
	for (size_t i = 0; i < rtud->count; i++)
		look_at_bus(rtud, &rtud->buses[i]);
	take_records(rtud, rtu_session_slaves(rtud->session, NULL));
}

static void on_readable(evutil_socket_t fd, short what, void *arg)
{
	struct rtud *rtud = arg;
	struct rtu_records *records = rtu_events_read(rtud->events);

	(void)fd;
	(void)what;
	if (records)
		take_records(rtud, records);
	else
		look_at_all(rtud);
}

static int start(void *state, struct event_base *base, struct rtu_section *section)
{
	struct rtud *rtud = state;
	const char *text;
	int ret;

	rtud->config = rtu_section_config(section);
	for (; section; section = rtu_section_next(section)) {
		struct watched *bus = &rtud->buses[rtud->count++];

		bus->section = section;
		bus->name = rtu_section_name(section);
		bus->status = STATUS_USUAL;
		bus->retry = daemon_need(evtimer_new(base, port_retry, bus));
	}
	rtud->session = rtu_session_open();
	rtud->events = rtud->session ? rtu_events_open() : NULL;
	ret = rtud->events ? apply(rtud) : -errno;
	if (ret)
		return ret;
	for (size_t i = 0; (text = rtu_config_warning(rtud->config, i)); i++)
		log_warning("%s", text);
	rtud->readable = daemon_need(event_new(base, rtu_events_fd(rtud->events),
					       EV_READ | EV_PERSIST, on_readable, rtud));
	event_add(rtud->readable, NULL);
	look_at_all(rtud);
	return 0;
}

static void stop(void *state)
{
	struct rtud *rtud = state;

	for (size_t i = 0; i < rtud->count; i++)
		event_free(rtud->buses[i].retry);
	daemon_free_event(rtud->readable);
	rtu_events_close(rtud->events);
	rtu_session_close(rtud->session);
}

int main(int argc, char **argv)
{
	static const struct daemon rtud = {
		.summary = "Apply the configuration, wait for missing ports, and log what changes.",
		.section = "bus", .size = sizeof(struct rtud), .start = start, .stop = stop,
	};

	return daemon_main(&rtud, argc, argv);
}
