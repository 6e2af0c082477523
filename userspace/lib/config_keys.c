// SPDX-License-Identifier: LGPL-2.1-or-later
/* One key and its value. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <rtu/address.h>
#include <rtu/error.h>

#include "config.h"
#include "parse.h"

const struct key *key_at(const struct section_type *type, size_t index)
{
	const struct key *tables[] = { type->keys, type->more_keys };

	for (size_t i = 0; i < ARRAY_SIZE(tables); i++) {
		for (const struct key *key = tables[i]; key && key->name; key++) {
			if (!index--)
				return key;
		}
	}
	return NULL;
}

const struct key *key_find(const struct section_type *type, const char *name)
{
	const struct key *key;

	for (size_t i = 0; (key = key_at(type, i)) && !same_key(key->name, name); i++)
		;
	return key;
}

int key_parse(const struct key *key, const char *text, uint64_t *number)
{
	int ret = 0;

	*number = 0;
	switch (key->type) {
	case KEY_UINT:
		ret = rtu_parse_uint(text, key->min, key->max ?: UINT64_MAX, number);
		break;
	case KEY_TIME:
		ret = parse_time_range(text, key->min, key->max ?: UINT64_MAX, number);
		break;
	case KEY_BOOL:
	case KEY_CHOICE:
		ret = key->type == KEY_BOOL ? parse_bool(text) : parse_choice(text, key->choices);
		*number = ret;
		break;
	case KEY_BUS:
		ret = rtu_parse_bus_name(text);
		break;
	case KEY_STRING:
	case KEY_PATH:
		break;
	}
	if (ret >= 0 && key->check)
		ret = key->check(text);
	return ret < 0 ? rtu_fail(EINVAL, "%s: %s", key->name, rtu_error()) : 0;
}

/* The keys of a bus are the settings. */
static const char *name_at(const struct section_type *type, size_t index)
{
	const struct key *key = key_at(type, index);

	return type == &section_bus ? rtu_settings_key(index) : key ? key->name : NULL;
}

static const char *find_name(const struct section_type *type, const char *typed,
			     bool (*fits)(const char *typed, const char *known))
{
	const char *name;

	for (size_t i = 0; (name = name_at(type, i)) && !fits(typed, name); i++)
		;
	return name;
}

static int unknown_key(const struct section_type *type, const char *typed)
{
	const struct section_type *other = type == &section_bus ? &section_slave : &section_bus;
	const char *near = find_name(type, typed, near_key);
	char hint[96] = "rtu.ini(5) lists the keys";

	if (near)
		snprintf(hint, sizeof(hint), "did you mean %s?", near);
	else if (find_name(other, typed, same_key))
		snprintf(hint, sizeof(hint), "it belongs in a [%s] section", other->name);
	else if (type == &section_bus && parse_choice(typed, "parity|stop-bits|stopbits|data-bits|databits") >= 0)
		snprintf(hint, sizeof(hint), "format has it, as in format = 8E1");
	return rtu_fail(EINVAL, "unknown key '%.80s' in [%s]; %s", typed, type->name, hint);
}

static char *from_folder_of(const char *file, const char *path)
{
	const char *slash = strrchr(file, '/');
	int len = slash && path[0] != '/' ? slash + 1 - file : 0;
	char *joined;

	return asprintf(&joined, "%.*s%s", len, file, path) < 0 ? NULL : joined;
}

int section_set(struct rtu_section *section, const char *typed, const char *text, unsigned int line)
{
	struct value value = { .key = find_name(section->type, typed, same_key), .line = line };
	const struct key *key = key_find(section->type, typed);
	const struct value *earlier;
	int ret;

	if (!value.key)
		return unknown_key(section->type, typed);
	earlier = key && (key->flags & KEY_REPEATS) ? NULL : section_value(section, value.key);
	if (earlier)
		return rtu_fail(EINVAL, "%s is repeated; it first stands on line %u", value.key,
				earlier->line);
	if (!*text && (!key || key->type != KEY_STRING || key->flags))
		return rtu_fail(EINVAL, "%s has no value; give it one, or leave the line out",
				value.key);
	if (!make_room(&section->values, &section->room, section->count, sizeof(value)))
		return -ENOMEM;
	if (key ? key->type == KEY_PATH : !strcmp(value.key, "port"))
		value.text = from_folder_of(section->config->path, text);
	else
		value.text = strdup(text);
	if (!value.text)
		return rtu_fail(ENOMEM, "%m");
	ret = key ? key_parse(key, text, &value.number) :
		    rtu_settings_set(section->settings, value.key, value.text);
	section->values[section->count++] = value;
	return ret;
}
