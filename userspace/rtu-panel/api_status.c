// SPDX-License-Identifier: GPL-2.0
/* /api/v1/status */
#include <math.h>

#include "panel.h"

#define DIGITS	6

static void add_counters(struct json_object *object, const struct rtu_record *record)
{
	struct json_object *counters = json_add_object(object, "counters");

	for (unsigned int stat = 0; record && stat <= MBRTU_A_STATS_MAX; stat++) {
		if (rtu_counter_name(stat) && rtu_record_has_stat(record, stat))
			json_add_uint(counters, rtu_counter_name(stat),
				      rtu_record_stat(record, stat));
	}
}

/* No time is 0, so that means "not measured". */
static void add_ms(struct json_object *object, const char *key, uint64_t us)
{
	json_add_double(object, key, us ? us / 1000.0 : NAN, DIGITS);
}

static void add_bus(struct json_object *object, const char *name, const struct rtu_record *bus,
		    double load)
{
	struct rtu_settings *settings = bus ? rtu_record_settings(bus) : NULL;

	json_add_string(object, "name", name);
	json_add_string(object, "state", health_bus_state(bus));
	json_add_string(object, "port", bus ? rtu_record_port(bus) : NULL);
	json_add_double(object, "baud",
			settings ? (double)rtu_settings_value(settings, MBRTU_A_CONFIG_BAUD) : NAN,
			10);
	json_add_string(object, "format", settings ? rtu_settings_get(settings, "format") : NULL);
	json_add_double(object, "load", bus ? load : NAN, 3);
	add_ms(object, "cycle_ms", bus ? rtu_record_get(bus, MBRTU_A_CYCLE_US) : 0);
	add_counters(object, bus);
	rtu_settings_free(settings);
}

static void add_slave(struct json_object *object, const struct plant_slave *slave,
		      const struct rtu_record *record)
{
	struct mbrtu_map_slave status;

	plant_slave_status(slave, &status);
	json_add_string(object, "name", slave->name);
	json_add_string(object, "bus", slave->link->name);
	json_add_uint(object, "unit", slave->unit);
	json_add_string(object, "state", rtu_slave_state_name(status.state));
	json_add_string(object, "problem", plant_slave_problem(slave));
	json_add_uint(object, "points", slave->end - slave->first);
	add_ms(object, "reply_ms",
	       record ? rtu_record_stat(record, MBRTU_A_STATS_REPLY_MEAN_US) : 0);
	add_counters(object, record);
}

static size_t count_alarms(const struct plant *plant)
{
	size_t count = 0;

	for (size_t i = 0; i < rtu_points_count(plant->points); i++)
		count += plant_in_alarm(plant, i);
	return count;
}

void api_status(struct call *call)
{
	struct json_object *body = json_root(), *list;
	struct panel *panel = call->panel;
	const struct plant *plant = &panel->plant;
	struct snapshot snapshot;

	health_take(&panel->health, &snapshot);
	json_add_string(body, "title", rtu_section_string(panel->section, "title"));
	json_add_bool(body, "writes", panel->auth.hash);
	json_add_uint(body, "alarms", count_alarms(plant));
	list = json_add_array(body, "buses");
	for (size_t i = 0; i < plant->link_count; i++)
		add_bus(json_add_object(list, NULL), plant->links[i].name, snapshot.buses[i],
			panel->health.loads[i].share);
	list = json_add_array(body, "slaves");
	for (size_t i = 0; i < plant->slave_count; i++)
		add_slave(json_add_object(list, NULL), &plant->slaves[i], snapshot.slaves[i]);
	health_drop(&snapshot);
	reply_json(call->request, HTTP_OK, body);
}
