// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon.h"
#include "health.h"
#include "log.h"

static const struct timeval load_time = { .tv_sec = 3 };

static struct rtu_records *ask(struct health *health,
			       struct rtu_records *(*list)(struct rtu_session *, const char *))
{
	struct rtu_records *records;

	if (!health->session)
		health->session = rtu_session_open();
	records = health->session ? list(health->session, NULL) : NULL;
	if (!records) {
		/* A module that is loaded again is a new netlink family. */
		log_debug("%s", rtu_error());
		rtu_session_close(health->session);
		health->session = NULL;
	}
	return records;
}

static struct rtu_record *find(struct rtu_records *records, const char *bus, int unit)
{
	struct rtu_record *record;

	for (size_t i = 0; records && (record = rtu_records_at(records, i)); i++) {
		if ((unit < 0 || (int)rtu_record_get(record, MBRTU_A_SLAVE_UNIT) == unit) &&
		    !strcmp(rtu_record_bus(record), bus))
			return record;
	}
	return NULL;
}

static void measure(struct load *load, const struct rtu_record *bus)
{
	uint64_t busy_ns = bus ? rtu_record_get(bus, MBRTU_A_BUSY_NS) : 0;
	uint64_t time_ns = bus ? rtu_record_get(bus, MBRTU_A_TIME_NS) : 0;

	load->share = NAN;
	if (load->time_ns && time_ns > load->time_ns && busy_ns >= load->busy_ns)
		load->share = fmin(1, (double)(busy_ns - load->busy_ns) / (time_ns - load->time_ns));
	load->busy_ns = busy_ns;
	load->time_ns = time_ns;
}

static void on_tick(evutil_socket_t fd, short what, void *arg)
{
	struct health *health = arg;
	struct rtu_records *buses = ask(health, rtu_session_buses);

	(void)fd;
	(void)what;
	for (size_t i = 0; i < health->plant->link_count; i++)
		measure(&health->loads[i], find(buses, health->plant->links[i].name, -1));
	rtu_records_free(buses);
}

void health_start(struct health *health, struct event_base *base, const struct plant *plant)
{
	health->plant = plant;
	health->tick = daemon_need(event_new(base, -1, EV_PERSIST, on_tick, health));
	evtimer_add(health->tick, &load_time);
	on_tick(-1, EV_TIMEOUT, health);
}

void health_stop(struct health *health)
{
	daemon_free_event(health->tick);
	rtu_session_close(health->session);
}

void health_take(struct health *health, struct snapshot *snapshot)
{
	const struct plant *plant = health->plant;

	snapshot->lists[0] = ask(health, rtu_session_buses);
	snapshot->lists[1] = ask(health, rtu_session_slaves);
	snapshot->slaves = daemon_need(calloc(plant->slave_count + 1, sizeof(*snapshot->slaves)));
	for (size_t i = 0; i < plant->link_count; i++)
		snapshot->buses[i] = find(snapshot->lists[0], plant->links[i].name, -1);
	for (size_t i = 0; i < plant->slave_count; i++)
		snapshot->slaves[i] = find(snapshot->lists[1], plant->slaves[i].link->name,
					   plant->slaves[i].unit);
}

void health_drop(struct snapshot *snapshot)
{
	rtu_records_free(snapshot->lists[0]);
	rtu_records_free(snapshot->lists[1]);
	free(snapshot->slaves);
}

const char *health_bus_state(const struct rtu_record *bus)
{
	uint32_t status = bus ? rtu_record_get(bus, MBRTU_A_STATUS) : 0;

	if (!(status & MBRTU_STATUS_PORT))
		return bus ? "no-port" : "missing";
	if (status & MBRTU_STATUS_LINE_BUSY)
		return "line-busy";
	return status & MBRTU_STATUS_RUNNING ? "running" : "stopped";
}
