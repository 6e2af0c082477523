/* SPDX-License-Identifier: GPL-2.0 */
/* One slave "m" with a map, all in memory. */
#ifndef POINTS_RIG_H
#define POINTS_RIG_H

#include <rtu/rtu.h>

struct rig {
	struct rtu_config *config;
	struct rtu_points *points;
	struct rtu_scan *scan;
	const struct rtu_settings *settings;
};

/* Replace what @rig holds. The keys are lines of the [bus] and of the [slave]. */
int rig_load(struct rig *rig, const char *bus_keys, const char *slave_keys, const void *map,
	     size_t size);
/* Derive its scan. */
int rig_plan(struct rig *rig);
void rig_free(struct rig *rig);

/* Whether the text of the value in @data, with its unit, leads back to the same bits. */
bool reads_back(const struct rtu_point *point, const uint8_t *data);

#endif
