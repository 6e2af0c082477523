/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef LIBRTU_POINT_H
#define LIBRTU_POINT_H

#include <rtu/point.h>

#include "decimal.h"

enum coding { CODING_BIT, CODING_UNSIGNED, CODING_SIGNED, CODING_BCD, CODING_FLOAT, CODING_STRING };

struct point_type {
	const char *name;
	enum coding coding;
	unsigned int bits;	/* 0 for a string */
	unsigned int shift;	/* of a byte in its register */
	const char *aliases;
};

#define ORDER_LOW_WORD_FIRST	(1 << 0)
#define ORDER_LOW_BYTE_FIRST	(1 << 1)

struct point_state {
	int64_t raw;
	const char *name;
};

struct point_slave {
	const char *name, *bus;
	unsigned int unit;
	bool served;		/* the bus has the slave role, so this slave is us */
	bool multiple;		/* takes only functions 15 and 16 */
	bool mask_write;	/* may be tried with function 22 */
};

/* Numbers are kept as exact texts, which take less room than a struct decimal. */
struct rtu_point {
	const struct point_slave *slave;
	const struct point_type *type;
	const char *name, *label, *description, *unit, *scale, *offset;
	const char *limit[RTU_LIMIT_DEADBAND + 1];	/* NULL where there is none */
	const struct point_state *states;
	struct rtu_address address;
	uint32_t period_ms;
	uint32_t line;		/* of its map */
	uint16_t state_count;
	uint8_t order;		/* ORDER_* */
	uint8_t flags;		/* RTU_POINT_* */
};

struct rtu_points {
	struct rtu_point *list;
	size_t count, room;
	const struct rtu_point **by_name;
	struct block *blocks;	/* hold whatever the points refer to */
};

/* points.c */

struct rtu_points *points_new(void);
/* Memory that lasts as long as @points. */
void *points_alloc(struct rtu_points *points, size_t size);
char *points_strdup(struct rtu_points *points, const char *text);
/* A point that has only its defaults. */
void point_init(struct rtu_point *point, const struct point_slave *slave);
int points_append(struct rtu_points *points, const struct rtu_point *point);
/* Sort the names, once all are there. If two are equal, fails with EEXIST and sets @twins. */
int points_index(struct rtu_points *points, const struct rtu_point *twins[2]);

/* points_config.c */

/* A point that has the defaults of a [slave]. */
int points_model(struct rtu_section *slave, struct rtu_points *points, struct rtu_point *model);
/* points_index(), with a message that says where a repeated name stands. */
int points_finish(struct rtu_config *config, struct rtu_points *points);

/* points_plan.c: points_plan() for the points of @slave, of which there must be some. */
int points_add_entries(struct rtu_section *slave, const struct rtu_points *points,
		       const struct rtu_settings *settings, struct rtu_scan *scan);

/* point_type.c */

/* ORDER_*, from "cdab" or "low word first". */
int point_parse_order(const char *text);
/*
 * Give a point that has its address the type that @text names, or the address's
 * own for "". @registers is the length that a map gives, or 0. "f32_cdab" also
 * sets the order.
 */
int point_set_type(struct rtu_point *point, const char *text, unsigned int registers);

/* point_number.c: between raw bits and exact texts, for all codings but strings. */

#define POINT_SCALE_DIGITS	18	/* of a scale or an offset, on either side of the point */

struct scale {
	struct decimal factor;
	uint32_t divisor;
};

/* Of a text as rtu_point_scale() gives it. */
struct scale scale_parse(const char *text);
/* False if @raw is no number; the text then shows what it is. */
bool number_format(const struct rtu_point *point, uint64_t raw, char text[DECIMAL_SIZE]);
int number_parse(const struct rtu_point *point, const char *text, uint64_t *raw);
/* The raw number of an integer with its sign, as states name it. */
int64_t number_signed(const struct rtu_point *point, uint64_t raw);
/* Whether an integer point can hold @number, whose bits then go to @raw. */
bool number_holds(const struct rtu_point *point, int64_t number, uint64_t *raw);
/* strtod(), whatever the locale. */
double number_value(const char *text);

#endif /* LIBRTU_POINT_H */
