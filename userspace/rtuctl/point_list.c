// SPDX-License-Identifier: GPL-2.0
/* What the maps were taken to mean, for rtuctl check. */
#include <math.h>
#include <string.h>

#include "points.h"

static const char *access_of(const struct rtu_point *point)
{
	static const char *const words[] = { "-", "r", "w", "rw" };

	return words[rtu_point_flags(point) & (RTU_POINT_READ | RTU_POINT_WRITE)];
}

static void add_row(struct table *table, const struct rtu_point *point)
{
	const char *offset = rtu_point_offset(point);
	uint32_t period_ms = rtu_point_period_ms(point);
	char text[RTU_ADDRESS_SIZE + RTU_TIME_SIZE];

	table_cell(table, PLAIN, "%s", rtu_point_name(point));
	table_cell(table, PLAIN, "%s", rtu_address_format(rtu_point_address(point), text));
	if (rtu_point_kind(point) == RTU_POINT_STRING)
		table_cell(table, PLAIN, "string%u", 2 * rtu_point_address(point)->count);
	else
		table_cell(table, PLAIN, "%s", rtu_point_type(point));
	table_cell(table, PLAIN, "%s", rtu_point_order(point));
	table_cell(table, PLAIN, "%s", rtu_point_scale(point));
	table_cell(table, PLAIN, "%s", offset);
	table_cell(table, PLAIN, "%s", rtu_point_unit(point));
	table_cell(table, PLAIN, "%s", access_of(point));
	table_cell(table, PLAIN, "%s", !(rtu_point_flags(point) & RTU_POINT_SCAN) ? "never" :
		   period_ms ? rtu_format_time(period_ms * 1000ULL, text) : "-");
}

void points_print(const struct rtu_points *points, const char *bus)
{
	const struct rtu_point *point;
	struct table *table = NULL;

	for (size_t i = 0; (point = rtu_points_at(points, i)); i++) {
		if (strcmp(rtu_point_bus(point), bus))
			continue;
		if (!table)
			table = table_new("POINT\tADDRESS\tTYPE\tORDER\t>SCALE\t>OFFSET\tUNIT\tACCESS\t>EVERY");
		add_row(table, point);
	}
	if (!table)
		return;
	table_print(table, "  ");
	putchar('\n');
}

static void add_point(struct json_object *item, const struct rtu_point *point)
{
	static const char *const limits[] = { "min", "max", "low", "high", "deadband" };
	const struct rtu_address *address = rtu_point_address(point);
	struct json_object *states = NULL;
	const char *state;
	char text[32];
	int64_t raw;

	json_add_string(item, "name", rtu_point_name(point));
	json_add_string(item, "label", rtu_point_label(point));
	json_add_string(item, "description", rtu_point_description(point));
	json_add_string(item, "table", rtu_table_name(address->table));
	json_add_uint(item, "address", address->address);
	if (address->flags & RTU_ADDRESS_BIT)
		json_add_uint(item, "bit", address->bit);
	json_add_uint(item, "count", address->count);
	json_add_string(item, "type", rtu_point_type(point));
	json_add_string(item, "order", rtu_point_order(point));
	json_add_string(item, "scale", rtu_point_scale(point));
	json_add_string(item, "offset", rtu_point_offset(point));
	json_add_string(item, "unit", rtu_point_unit(point));
	json_add_string(item, "access", access_of(point));
	json_add_bool(item, "scanned", rtu_point_flags(point) & RTU_POINT_SCAN);
	json_add_uint(item, "period_ms", rtu_point_period_ms(point));
	for (size_t i = 0; i < ARRAY_SIZE(limits); i++) {
		if (!isnan(rtu_point_limit(point, i)))
			json_add_double(item, limits[i], rtu_point_limit(point, i), 15);
	}
	for (size_t i = 0; (state = rtu_point_state(point, i, &raw)); i++) {
		states = states ?: json_add_object(item, "states");
		snprintf(text, sizeof(text), "%lld", (long long)raw);
		json_add_string(states, text, state);
	}
}

void points_json(struct json_object *list, const struct rtu_points *points, const char *bus)
{
	const struct rtu_point *point;

	for (size_t i = 0; (point = rtu_points_at(points, i)); i++) {
		if (!strcmp(rtu_point_bus(point), bus))
			add_point(json_add_object(list, NULL), point);
	}
}
