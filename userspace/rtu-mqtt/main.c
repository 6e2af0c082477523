// SPDX-License-Identifier: GPL-2.0
/* rtu-mqtt: the bridge to an MQTT broker. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bridge.h"
#include "daemon.h"

/* The host's name, without its domain. */
static void default_name(char name[GATEWAY_NAME_SIZE])
{
	size_t len = 0;

	gethostname(name, GATEWAY_NAME_SIZE - 1);
	while (isalnum((unsigned char)name[len]) || name[len] == '-' || name[len] == '_')
		len++;
	strcpy(name + len, len ? "" : "gateway");
}

static void set_names(struct bridge *bridge)
{
	const char *name = rtu_section_string(bridge->section, "name");
	const char *topic = rtu_section_string(bridge->section, "topic");

	if (name)
		strcpy(bridge->name, name);
	else
		default_name(bridge->name);
	bridge->topic = topic ? text_of("%s", topic) : text_of("rtu/%s", bridge->name);
	bridge->client_id = text_of("rtu-%s", bridge->name);
	bridge->status_topic = text_of("%s/status", bridge->topic);
	bridge->command_topics = text_of("%s/points/+/+/set", bridge->topic);
}

static int start(void *state, struct event_base *base, struct rtu_section *section)
{
	struct bridge *bridge = state;
	int err;

	bridge->section = section;
	bridge->writes = rtu_section_uint(section, "writes");
	set_names(bridge);
	writer_start(&bridge->writer, base);
	bridge->broker = (struct broker){
		.section = section,
		.client_id = bridge->client_id,
		.status_topic = bridge->status_topic,
		.subscription = bridge->writes ? bridge->command_topics : NULL,
		.connected = publish_everything,
		.has_room = publish_more,
		.received = command_received,
		.arg = bridge,
	};

	err = plant_start(&bridge->plant, base, rtu_section_config(section));
	if (!err)
		err = publish_start(bridge, base);
	return err ?: broker_start(&bridge->broker, base);
}

static void stop(void *state)
{
	struct bridge *bridge = state;

	writer_stop(&bridge->writer);
	broker_stop(&bridge->broker);
	publish_stop(bridge);
	plant_stop(&bridge->plant);
	free(bridge->topic);
	free(bridge->client_id);
	free(bridge->status_topic);
	free(bridge->command_topics);
}

int main(int argc, char **argv)
{
	static const struct daemon daemon = {
		.summary = "Publish the points of the kernel's Modbus buses to an MQTT broker.",
		.section = "mqtt",
		.size = sizeof(struct bridge),
		.start = start,
		.stop = stop,
	};
	int status;

	mosquitto_lib_init();
	status = daemon_main(&daemon, argc, argv);
	mosquitto_lib_cleanup();
	return status;
}
