// SPDX-License-Identifier: GPL-2.0
/*
 * Raise or lower a named value of the configuration.
 *
 *	RTU_CONFIG=plant.ini ./nudge drive.setpoint -2.5
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include <rtu/rtu.h>

int main(int argc, char **argv)
{
	const struct rtu_point *point;
	struct rtu_config *config;
	struct rtu_points *points;
	struct rtu_value value;
	struct rtu_bus *bus;
	char text[32], *end;
	double step;

	if (argc != 3)
		errx(2, "usage: nudge POINT STEP");
	step = strtod(argv[2], &end);
	if (*end)
		errx(2, "%s is not a number", argv[2]);

	config = rtu_config_load(NULL);
	points = config ? rtu_points_load(config) : NULL;
	point = points ? rtu_points_find(points, argv[1]) : NULL;
	bus = point ? rtu_bus_open(rtu_point_bus(point), 0) : NULL;
	if (!bus || rtu_point_read(point, bus, &value))
		errx(1, "%s", rtu_error());
	if (value.quality != RTU_QUALITY_GOOD)
		errx(1, "%s: %s", argv[1], rtu_value_reason(&value));

	snprintf(text, sizeof(text), "%.10g", value.number + step);
	if (rtu_point_write(point, text))
		errx(1, "%s", rtu_error());
	printf("%s -> %s %s\n", value.text, text, rtu_point_unit(point));

	rtu_bus_close(bus);
	rtu_points_free(points);
	rtu_config_free(config);
	return 0;
}
