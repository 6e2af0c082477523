// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "map.h"
#include "rig.h"

void rig_free(struct rig *rig)
{
	rtu_scan_free(rig->scan);
	rtu_points_free(rig->points);
	rtu_config_free(rig->config);
	*rig = (struct rig){ };
}

int rig_load(struct rig *rig, const char *bus_keys, const char *slave_keys, const void *map,
	     size_t size)
{
	char text[512];

	rig_free(rig);
	snprintf(text, sizeof(text), "[bus b]\n%s\n[slave m]\nbus = b\nunit = 1\npoints = m.csv\n%s\n",
		 bus_keys, slave_keys);
	rig->config = rtu_config_parse("rig.ini", text, strlen(text));
	if (!rig->config)
		return -errno;
	rig->settings = rtu_section_settings(rtu_config_section(rig->config, "bus", "b"));
	rig->points = points_new();
	return map_parse(rtu_config_section(rig->config, "slave", "m"), map, size, rig->points) ?:
	       points_finish(rig->config, rig->points);
}

int rig_plan(struct rig *rig)
{
	struct rtu_section *slave = rtu_config_section(rig->config, "slave", "m");

	rig->scan = rtu_scan_new();
	if (rtu_section_has(slave, "max-read"))
		rtu_scan_set_slave(rig->scan, 1, MBRTU_A_SLAVE_MAX_READ,
				   rtu_section_uint(slave, "max-read"));
	return points_add_entries(slave, rig->points, rig->settings, rig->scan) ?:
	       rtu_scan_check(rig->scan, rig->settings);
}

bool reads_back(const struct rtu_point *point, const uint8_t *data)
{
	const struct rtu_address *at = rtu_point_address(point);
	uint8_t back[RTU_POINT_BYTES_MAX], mask[RTU_POINT_BYTES_MAX];
	char text[RTU_VALUE_SIZE + 80];
	struct rtu_value value;
	const char *unit;

	rtu_point_decode(point, data, &value);
	if (value.quality != RTU_QUALITY_GOOD)
		return true;
	unit = value.flags & RTU_VALUE_NUMERIC ? rtu_point_unit(point) : "";
	snprintf(text, sizeof(text), "%s%s%s", value.text, *unit ? " " : "", unit);
	if (rtu_point_encode(point, text, back, mask))
		return false;
	for (size_t i = 0; i < rtu_table_bytes(at->table, at->count); i++) {
		if (back[i] != (data[i] & mask[i]))
			return !rtu_fail(EINVAL, "'%s' leads to other bits", text);
	}
	return true;
}
