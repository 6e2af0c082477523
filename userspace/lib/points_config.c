// SPDX-License-Identifier: LGPL-2.1-or-later
/* The keys of a [slave] that concern its map, and the points of a whole configuration. */
#include <errno.h>
#include <stddef.h>

#include <rtu/error.h>

#include "map.h"
#include "parse.h"
#include "section.h"

static int check_order(const char *value)
{
	return point_parse_order(value) < 0 ? -EINVAL : 0;
}

static int check_period(const char *value)
{
	uint32_t ms;

	return parse_ms(value, &ms);
}

const struct key points_keys[] = {
	{ "points", .type = KEY_PATH },
	{ "order", KEY_STRING, .fallback = "abcd", .check = check_order },
	{ "period", KEY_STRING, .fallback = "0", .check = check_period },
	{ "addresses", KEY_CHOICE, .fallback = "auto", .choices = "auto|modicon|literal|hex" },
	{ "base", KEY_CHOICE, .fallback = "0", .choices = "0|1" },
	/* In the order of enum mbrtu_table. */
	{ "table", KEY_CHOICE, .fallback = "holding", .choices = "coil|discrete|input|holding" },
	{ "encoding", .type = KEY_STRING },
	/* In the order of MARK_*. */
	{ "decimal", KEY_CHOICE, .fallback = "auto", .choices = "auto|point|comma" },
	{ "max-gap", KEY_UINT, .fallback = "125", .max = RTU_READ_REGISTERS_MAX },
	{ "mask-write", KEY_BOOL, .fallback = "yes" },
	{ }
};

unsigned int points_address_options(const struct rtu_section *slave)
{
	static const unsigned int options[] = {
		0, RTU_PARSE_MODICON, RTU_PARSE_LITERAL, RTU_PARSE_X_HEX
	};

	return options[rtu_section_uint(slave, "addresses")] |
	       (rtu_section_uint(slave, "base") ? RTU_PARSE_BASE1 : 0);
}

int points_model(struct rtu_section *section, struct rtu_points *points, struct rtu_point *model)
{
	const char *name = rtu_section_string(section, "bus");
	struct rtu_section *bus = rtu_config_section(rtu_section_config(section), "bus", name);
	struct point_slave *slave = points_alloc(points, sizeof(*slave));

	if (!slave)
		return -ENOMEM;
	*slave = (struct point_slave){
		.name = rtu_section_name(section),
		.bus = name,
		.unit = rtu_section_uint(section, "unit"),
		.served = rtu_settings_value(rtu_section_settings(bus), MBRTU_A_CONFIG_ROLE) ==
			  MBRTU_ROLE_SLAVE,
		.multiple = rtu_section_uint(section, "write-multiple"),
		.mask_write = rtu_section_uint(section, "mask-write"),
	};
	point_init(model, slave);
	model->order = point_parse_order(rtu_section_string(section, "order"));
	return parse_ms(rtu_section_string(section, "period"), &model->period_ms);
}

int points_finish(struct rtu_config *config, struct rtu_points *points)
{
	const struct rtu_point *twins[2];
	int ret = points_index(points, twins);
	struct rtu_section *slave;

	if (ret != -EEXIST)
		return ret;
	slave = rtu_config_section(config, "slave", twins[1]->slave->name);
	return rtu_fail(EINVAL, "%s:%u: '%.80s' makes the name %s, as line %u does; rename one",
			rtu_section_string(slave, "points"), twins[1]->line, twins[1]->label,
			twins[1]->name, twins[0]->line);
}

struct rtu_points *rtu_points_load(struct rtu_config *config)
{
	struct rtu_section *slave = rtu_config_section(config, "slave", NULL);
	struct rtu_points *points = points_new();
	int ret = 0;

	if (!points)
		return NULL;
	for (; slave && !ret; slave = rtu_section_next(slave))
		ret = map_load(slave, points);
	if (!ret && !points_finish(config, points))
		return points;
	rtu_points_free(points);
	return NULL;
}
