// SPDX-License-Identifier: LGPL-2.1-or-later
/* The numbers of a row: scale, offset and limits. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include <rtu/error.h>

#include "map.h"

#define UNIT_MAX	63

static int not_a_number(const char *text)
{
	return rtu_fail(EINVAL, "'%.80s' is not a number; write it like 12 or -0.5", text);
}

static bool fits(const struct decimal *number)
{
	return decimal_highest(number) < POINT_SCALE_DIGITS &&
	       decimal_lowest(number) >= -POINT_SCALE_DIGITS;
}

static int too_many_digits(void)
{
	return rtu_fail(ERANGE,
			"too many digits; the limit is %d on either side of the point, and 9 in a divisor",
			POINT_SCALE_DIGITS);
}

static int divide(struct scale *scale, struct decimal by)
{
	struct decimal quotient, back;
	uint32_t divisor;

	if (decimal_is_zero(&by))
		return rtu_fail(EINVAL, "nothing can be divided by 0");
	if (!fits(&by) || !fits(&scale->factor))
		return too_many_digits();
	if (by.negative)
		scale->factor = decimal_negate(scale->factor);
	by.negative = false;
	by = decimal_multiply(by, scale->divisor);
	while (decimal_lowest(&by) < 0) {
		by = decimal_multiply(by, 10);
		scale->factor = decimal_multiply(scale->factor, 10);
	}
	while (decimal_highest(&by) >= 9 && decimal_lowest(&by) > 0) {
		by = decimal_divide(by, 10);
		scale->factor = decimal_divide(scale->factor, 10);
	}
	if (!decimal_to_uint(&by, &divisor))
		return too_many_digits();
	scale->divisor = divisor;
	quotient = decimal_divide(scale->factor, divisor);
	back = decimal_multiply(quotient, divisor);
	if (!decimal_compare(&back, &scale->factor) && fits(&quotient))
		*scale = (struct scale){ quotient, 1 };
	return 0;
}

/* Read "0.1" or "1/10" and move past it. Returns 1, or 0 if *@text starts otherwise. */
static int take_scale(const char **text, struct scale *scale)
{
	const char *at = *text;
	struct decimal by;
	int ret;

	*scale = (struct scale){ decimal_from(1, false), 1 };
	ret = *at == '/' ? 0 : decimal_take(&at, &scale->factor);
	if (ret < 0)
		return ret == -ERANGE ? too_many_digits() : 0;
	at += strspn(at, " ");
	if (*at == '/') {
		at += 1 + strspn(at + 1, " ");
		if (decimal_take(&at, &by) < 0)
			return 0;
		ret = divide(scale, by);
	}
	*text = at + strspn(at, " ");
	return ret < 0 ? ret : 1;
}

static bool is_one(const struct scale *scale)
{
	struct decimal divisor = decimal_from(scale->divisor, false);

	return !decimal_compare(&scale->factor, &divisor);
}

/* Not the rest of "0-100%", "0=off", "10^3" or "1,5". */
static bool starts_a_unit(const char *text)
{
	return !*text || !strchr("0123456789-~=:.,^*+/()x", *text);
}

static int from_unit(const char **unit, struct scale *scale)
{
	const char *at = *unit + (**unit == 'x' || **unit == '*');
	int ret = take_scale(&at, scale);

	if (ret > 0 && starts_a_unit(at))
		*unit = at;
	else
		*scale = (struct scale){ decimal_from(1, false), 1 };
	return ret < 0 ? ret : 0;
}

/* A cell may repeat the unit after its number, or give it if no other does. */
static int from_column(const char *cell, const char **unit, struct scale *scale)
{
	const char *at = cell;
	int ret = take_scale(&at, scale);

	if (ret < 0)
		return ret;
	if (!ret || !starts_a_unit(at) || (*at && **unit && strcmp(at, *unit)))
		return not_a_number(cell);
	if (*at)
		*unit = at;
	return 0;
}

static int from_divisor(const char *cell, struct scale *scale)
{
	const char *end = cell;
	struct decimal by;

	if (decimal_take(&end, &by) < 0 || *end)
		return not_a_number(cell);
	return divide(scale, by);
}

static int from_gain(struct map *map, const char **unit, struct scale *scale)
{
	const char *cell = map->cell[COLUMN_GAIN];
	bool multiplies = map->habits.small_gain;
	int ret;

	if (!is_one(scale))
		return rtu_fail(EINVAL, "the row has a scale already; drop one of the two");
	ret = multiplies ? from_column(cell, unit, scale) : from_divisor(cell, scale);
	if (!ret && !is_one(scale))
		map_doubt(map, DOUBT_GAIN,
			  "a gain of %s is taken to %s the register; name the column Divisor or Scale to say which is meant",
			  cell, multiplies ? "multiply" : "divide");
	return ret;
}

static int keep(struct map *map, const char **field, const char *text)
{
	if (!*field || strcmp(*field, text))
		*field = points_strdup(map->points, text);
	return *field ? 0 : -ENOMEM;
}

static int keep_scale(struct map *map, struct rtu_point *point, const struct scale *scale)
{
	char text[DECIMAL_SIZE + 16];

	if (decimal_is_zero(&scale->factor))
		return rtu_fail(EINVAL, "a scale of 0 makes every value 0; leave it empty, or write 1");
	if (!fits(&scale->factor))
		return too_many_digits();
	decimal_format(scale->factor, -1, text);
	if (scale->divisor != 1)
		sprintf(text + strlen(text), "/%u", scale->divisor);
	return keep(map, &point->scale, text);
}

static int set_scale(struct map *map, struct rtu_point *point)
{
	struct scale scale = { decimal_from(1, false), 1 }, own;
	const char *unit = map->cell[COLUMN_UNIT];
	char **cell = map->cell;

	if (from_unit(&unit, &own))
		return map_blame(map, COLUMN_UNIT);
	if (*cell[COLUMN_SCALE] && from_column(cell[COLUMN_SCALE], &unit, &scale))
		return map_blame(map, COLUMN_SCALE);
	if (*cell[COLUMN_DIVISOR] && from_divisor(cell[COLUMN_DIVISOR], &scale))
		return map_blame(map, COLUMN_DIVISOR);
	if (*cell[COLUMN_GAIN] && from_gain(map, &unit, &scale))
		return map_blame(map, COLUMN_GAIN);
	if (!is_one(&own) && !is_one(&scale) &&
	    (own.divisor != scale.divisor || decimal_compare(&own.factor, &scale.factor))) {
		rtu_fail(EINVAL, "'%.80s' holds a scale, and the row has another; drop one of the two",
			 cell[COLUMN_UNIT]);
		return map_blame(map, COLUMN_UNIT);
	}
	if (keep_scale(map, point, is_one(&scale) ? &own : &scale))
		return map_blame(map, is_one(&scale) ? COLUMN_UNIT : COLUMN_SCALE);
	if (strlen(unit) > UNIT_MAX) {
		rtu_fail(EINVAL, "a unit has at most %d bytes; shorten it", UNIT_MAX);
		return map_blame(map, COLUMN_UNIT);
	}
	return keep(map, &point->unit, unit);
}

static int set_number(struct map *map, const struct rtu_point *point, enum column column,
		      const char **field)
{
	const char *cell = map->cell[column], *end = cell;
	char text[DECIMAL_SIZE];
	struct decimal number;
	int ret;

	if (!*cell)
		return 0;
	ret = decimal_take(&end, &number);
	if (ret == -EINVAL || (*end && strcmp(end + (*end == ' '), point->unit)))
		not_a_number(cell);
	else if (ret < 0 || (column == COLUMN_OFFSET && !fits(&number)))
		too_many_digits();
	else if (point->type->coding == CODING_STRING)
		rtu_fail(EINVAL, "a string takes no number here; leave it empty");
	else if (column == COLUMN_DEADBAND && number.negative)
		rtu_fail(EINVAL, "a deadband cannot be negative");
	else
		return keep(map, field, decimal_format(number, -1, text));
	return map_blame(map, column);
}

static int check_pair(struct map *map, const struct rtu_point *point, enum rtu_limit lower)
{
	if (!(rtu_point_limit(point, lower) > rtu_point_limit(point, lower + 1)))
		return 0;
	rtu_fail(EINVAL, "%s is above the upper end, %s; swap them", point->limit[lower],
		 point->limit[lower + 1]);
	return map_blame(map, COLUMN_MIN + lower);
}

int map_scale(struct map *map, struct rtu_point *point)
{
	enum coding coding = point->type->coding;
	int ret = set_scale(map, point) ?: set_number(map, point, COLUMN_OFFSET, &point->offset);

	for (int limit = 0; !ret && limit <= RTU_LIMIT_DEADBAND; limit++)
		ret = set_number(map, point, COLUMN_MIN + limit, &point->limit[limit]);
	if (ret)
		return ret;
	map->offsets_like_addresses += number_value(point->offset) == point->address.address;
	map->offsets_given |= !!strcmp(point->offset, "0");
	if ((coding == CODING_BIT || coding == CODING_STRING) &&
	    (strcmp(point->scale, "1") || strcmp(point->offset, "0"))) {
		rtu_fail(EINVAL, "a %s cannot be scaled; leave its scale and offset empty",
			 point->type->name);
		return map_blame(map, strcmp(point->scale, "1") ? COLUMN_SCALE : COLUMN_OFFSET);
	}
	return check_pair(map, point, RTU_LIMIT_MIN) ?: check_pair(map, point, RTU_LIMIT_LOW);
}
