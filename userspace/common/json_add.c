// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "clock.h"
#include "json_add.h"

static void need(bool success)
{
	if (!success)
		errx(EXIT_FAILURE, "out of memory");
}

static void add_or_null(struct json_object *parent, const char *key, struct json_object *value)
{
	need(!(key ? json_object_object_add(parent, key, value) :
		     json_object_array_add(parent, value)));
}

static struct json_object *add(struct json_object *parent, const char *key,
			       struct json_object *value)
{
	need(value);
	add_or_null(parent, key, value);
	return value;
}

struct json_object *json_root(void)
{
	struct json_object *root = json_object_new_object();

	need(root);
	return root;
}

void json_add_string(struct json_object *parent, const char *key, const char *value)
{
	if (value)
		add(parent, key, json_object_new_string(value));
	else
		add_or_null(parent, key, NULL);
}

void json_add_uint(struct json_object *parent, const char *key, uint64_t value)
{
	add(parent, key, json_object_new_uint64(value));
}

void json_add_bool(struct json_object *parent, const char *key, bool value)
{
	add(parent, key, json_object_new_boolean(value));
}

void json_add_number(struct json_object *parent, const char *key, const char *text)
{
	add(parent, key, json_object_new_double_s(strtod(text, NULL), text));
}

void json_add_double(struct json_object *parent, const char *key, double value, int digits)
{
	char text[40];

	snprintf(text, sizeof(text), "%.*g", digits, value);
	if (isfinite(value))
		json_add_number(parent, key, text);
	else
		add_or_null(parent, key, NULL);
}

void json_add_time(struct json_object *parent, const char *key, uint64_t time_ns)
{
	struct timespec now;
	uint64_t wall_ns;
	time_t seconds;
	char text[48];
	struct tm utc;
	size_t len;

	clock_gettime(CLOCK_REALTIME, &now);
	wall_ns = now.tv_sec * NS_PER_S + now.tv_nsec - (clock_now_ns() - time_ns);
	seconds = wall_ns / NS_PER_S;
	len = strftime(text, sizeof(text), "%FT%T", gmtime_r(&seconds, &utc));
	snprintf(text + len, sizeof(text) - len, ".%03lluZ", wall_ns % NS_PER_S / NS_PER_MS);
	json_add_string(parent, key, time_ns ? text : NULL);
}

struct json_object *json_add_object(struct json_object *parent, const char *key)
{
	return add(parent, key, json_object_new_object());
}

struct json_object *json_add_array(struct json_object *parent, const char *key)
{
	return add(parent, key, json_object_new_array());
}

const char *json_text(struct json_object *object)
{
	const char *text = json_object_to_json_string_ext(object, JSON_C_TO_STRING_NOSLASHESCAPE);

	need(text);
	return text;
}
