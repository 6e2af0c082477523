// SPDX-License-Identifier: GPL-2.0
/* Registers as typed values, without a map. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "points.h"

#define TWO_WORDS	(RTU_ADDRESS_DWORD | RTU_ADDRESS_FLOAT)

/* Those of one register have only the first and the third. */
static const char *const orders[] = { "abcd", "cdab", "badc", "dcba" };

static const struct {
	const char *name;
	unsigned int registers;
} views[] = {
	{ "u16", 1 }, { "i16", 1 }, { "bcd16", 1 }, { "u32", 2 }, { "i32", 2 }, { "f32", 2 },
	{ "bcd32", 2 }, { "u64", 4 }, { "i64", 4 }, { "f64", 4 }, { "bcd64", 4 }, { "string", 0 },
};

bool typed_is_all(const struct call *call)
{
	return !strcasecmp(call_flag(call, "as") ?: "", "all");
}

struct rtu_points *typed_point(const struct call *call, const struct rtu_address *address)
{
	const char *type = call_flag(call, "as"), *order = call_flag(call, "order");
	struct rtu_address first = *address;
	struct rtu_points *points;

	if ((type || order) && (rtu_table_is_bits(first.table) || (first.flags & RTU_ADDRESS_BIT)))
		exit(fail_usage("--as and --order take whole registers, not bits"));
	if (typed_is_all(call) || (!type && !order && !(first.flags & TWO_WORDS)))
		return NULL;
	/* A range is the length of a bare string, and of all the values for other types. */
	if (type && !strcasecmp(type, "string") && first.count > 1)
		first.flags |= RTU_ADDRESS_RANGE;
	else
		first = (struct rtu_address){
			.table = first.table, .address = first.address,
			.flags = first.flags & ~RTU_ADDRESS_RANGE, .count = first.flags & TWO_WORDS ? 2 : 1,
		};
	points = rtu_points_single(&first, type, order);
	if (!points)
		exit(fail_usage("%s", rtu_error()));
	return points;
}

/* One view of the registers from @address on, of which there are @left; false if it has none. */
static bool view(size_t type, size_t order, unsigned int left, const uint8_t *data,
		 struct rtu_value *value)
{
	struct rtu_address address = {
		.table = MBRTU_TABLE_HOLDING, .flags = RTU_ADDRESS_RANGE,
		.count = views[type].registers ?: MIN(left, 8),
	};
	struct rtu_points *points;

	if (address.count > left || (views[type].registers < 2 && order % 2))
		return false;
	points = need_memory(rtu_points_single(&address, views[type].name, orders[order]));
	rtu_point_decode(rtu_points_at(points, 0), data, value);
	rtu_points_free(points);
	return true;
}

static void print_views(struct rtu_address address, const uint8_t *data, unsigned int left)
{
	struct table *table = table_new("TYPE\t>abcd\t>cdab\t>badc\t>dcba");
	char name[RTU_ADDRESS_SIZE];
	struct rtu_value value;

	printf("%s%s%s", colour(BOLD), rtu_address_format(&address, name), colour(PLAIN));
	for (size_t i = 0; i < MIN(left, 4); i++)
		printf(" 0x%04X", item_at(address.table, data, i));
	putchar('\n');
	for (size_t type = 0; type < ARRAY_SIZE(views); type++) {
		if (views[type].registers > left)
			continue;
		table_cell(table, PLAIN, "%s", views[type].name);
		for (size_t order = 0; order < ARRAY_SIZE(orders); order++) {
			if (!view(type, order, left, data, &value))
				table_cell(table, PLAIN, "%s", "");
			else if (value.quality == RTU_QUALITY_GOOD)
				table_cell(table, PLAIN, "%s", value.text);
			else
				table_cell(table, DIM, "-");
		}
	}
	table_print(table, "  ");
}

void typed_print(const struct rtu_point *point, const struct rtu_address *address,
		 const uint8_t *data, unsigned int count)
{
	unsigned int step = point ? rtu_point_address(point)->count : 1;
	struct rtu_address at = *address;
	char name[RTU_ADDRESS_SIZE];
	struct rtu_value value;

	for (unsigned int i = 0; i < count; i += step, at.address += step) {
		if (!point) {
			fputs(i ? "\n" : "", stdout);
			print_views(at, data + 2 * i, count - i);
			continue;
		}
		rtu_point_decode(point, data + 2 * i, &value);
		printf("%s %s%s\n", rtu_address_format(&at, name),
		       value.quality == RTU_QUALITY_GOOD ? "" : "invalid: ", value.text);
	}
}

static void add_views(struct json_object *item, const uint8_t *data, unsigned int left)
{
	struct rtu_value value;

	for (size_t type = 0; type < ARRAY_SIZE(views); type++) {
		struct json_object *by_order = NULL;

		for (size_t order = 0; order < ARRAY_SIZE(orders); order++) {
			if (!view(type, order, left, data, &value))
				continue;
			by_order = by_order ?: json_add_object(item, views[type].name);
			json_add_value(by_order, orders[order], &value);
		}
	}
}

void typed_json(struct json_object *root, const struct rtu_point *point, const uint8_t *data,
		unsigned int count)
{
	unsigned int step = point ? rtu_point_address(point)->count : 1;
	struct json_object *values;
	struct rtu_value value;

	json_add_string(root, "type", point ? rtu_point_type(point) : "all");
	json_add_string(root, "order", point ? rtu_point_order(point) : NULL);
	values = json_add_array(root, "values");
	for (unsigned int i = 0; i < count; i += step) {
		if (point) {
			rtu_point_decode(point, data + 2 * i, &value);
			json_add_value(values, NULL, &value);
		} else {
			add_views(json_add_object(values, NULL), data + 2 * i, count - i);
		}
	}
}
