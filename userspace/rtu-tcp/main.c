// SPDX-License-Identifier: GPL-2.0
/* rtu-tcp: the Modbus TCP gateway. */
#include <string.h>
#include <sys/resource.h>

#include "clock.h"
#include "daemon.h"
#include "gateway.h"

#define MODBUS_PORT	502

static struct line *find_line(struct gateway *gateway, const char *name)
{
	size_t i = 0;

	while (i < gateway->line_count && strcmp(gateway->lines[i]->name, name))
		i++;
	if (i == gateway->line_count)
		gateway->lines[gateway->line_count++] =
			line_new(gateway->base, name, rtu_section_uint(gateway->section, "read-only"));
	return gateway->lines[i];
}

static void set_routes(struct gateway *gateway)
{
	const char *map = rtu_section_string(gateway->section, "map") ?: "";
	const char *others = rtu_section_string(gateway->section, "bus");

	for (unsigned int unit = 0; unit < MBRTU_UNITS; unit++) {
		struct route *route = &gateway->routes[unit];
		char bus[MBRTU_NAME_SIZE];

		route->unit = unit;
		if (rtu_net_route(map, unit, bus, &route->unit) > 0)
			route->line = find_line(gateway, bus);
		else if (others && unit)	/* many clients send 0 to mean "whoever is there" */
			route->line = find_line(gateway, others);
	}
}

/* The usual soft limit is below what max-clients may be. */
static void allow_many_files(void)
{
	struct rlimit limit;

	if (!getrlimit(RLIMIT_NOFILE, &limit)) {
		limit.rlim_cur = limit.rlim_max;
		setrlimit(RLIMIT_NOFILE, &limit);
	}
}

static int start(void *state, struct event_base *base, struct rtu_section *section)
{
	struct gateway *gateway = state;

	gateway->section = section;
	gateway->base = base;
	gateway->rtu_frames = !strcmp(rtu_section_string(section, "protocol"), "rtu");
	gateway->queue = rtu_section_uint(section, "queue");
	gateway->max_age_ns = rtu_section_uint(section, "max-age") * NS_PER_US;
	gateway->queue_timeout_ns = rtu_section_uint(section, "queue-timeout") * NS_PER_US;
	gateway->idle_timeout_ns = rtu_section_uint(section, "idle-timeout") * NS_PER_US;

	allow_many_files();
	set_routes(gateway);
	return listen_start(&gateway->listeners, base, section, MODBUS_PORT, client_accept, gateway);
}

static void stop(void *state)
{
	struct gateway *gateway = state;

	listen_stop(&gateway->listeners);
	client_close_all(gateway);
	while (gateway->line_count)
		line_free(gateway->lines[--gateway->line_count]);
}

int main(int argc, char **argv)
{
	static const struct daemon daemon = {
		.summary = "Serve the kernel's Modbus buses to Modbus TCP clients.",
		.section = "tcp",
		.size = sizeof(struct gateway),
		.start = start,
		.stop = stop,
	};

	return daemon_main(&daemon, argc, argv);
}
