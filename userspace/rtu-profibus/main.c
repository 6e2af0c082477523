// SPDX-License-Identifier: GPL-2.0
#include "bridge.h"
#include "daemon.h"
#include "gsd.h"

static unsigned int max_tsdr(struct rtu_section *section)
{
	const struct rate *rate = rates;

	while (rate->baud && rate->baud != rtu_section_uint(section, "baud"))
		rate++;
	return rtu_section_uint(section, "max-tsdr") ?: rate->max_tsdr;
}

static int start(void *state, struct event_base *base, struct rtu_section *section)
{
	struct bridge *bridge = state;
	struct line *line = &bridge->line;
	int err;

	line->port = (struct port){
		.path = rtu_section_string(section, "port"),
		.baud = rtu_section_uint(section, "baud"),
		.rs485 = rtu_section_uint(section, "direction"),
	};
	line->max_tsdr = max_tsdr(section);
	line->priority = rtu_section_uint(section, "priority");
	gateway_init(&line->gateway, rtu_section_uint(section, "address"),
		     rtu_section_uint(section, "ident"));

	err = line_start(line);
	if (!err)
		bridge_start(bridge, base, section);
	return err;
}

static void stop(void *state)
{
	struct bridge *bridge = state;

	bridge_stop(bridge);
	line_stop(&bridge->line);
}

int main(int argc, char **argv)
{
	static const struct daemon_action actions[] = {
		{ "gsd", "print the GSD file for the PLC's engineering tool", true, gsd_print },
		{ }
	};
	static const struct daemon daemon = {
		.summary = "Put a Modbus line on PROFIBUS DP, as a DP-V0 slave.",
		.section = "profibus", .actions = actions, .size = sizeof(struct bridge),
		.start = start, .stop = stop,
	};

	return daemon_main(&daemon, argc, argv);
}
