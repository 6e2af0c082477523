// SPDX-License-Identifier: GPL-2.0
/*
 * Home Assistant's MQTT discovery: a device for each slave, and an entity for
 * each point. The templates are constants, so nothing from a map is ever evaluated.
 */
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bridge.h"
#include "daemon.h"

#define VALUE_TEMPLATE	"{{ value_json.value }}"
#define TEXT_TEMPLATE	"{{ value_json.text }}"
#define GOOD_TEMPLATE	"{{ 'online' if value_json.quality == 'good' else 'offline' }}"
#define LEAST_STEP	0.001	/* that a number entity may have */

static const struct quantity {
	const char *units;	/* each between two bars */
	const char *device_class, *state_class;
} quantities[] = {
	{ "|V|mV|", "voltage", "measurement" },
	{ "|A|mA|", "current", "measurement" },
	{ "|W|kW|", "power", "measurement" },
	{ "|VA|", "apparent_power", "measurement" },
	{ "|var|", "reactive_power", "measurement" },
	{ "|Wh|kWh|MWh|", "energy", "total_increasing" },
	{ "|Hz|kHz|", "frequency", "measurement" },
	{ "|°C|°F|K|", "temperature", "measurement" },
	{ "|Pa|hPa|kPa|bar|mbar|psi|", "pressure", "measurement" },
	{ NULL, NULL, "measurement" },
};

static const struct quantity *quantity_of(const char *unit)
{
	const struct quantity *quantity = quantities;
	char *word = text_of("|%s|", unit);

	while (quantity->units && !strstr(quantity->units, word))
		quantity++;
	free(word);
	return quantity;
}

static void describe_bit(struct json_object *config, const struct rtu_point *point, bool writable)
{
	(void)point;
	(void)writable;
	json_add_string(config, "payload_on", "1");
	json_add_string(config, "payload_off", "0");
}

static void describe_states(struct json_object *config, const struct rtu_point *point,
			    bool writable)
{
	struct json_object *options = writable ? json_add_array(config, "options") : NULL;

	for (size_t i = 0; options && rtu_point_state(point, i, NULL); i++)
		json_add_string(options, NULL, rtu_point_state(point, i, NULL));
}

static void describe_string(struct json_object *config, const struct rtu_point *point,
			    bool writable)
{
	if (!writable)
		return;
	json_add_uint(config, "max", 2 * rtu_point_address(point)->count);
	json_add_string(config, "command_template", "{{ {'value': value} | tojson }}");
}

static void describe_number(struct json_object *config, const struct rtu_point *point,
			    bool writable)
{
	const char *unit = rtu_point_unit(point);
	const struct quantity *quantity = quantity_of(unit);

	if (*unit)
		json_add_string(config, "unit_of_measurement", unit);
	if (quantity->device_class)
		json_add_string(config, "device_class", quantity->device_class);
	if (!writable) {
		json_add_string(config, "state_class", quantity->state_class);
		return;
	}
	json_add_double(config, "min", rtu_point_limit(point, RTU_LIMIT_LEAST), 15);
	json_add_double(config, "max", rtu_point_limit(point, RTU_LIMIT_MOST), 15);
	json_add_double(config, "step", fmax(rtu_point_limit(point, RTU_LIMIT_STEP), LEAST_STEP),
			15);
	json_add_string(config, "mode", "box");
}

struct entity {
	const char *components[2];	/* to read, and to write too */
	const char *template;
	void (*describe)(struct json_object *config, const struct rtu_point *point, bool writable);
};

static struct entity entity_of(const struct rtu_point *point)
{
	if (rtu_point_kind(point) == RTU_POINT_BIT)
		return (struct entity){ { "binary_sensor", "switch" }, VALUE_TEMPLATE, describe_bit };
	if (rtu_point_kind(point) == RTU_POINT_STRING)
		return (struct entity){ { "sensor", "text" }, VALUE_TEMPLATE, describe_string };
	if (rtu_point_state(point, 0, NULL))
		return (struct entity){ { "sensor", "select" }, TEXT_TEMPLATE, describe_states };
	return (struct entity){ { "sensor", "number" }, VALUE_TEMPLATE, describe_number };
}

/* An id has only letters, digits, '_' and '-', and two names must not get the same. */
static char *object_id(const char *name)
{
	char *id = daemon_need(malloc(3 * strlen(name) + 1)), *end = id;

	for (const unsigned char *c = (const unsigned char *)name; *c; c++)
		end += sprintf(end, isalnum(*c) || *c == '_' ? "%c" : "-%02x", *c);
	return id;
}

/* Frees @text. */
static void add_text(struct json_object *parent, const char *key, char *text)
{
	json_add_string(parent, key, text);
	free(text);
}

static void add_topics(struct json_object *config, const struct bridge *bridge,
		       const struct rtu_point *point, const char *template)
{
	struct json_object *sources = json_add_array(config, "availability"), *source;

	json_add_string(json_add_object(sources, NULL), "topic", bridge->status_topic);
	if (!(rtu_point_flags(point) & RTU_POINT_SCAN))
		return;
	source = json_add_object(sources, NULL);
	add_text(source, "topic", topic_of_point(bridge, point, ""));
	json_add_string(source, "value_template", GOOD_TEMPLATE);
	json_add_string(config, "availability_mode", "all");
	add_text(config, "state_topic", topic_of_point(bridge, point, ""));
	json_add_string(config, "value_template", template);
}

static struct json_object *describe(const struct bridge *bridge, const struct rtu_point *point,
				    const struct entity *entity, bool writable)
{
	struct json_object *config = json_root(), *device;

	json_add_string(config, "name", rtu_point_label(point));
	add_text(config, "unique_id", text_of("rtu.%s.%s", bridge->name, rtu_point_name(point)));
	device = json_add_object(config, "device");
	json_add_string(device, "name", rtu_point_slave(point));
	add_text(json_add_array(device, "identifiers"), NULL,
		 text_of("rtu.%s.%s", bridge->name, rtu_point_slave(point)));
	add_topics(config, bridge, point, entity->template);
	if (writable)
		add_text(config, "command_topic", topic_of_point(bridge, point, "/set"));
	entity->describe(config, point, writable);
	return config;
}

/* A NULL @config removes the entity. */
static void announce(struct bridge *bridge, const struct rtu_point *point, const char *component,
		     struct json_object *config)
{
	char *id = object_id(rtu_point_name(point));

	topic_publish(bridge, text_of("%s/%s/%s/%s/config",
				      rtu_section_string(bridge->section, "discovery-topic"),
				      component, bridge->name, id), config, true);
	free(id);
}

void discovery_announce(struct bridge *bridge, const struct item *item)
{
	const struct rtu_point *point = item->point;
	const struct entity entity = entity_of(point);
	unsigned int flags = rtu_point_flags(point);
	bool writable = bridge->writes && flags & RTU_POINT_WRITE;

	/* What was announced while 'writes' said the opposite must go. */
	if (flags & RTU_POINT_WRITE)
		announce(bridge, point, entity.components[!writable], NULL);
	if (writable || flags & RTU_POINT_SCAN)
		announce(bridge, point, entity.components[writable],
			 describe(bridge, point, &entity, writable));
}
