/* SPDX-License-Identifier: GPL-2.0 */
/* What the commands on named points share. */
#ifndef RTUCTL_POINTS_H
#define RTUCTL_POINTS_H

#include "rtuctl.h"

/* selection.c */

/* Some points of the configuration, and their buses. */
struct selection {
	struct rtu_config *config;
	struct rtu_points *points;
	const struct rtu_point **list;
	size_t count;
	bool by_name;		/* it is one point, named in full */
	struct {
		const char *name;
		struct rtu_bus *bus;
	} buses[MBRTU_BUSES_MAX];
};

/*
 * Select by @count names and patterns, or all without any, or end the program.
 * A pattern picks only points that have the RTU_POINT_* of @flag.
 */
void selection_open(struct selection *selection, const struct call *call, int count, char **words,
		    unsigned int flag);
void selection_close(struct selection *selection);
/* The open bus of that name; NULL, with rtu_error(), while there is none. */
struct rtu_bus *selection_bus(struct selection *selection, const char *name);
/* The same, or end the program. */
struct rtu_bus *selection_need_bus(struct selection *selection, const char *name);
/* The same, but NULL at once if the last try to open it failed. */
struct rtu_bus *selection_bus_if_open(struct selection *selection, const char *name);

/* values.c */

/* "230.1 V" */
#define VALUE_TEXT_SIZE	(RTU_VALUE_SIZE + 80)
char *value_with_unit(const struct rtu_point *point, const struct rtu_value *value,
		      char text[VALUE_TEXT_SIZE]);
/* Why it is not good, or which alarm it raises, or "". */
const char *value_note(const struct rtu_point *point, const struct rtu_value *value);
/* A number, a string, or null unless it is good. */
void json_add_value(struct json_object *parent, const char *key, const struct rtu_value *value);
void value_json(struct json_object *object, const struct rtu_point *point,
		const struct rtu_value *value);
struct table *value_table(void);
void value_row(struct table *table, const struct rtu_point *point, const struct rtu_value *value);

/* point_list.c: the points of a bus, as its maps describe them. */
void points_print(const struct rtu_points *points, const char *bus);
void points_json(struct json_object *list, const struct rtu_points *points, const char *bus);

/* typed.c: registers as values of the type that --as and --order, or the address, give. */

/* NULL if no type is given, or "all". Ends the program if the type is wrong. */
struct rtu_points *typed_point(const struct call *call, const struct rtu_address *address);
bool typed_is_all(const struct call *call);
/* Print @count registers as values like @point, or in every type and order if that is NULL. */
void typed_print(const struct rtu_point *point, const struct rtu_address *address,
		 const uint8_t *data, unsigned int count);
void typed_json(struct json_object *root, const struct rtu_point *point, const uint8_t *data,
		unsigned int count);

#define TYPED_TYPES	"u8|i8|u16|i16|u32|i32|u64|i64|f32|f64|bcd16|bcd32|bcd64|string"
#define TYPED_ORDERS	"abcd|cdab|badc|dcba"

#endif /* RTUCTL_POINTS_H */
