// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bridge.h"
#include "clock.h"
#include "daemon.h"

#define SEPARATORS	", \t"
/* 230.2 - 230.1 is a little less than 0.1 in binary. */
#define ROUNDING	(1 - 1e-6)

static bool is_due(const struct bridge *bridge, const struct item *item, uint64_t now_ns)
{
	return !item->sent_ns ||
	       (bridge->refresh_ns && now_ns - item->sent_ns >= bridge->refresh_ns);
}

static void remember(struct item *item, uint8_t condition, const char *text, uint64_t now_ns)
{
	free(item->text);
	item->text = daemon_need(strdup(text));
	item->condition = condition;
	item->sent_ns = now_ns;
}

static void publish_slave(struct bridge *bridge, struct item *item, uint64_t now_ns)
{
	const char *problem = plant_slave_problem(item->slave);
	struct mbrtu_map_slave status;
	struct json_object *payload;

	plant_slave_status(item->slave, &status);
	if (!is_due(bridge, item, now_ns) && status.state == item->condition &&
	    !strcmp(problem ?: "", item->text))
		return;

	payload = json_root();
	json_add_string(payload, "state", rtu_slave_state_name(status.state));
	json_add_string(payload, "problem", problem);
	json_add_time(payload, "time", now_ns);
	topic_publish(bridge, topic_of_slave(bridge, item->slave), payload, bridge->retain);
	remember(item, status.state, problem ?: "", now_ns);
}

/* Bits, states and strings have none: each of their changes means something. */
static double deadband(const struct bridge *bridge, const struct item *item)
{
	enum rtu_point_kind kind = rtu_point_kind(item->point);
	double own = rtu_point_limit(item->point, RTU_LIMIT_DEADBAND);

	if (kind == RTU_POINT_BIT || kind == RTU_POINT_STRING ||
	    rtu_point_state(item->point, 0, NULL))
		return 0;
	return isnan(own) ? bridge->deadband + bridge->deadband_share * fabs(item->number) : own;
}

static bool has_changed(const struct bridge *bridge, const struct item *item,
			const struct rtu_value *value)
{
	if (value->quality != item->condition || value->alarm != item->alarm)
		return true;
	if (value->quality != RTU_QUALITY_GOOD || !strcmp(value->text, item->text))
		return false;
	return !(fabs(value->number - item->number) < deadband(bridge, item) * ROUNDING);
}

static void publish_point(struct bridge *bridge, struct item *item, uint64_t now_ns)
{
	struct json_object *payload;
	struct rtu_value value;

	if (bridge->discovery && !item->announced)
		discovery_announce(bridge, item);
	item->announced = true;
	if (!(rtu_point_flags(item->point) & RTU_POINT_SCAN))
		return;

	rtu_point_sample(item->point, item->slave->link->bus, &value);
	if (!is_due(bridge, item, now_ns) && !has_changed(bridge, item, &value))
		return;

	payload = json_root();
	plant_add_value(payload, item->point, &value);
	topic_publish(bridge, topic_of_point(bridge, item->point, ""), payload, bridge->retain);
	remember(item, value.quality, value.text, now_ns);
	item->number = value.number;
	item->alarm = value.alarm;
}

void publish_more(void *arg)
{
	struct bridge *bridge = arg;
	uint64_t now_ns = clock_now_ns();

	while (bridge->cursor < bridge->item_count && broker_room(&bridge->broker)) {
		struct item *item = &bridge->items[bridge->cursor++];

		(item->point ? publish_point : publish_slave)(bridge, item, now_ns);
	}
}

/* A walk that a slow broker holds up goes on where it was, so that no point starves. */
static void on_tick(evutil_socket_t fd, short what, void *arg)
{
	struct bridge *bridge = arg;

	(void)fd;
	(void)what;
	if (bridge->cursor == bridge->item_count)
		bridge->cursor = 0;
	publish_more(bridge);
}

void publish_everything(void *arg)
{
	struct bridge *bridge = arg;

	for (size_t i = 0; i < bridge->item_count; i++) {
		bridge->items[i].sent_ns = 0;
		bridge->items[i].announced = false;
	}
	bridge->cursor = 0;
}

/* Takes the next pattern off @list; the caller frees it. NULL at the end. */
static char *next_pattern(const char **list)
{
	const char *start = *list + strspn(*list, SEPARATORS);

	*list = start + strcspn(start, SEPARATORS);
	return *start ? daemon_need(strndup(start, *list - start)) : NULL;
}

bool publish_selects(const struct bridge *bridge, const struct rtu_point *point)
{
	const char *list = rtu_section_string(bridge->section, "points");
	bool selected = false;
	char *pattern;

	while (!selected && (pattern = next_pattern(&list))) {
		selected = rtu_point_matches(point, pattern);
		free(pattern);
	}
	return selected;
}

/* A pattern that fits nothing is a slip of the finger. */
static int check_patterns(const struct bridge *bridge)
{
	const char *list = rtu_section_string(bridge->section, "points");
	const struct rtu_point *point;
	char *pattern;
	int err = 0;

	while (!err && (pattern = next_pattern(&list))) {
		size_t i = 0;

		do
			point = rtu_points_at(bridge->plant.points, i++);
		while (point && !rtu_point_matches(point, pattern));
		if (!point && strcmp(pattern, "*"))
			err = rtu_section_fail(bridge->section, "points",
					       "'%s' fits no point; 'rtuctl check' lists them",
					       pattern);
		free(pattern);
	}
	return err;
}

static void list_items(struct bridge *bridge)
{
	const struct plant *plant = &bridge->plant;
	size_t most = plant->slave_count + rtu_points_count(plant->points);

	bridge->items = daemon_need(calloc(most + 1, sizeof(struct item)));
	for (size_t s = 0; s < plant->slave_count; s++) {
		const struct plant_slave *slave = &plant->slaves[s];

		bridge->items[bridge->item_count++].slave = slave;
		for (size_t i = slave->first; i < slave->end; i++) {
			const struct rtu_point *point = rtu_points_at(plant->points, i);

			if (publish_selects(bridge, point))
				bridge->items[bridge->item_count++] =
					(struct item){ .slave = slave, .point = point };
		}
	}
}

int publish_start(struct bridge *bridge, struct event_base *base)
{
	const struct rtu_section *section = bridge->section;
	struct timeval interval = clock_timeval(rtu_section_uint(section, "interval") * NS_PER_US);
	const char *band = rtu_section_string(section, "deadband");

	if (strchr(band, '%'))
		bridge->deadband_share = strtod(band, NULL) / 100;
	else
		bridge->deadband = strtod(band, NULL);
	bridge->refresh_ns = rtu_section_uint(section, "refresh") * NS_PER_US;
	bridge->retain = rtu_section_uint(section, "retain");
	bridge->discovery = rtu_section_uint(section, "discovery");

	list_items(bridge);
	bridge->tick = daemon_need(event_new(base, -1, EV_PERSIST, on_tick, bridge));
	evtimer_add(bridge->tick, &interval);
	return check_patterns(bridge);
}

void publish_stop(struct bridge *bridge)
{
	daemon_free_event(bridge->tick);
	while (bridge->item_count)
		free(bridge->items[--bridge->item_count].text);
	free(bridge->items);
}
