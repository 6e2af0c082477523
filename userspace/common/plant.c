// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon.h"
#include "plant.h"

_Static_assert(MBRTU_BUSES_MAX <= 256, "point_links has a byte for each point");

static struct link *find_link(struct plant *plant, struct event_base *base, const char *name)
{
	struct link *link;

	for (link = plant->links; link < plant->links + plant->link_count; link++) {
		if (!strcmp(link->name, name))
			return link;
	}
	if (plant->link_count == MBRTU_BUSES_MAX) {
		rtu_fail(E2BIG, "%s: more than %d buses are named", name, MBRTU_BUSES_MAX);
		return NULL;
	}
	plant->link_count++;
	link->name = name;
	link_start(link, base);
	return link;
}

static int add_slave(struct plant *plant, struct event_base *base, struct rtu_section *section)
{
	struct plant_slave slave = {
		.name = rtu_section_name(section),
		.unit = rtu_section_uint(section, "unit"),
		.link = find_link(plant, base, rtu_section_string(section, "bus")),
		.first = plant->slave_count ? plant->slaves[plant->slave_count - 1].end : 0,
	};
	const struct rtu_point *point;

	if (!slave.link)
		return -errno;
	slave.end = slave.first;
	while ((point = rtu_points_at(plant->points, slave.end)) &&
	       !strcmp(rtu_point_slave(point), slave.name))
		plant->point_links[slave.end++] = slave.link - plant->links;

	plant->slaves = daemon_need(reallocarray(plant->slaves, plant->slave_count + 1,
						 sizeof(slave)));
	plant->slaves[plant->slave_count++] = slave;
	return 0;
}

int plant_start(struct plant *plant, struct event_base *base, struct rtu_config *config)
{
	struct rtu_section *s;

	plant->points = rtu_points_load(config);
	if (!plant->points)
		return -errno;
	plant->point_links = daemon_need(calloc(rtu_points_count(plant->points) + 1, 1));
	for (s = rtu_config_section(config, "bus", NULL); s; s = rtu_section_next(s)) {
		if (!find_link(plant, base, rtu_section_name(s)))
			return -errno;
	}
	for (s = rtu_config_section(config, "slave", NULL); s; s = rtu_section_next(s)) {
		if (add_slave(plant, base, s) < 0)
			return -errno;
	}
	return 0;
}

void plant_stop(struct plant *plant)
{
	while (plant->link_count)
		link_stop(&plant->links[--plant->link_count]);
	free(plant->point_links);
	free(plant->slaves);
	rtu_points_free(plant->points);
}

void plant_sample(const struct plant *plant, size_t index, struct rtu_value *value)
{
	rtu_point_sample(rtu_points_at(plant->points, index),
			 plant->links[plant->point_links[index]].bus, value);
}

bool plant_has_thresholds(const struct rtu_point *point)
{
	return !isnan(rtu_point_limit(point, RTU_LIMIT_LOW)) ||
	       !isnan(rtu_point_limit(point, RTU_LIMIT_HIGH));
}

bool plant_in_alarm(const struct plant *plant, size_t index)
{
	struct rtu_value value;

	if (!plant_has_thresholds(rtu_points_at(plant->points, index)))
		return false;
	plant_sample(plant, index, &value);
	return value.alarm != RTU_ALARM_NONE;
}

bool plant_slave_status(const struct plant_slave *slave, struct mbrtu_map_slave *status)
{
	struct rtu_bus *bus = slave->link->bus;

	if (bus && rtu_bus_refresh(bus) >= 0 && rtu_bus_slave(bus, slave->unit, status) >= 0 &&
	    status->listed)
		return true;
	*status = (struct mbrtu_map_slave){ .state = MBRTU_SLAVE_UNKNOWN };
	return false;
}

const char *plant_slave_problem(const struct plant_slave *slave)
{
	struct mbrtu_map_slave status;

	if (!plant_slave_status(slave, &status))
		return slave->link->bus ? "it is not in the scan list; apply the configuration" :
					  "its bus cannot be opened; apply the configuration";
	if (status.identity == MBRTU_IDENTITY_WRONG)
		return "its identity register holds another value; check which device this is";
	if (status.state == MBRTU_SLAVE_OFFLINE)
		return rtu_result_text(status.result);
	return NULL;
}

void plant_add_value(struct json_object *object, const struct rtu_point *point,
		     const struct rtu_value *value)
{
	bool good = value->quality == RTU_QUALITY_GOOD;

	if (good && value->flags & RTU_VALUE_NUMERIC)
		json_add_number(object, "value", value->text);
	else if (good && value->flags & RTU_VALUE_STATE)
		json_add_double(object, "value", value->number, 17);
	else
		json_add_string(object, "value", good ? value->text : NULL);
	json_add_string(object, "text", good ? value->text : NULL);
	json_add_string(object, "unit", rtu_point_unit(point));
	json_add_string(object, "quality", rtu_quality_name(value->quality));
	json_add_string(object, "reason", good ? NULL : rtu_value_reason(value));
	json_add_string(object, "alarm", rtu_alarm_name(value->alarm));
	json_add_time(object, "time", value->time_ns);
}
