// SPDX-License-Identifier: GPL-2.0
/* Names of slaves and points have no '/', '+' or '#', so each is one level of a topic. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bridge.h"
#include "daemon.h"

char *text_of(const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	if (vasprintf(&text, format, args) < 0)
		text = NULL;
	va_end(args);
	return daemon_need(text);
}

char *topic_of_slave(const struct bridge *bridge, const struct plant_slave *slave)
{
	return text_of("%s/slaves/%s", bridge->topic, slave->name);
}

char *topic_of_point(const struct bridge *bridge, const struct rtu_point *point,
		     const char *suffix)
{
	const char *slave = rtu_point_slave(point);

	return text_of("%s/points/%s/%s%s", bridge->topic, slave,
		       rtu_point_name(point) + strlen(slave) + 1, suffix);
}

void topic_publish(struct bridge *bridge, char *topic, struct json_object *payload, bool retain)
{
	broker_publish(&bridge->broker, topic, payload ? json_text(payload) : "", retain);
	json_object_put(payload);
	free(topic);
}
