// SPDX-License-Identifier: GPL-2.0
/* rtu-panel: the operator panel, its JSON API and metrics for Prometheus. */
#include "clock.h"
#include "daemon.h"
#include "panel.h"
#include "password.h"

static int start(void *state, struct event_base *base, struct rtu_section *section)
{
	struct panel *panel = state;
	int err;

	panel->section = section;
	writer_start(&panel->writer, base);
	err = auth_start(&panel->auth, section);
	if (!err)
		err = plant_start(&panel->plant, base, rtu_section_config(section));
	if (err)
		return err;
	health_start(&panel->health, base, &panel->plant);
	trends_start(&panel->trends, base, &panel->plant,
		     rtu_section_uint(section, "trend") * NS_PER_US);
	return http_start(panel, base);
}

static void stop(void *state)
{
	struct panel *panel = state;

	writer_stop(&panel->writer);
	http_stop(panel);
	trends_stop(&panel->trends);
	health_stop(&panel->health);
	plant_stop(&panel->plant);
}

int main(int argc, char **argv)
{
	static const struct daemon_action actions[] = {
		{ "hash", "read a password, and print a value for 'password-hash'", false,
		  password_print_hash },
		{ }
	};
	static const struct daemon daemon = {
		.summary = "Serve an operator panel for the kernel's Modbus buses.",
		.section = "panel",
		.actions = actions,
		.size = sizeof(struct panel),
		.start = start,
		.stop = stop,
	};

	return daemon_main(&daemon, argc, argv);
}
