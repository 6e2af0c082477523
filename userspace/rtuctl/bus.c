// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "rtuctl.h"

static int add_bus(struct call *call)
{
	if (call->argv[1] && rtu_settings_set(call->settings, "port", call->argv[1]))
		return fail_usage("%s", rtu_error());
	if (!rtu_settings_get(call->settings, "port"))
		return fail_usage("too few arguments; usage: rtuctl bus add BUS PORT");
	if (rtu_parse_bus_name(call->argv[0]) || rtu_settings_check(call->settings))
		return fail_usage("%s", rtu_error());
	return rtu_session_add(need_session(), call->argv[0], call->settings) ? fail_rtu() : 0;
}

const struct command cmd_bus_add = {
	.name = "bus add", .args = "BUS PORT", .min_args = 1, .max_args = 2,
	.summary = "hand a serial port to the kernel, as a new bus",
	.help = "The bus stays until it is deleted. Every key of a [bus] section is a flag.\n",
	.example = "rtuctl bus add line1 /dev/ttyS1 --baud 19200 --format 8E1\n",
	.traits = COMMAND_BUS_KEYS, .run = add_bus,
};

static int set(struct call *call)
{
	if (!call->given_count)
		return fail_usage("give a setting to change, such as --baud 9600");
	return rtu_session_set(need_session(), call->argv[0], call->settings) ? fail_rtu() : 0;
}

const struct command cmd_bus_set = {
	.name = "bus set", .args = "BUS", .min_args = 1, .max_args = 1,
	.summary = "change some settings of a bus",
	.help = "The others keep their value. A new role empties the scan list.\n",
	.example = "rtuctl bus set line1 --baud 9600 --timeout 200ms\n",
	.traits = COMMAND_BUS_KEYS, .run = set,
};

static int show(struct call *call)
{
	struct rtu_records *buses = rtu_session_buses(need_session(), call->argv[0]);
	struct json_object *root, *settings;

	if (!buses)
		return fail_rtu();
	root = json_root();
	record_json(root, rtu_records_at(buses, 0));
	settings = json_object_object_get(root, "settings");
	if (call->json) {
		puts(json_text(settings));
	} else {
		printf("[bus %s]\n", call->argv[0]);
		json_object_object_foreach(settings, key, value)
			printf("%s = %s\n", key, json_object_get_string(value));
	}
	json_object_put(root);
	rtu_records_free(buses);
	return EXIT_SUCCESS;
}

const struct command cmd_bus_show = {
	.name = "bus show", .args = "BUS", .min_args = 1, .max_args = 1,
	.summary = "print the settings of a bus, as a [bus] section",
	.example = "rtuctl bus show line1 > plant.ini\n",
	.traits = COMMAND_JSON, .run = show,
};

static int del(struct call *call)
{
	return rtu_session_del(need_session(), call->argv[0]) ? fail_rtu() : 0;
}

const struct command cmd_bus_del = {
	.name = "bus del", .args = "BUS", .min_args = 1, .max_args = 1,
	.summary = "delete a bus, and free its port",
	.example = "rtuctl bus del line1\n",
	.run = del,
};
