/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Building JSON with json-c. Each call adds under @key, or to the end of an array
 * if that is NULL, and ends the program for lack of memory.
 */
#ifndef COMMON_JSON_ADD_H
#define COMMON_JSON_ADD_H

#include <stdbool.h>
#include <stdint.h>

#include <json.h>

/* A new object that belongs to the caller. */
struct json_object *json_root(void);

/* A NULL @value becomes null. */
void json_add_string(struct json_object *parent, const char *key, const char *value);
void json_add_uint(struct json_object *parent, const char *key, uint64_t value);
void json_add_bool(struct json_object *parent, const char *key, bool value);
/* With at most @digits significant ones; null unless it is finite. */
void json_add_double(struct json_object *parent, const char *key, double value, int digits);
/* A number, exactly as @text writes it. */
void json_add_number(struct json_object *parent, const char *key, const char *text);
/* A time of CLOCK_MONOTONIC as "2024-05-01T12:00:00.250Z"; null for 0. */
void json_add_time(struct json_object *parent, const char *key, uint64_t time_ns);

/* These return the new container. */
struct json_object *json_add_object(struct json_object *parent, const char *key);
struct json_object *json_add_array(struct json_object *parent, const char *key);

/* On one line. The text lives as long as @object. */
const char *json_text(struct json_object *object);

#endif
