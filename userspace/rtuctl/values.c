// SPDX-License-Identifier: GPL-2.0
/* Showing the value of a point. One that is not good never stands where a good one would. */
#include "points.h"

char *value_with_unit(const struct rtu_point *point, const struct rtu_value *value,
		      char text[VALUE_TEXT_SIZE])
{
	const char *unit = value->flags & RTU_VALUE_NUMERIC ? rtu_point_unit(point) : "";

	snprintf(text, VALUE_TEXT_SIZE, "%s%s%s", value->text, *unit ? " " : "", unit);
	return text;
}

const char *value_note(const struct rtu_point *point, const struct rtu_value *value)
{
	static char note[VALUE_TEXT_SIZE + 200];
	char text[VALUE_TEXT_SIZE];

	if (value->alarm)
		return value->alarm == RTU_ALARM_LOW ? "low alarm" : "high alarm";
	if (value->quality == RTU_QUALITY_GOOD || !*value->text)
		return rtu_value_reason(value);
	snprintf(note, sizeof(note), "%s (%s %s)", rtu_value_reason(value),
		 value->quality == RTU_QUALITY_STALE ? "was" : "reads",
		 value_with_unit(point, value, text));
	return note;
}

void json_add_value(struct json_object *parent, const char *key, const struct rtu_value *value)
{
	if (value->quality != RTU_QUALITY_GOOD)
		json_add_string(parent, key, NULL);
	else if (value->flags & RTU_VALUE_NUMERIC)
		json_add_number(parent, key, value->text);
	else if (value->flags & RTU_VALUE_STATE)
		json_add_double(parent, key, value->number, 15);
	else
		json_add_string(parent, key, value->text);
}

void value_json(struct json_object *object, const struct rtu_point *point,
		const struct rtu_value *value)
{
	bool good = value->quality == RTU_QUALITY_GOOD;

	json_add_string(object, "name", rtu_point_name(point));
	json_add_value(object, "value", value);
	json_add_string(object, "text", good ? value->text : NULL);
	json_add_string(object, "unit", rtu_point_unit(point));
	json_add_string(object, "quality", rtu_quality_name(value->quality));
	json_add_string(object, "alarm", rtu_alarm_name(value->alarm));
	json_add_string(object, "reason", good ? NULL : rtu_value_reason(value));
	json_add_time(object, "time", value->time_ns);
	if (value->time_ns)
		json_add_uint(object, "age_ms", value->age_ns / 1000000);
	else
		json_add_string(object, "age_ms", NULL);
}

struct table *value_table(void)
{
	return table_new("POINT\t>VALUE\tUNIT\tQUALITY\t>AGE\tNOTE");
}

void value_row(struct table *table, const struct rtu_point *point, const struct rtu_value *value)
{
	bool good = value->quality == RTU_QUALITY_GOOD;
	char age[RTU_TIME_SIZE];

	table_cell(table, PLAIN, "%s", rtu_point_name(point));
	table_cell(table, value->alarm ? WARN : PLAIN, "%s", good ? value->text : "?");
	table_cell(table, PLAIN, "%s", rtu_point_unit(point));
	table_cell(table, good ? GOOD : BAD, "%s", rtu_quality_name(value->quality));
	table_cell(table, PLAIN, "%s",
		   value->time_ns ? format_duration(value->age_ns / 1000, age) : "-");
	table_cell(table, WARN, "%s", value_note(point, value));
}
