/* SPDX-License-Identifier: GPL-2.0 */
/* The buses, slaves and points of a configuration, with the buses kept open for reading. */
#ifndef COMMON_PLANT_H
#define COMMON_PLANT_H

#include <rtu/point.h>

#include "json_add.h"
#include "link.h"

struct plant_slave {
	const char *name;
	unsigned int unit;
	struct link *link;
	size_t first, end;	/* its points, for rtu_points_at() */
};

struct plant {
	struct rtu_points *points;
	struct link links[MBRTU_BUSES_MAX];
	size_t link_count;
	struct plant_slave *slaves;
	size_t slave_count;
	uint8_t *point_links;	/* for each point, its index in links */
};

/* Fails as librtu does; call plant_stop() either way. */
int plant_start(struct plant *plant, struct event_base *base, struct rtu_config *config);
void plant_stop(struct plant *plant);

/* These take a point by its index in plant->points. */
void plant_sample(const struct plant *plant, size_t index, struct rtu_value *value);
bool plant_in_alarm(const struct plant *plant, size_t index);

bool plant_has_thresholds(const struct rtu_point *point);

/* False, and the state is unknown, if the bus is away or does not scan the slave. */
bool plant_slave_status(const struct plant_slave *slave, struct mbrtu_map_slave *status);

/* What is wrong with a slave, for people, or NULL. */
const char *plant_slave_problem(const struct plant_slave *slave);

/* Adds the members that describe a value. Only a good one has "value" and "text". */
void plant_add_value(struct json_object *object, const struct rtu_point *point,
		     const struct rtu_value *value);

#endif
