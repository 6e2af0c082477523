// SPDX-License-Identifier: GPL-2.0
/* /api/v1/points */
#include <string.h>

#include "daemon.h"
#include "panel.h"

#define PAGE_MAX	1000
#define DIGITS		15

struct selection {
	const char *match;
	uint64_t alarm, trend, offset, limit;
};

/* Returns false after replying. */
static bool parse_query(const struct call *call, struct selection *selection)
{
	const struct {
		const char *key;
		uint64_t *value, max;
	} numbers[] = {
		{ "alarm", &selection->alarm, 1 },
		{ "trend", &selection->trend, 1 },
		{ "offset", &selection->offset, RTU_POINTS_MAX },
		{ "limit", &selection->limit, PAGE_MAX },
	};

	selection->match = evhttp_find_header(&call->query, "match") ?: "";
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		const char *text = evhttp_find_header(&call->query, numbers[i].key);

		if (text && rtu_parse_uint(text, 0, numbers[i].max, numbers[i].value) < 0) {
			reply_error(call->request, HTTP_BADREQUEST, "'%s' is a number from 0 to %u",
				    numbers[i].key, (unsigned int)numbers[i].max);
			return false;
		}
	}
	return true;
}

static bool fits(const struct rtu_point *point, const char *match)
{
	return strcasestr(rtu_point_name(point), match) ||
	       strcasestr(rtu_point_label(point), match) ||
	       (strpbrk(match, "*?[") && rtu_point_matches(point, match));
}

static void add_choices(struct json_object *choices, const struct rtu_point *point)
{
	for (size_t i = 0; rtu_point_state(point, i, NULL); i++)
		json_add_string(choices, NULL, rtu_point_state(point, i, NULL));
	if (rtu_point_kind(point) == RTU_POINT_BIT && !rtu_point_state(point, 0, NULL)) {
		json_add_string(choices, NULL, "0");
		json_add_string(choices, NULL, "1");
	}
}

static void add_point(struct json_object *object, const struct panel *panel, size_t index,
		      bool trend)
{
	const struct rtu_point *point = rtu_points_at(panel->plant.points, index);
	struct rtu_value value;

	plant_sample(&panel->plant, index, &value);
	json_add_string(object, "name", rtu_point_name(point));
	json_add_string(object, "slave", rtu_point_slave(point));
	json_add_string(object, "label", rtu_point_label(point));
	json_add_string(object, "description", rtu_point_description(point));
	plant_add_value(object, point, &value);
	json_add_bool(object, "writable", rtu_point_flags(point) & RTU_POINT_WRITE);
	json_add_double(object, "min", rtu_point_limit(point, RTU_LIMIT_MIN), DIGITS);
	json_add_double(object, "max", rtu_point_limit(point, RTU_LIMIT_MAX), DIGITS);
	add_choices(json_add_array(object, "choices"), point);
	if (trend)
		trends_add(&panel->trends, index, json_add_array(object, "trend"));
}

void api_points(struct call *call)
{
	struct selection selection = { .limit = PAGE_MAX };
	const struct plant *plant = &call->panel->plant;
	struct json_object *body, *list;
	size_t total = 0;

	if (!parse_query(call, &selection))
		return;

	body = json_root();
	list = json_add_array(body, "points");
	for (size_t i = 0; i < rtu_points_count(plant->points); i++) {
		if (!fits(rtu_points_at(plant->points, i), selection.match) ||
		    (selection.alarm && !plant_in_alarm(plant, i)))
			continue;
		if (total >= selection.offset && total < selection.offset + selection.limit)
			add_point(json_add_object(list, NULL), call->panel, i, selection.trend);
		total++;
	}
	json_add_uint(body, "total", total);
	json_add_uint(body, "offset", selection.offset);
	json_add_uint(body, "trend_s", rtu_section_uint(call->panel->section, "trend") / 1000000);
	reply_json(call->request, HTTP_OK, body);
}
