// SPDX-License-Identifier: LGPL-2.1-or-later
/* Making a point of a row: its name, access, period and states. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <rtu/error.h>
#include <rtu/names.h>

#include "map.h"
#include "parse.h"

#define STATES_MAX	256
#define STATE_NAME_MAX	200

static const struct {
	unsigned int flags;
	const char *words;
} accesses[] = {
	{ RTU_POINT_READ, "r ro read readonly rd lesen 读 只读" },
	{ RTU_POINT_READ | RTU_POINT_WRITE,
	  "rw wr readwrite readandwrite rwc lesenschreiben 读写 可读写 可读可写" },
	{ RTU_POINT_WRITE, "w wo write writeonly schreiben 写 只写" },
};

static int set_name(struct map *map, struct rtu_point *point)
{
	const char *label = map->cell[COLUMN_NAME], *about = map->cell[COLUMN_DESCRIPTION];
	char own[WORDS_SIZE], *name;

	if (!words_name(label, own))
		return rtu_fail(EINVAL, "'%.80s' cannot name a point; use 1 to %d letters and digits",
				label, WORDS_SIZE - 7);
	name = points_alloc(map->points, strlen(point->slave->name) + strlen(own) + 2);
	if (!name)
		return -ENOMEM;
	sprintf(name, "%s.%s", point->slave->name, own);
	point->name = name;
	point->label = points_strdup(map->points, label);
	point->description = *about ? points_strdup(map->points, about) : "";
	return point->label && point->description ? 0 : -ENOMEM;
}

static int set_access(const char *cell, struct rtu_point *point)
{
	unsigned int table = point->address.table;
	char key[WORDS_SIZE];
	size_t i = 0;

	if (!*cell)
		return 0;
	words_key(cell, key);
	while (!words_include(accesses[i].words, key)) {
		if (++i == ARRAY_SIZE(accesses))
			return rtu_fail(EINVAL, "'%.80s' is not an access; use r, rw or w", cell);
	}
	point->flags = accesses[i].flags;
	if ((point->flags & RTU_POINT_WRITE) && table != MBRTU_TABLE_COIL &&
	    table != MBRTU_TABLE_HOLDING)
		return rtu_fail(EINVAL, "Modbus cannot write %s:%u; make it r, or check the address",
				rtu_table_name(table), point->address.address);
	return 0;
}

static int set_period(const struct map *map, struct rtu_point *point)
{
	const char *cell = map->cell[COLUMN_PERIOD];
	char text[WORDS_SIZE], *comma;

	if (words_include("never off", words_key(cell, text)))
		return 0;
	if (point->flags & RTU_POINT_READ)
		point->flags |= RTU_POINT_SCAN;
	if (!*cell)
		return 0;
	snprintf(text, sizeof(text), "%.100s%s", cell,
		 cell[strspn(cell, "0123456789.,")] ? "" : map->header.column[COLUMN_PERIOD].note);
	comma = strchr(text, ',');
	if (comma && sheet_mark(text) == MARK_COMMA)
		*comma = '.';
	return parse_ms(text, &point->period_ms);
}

/* If "3=" or "0x03: " stands at @text, the start of the name after it. */
static const char *state_start(const char *text, int64_t *raw)
{
	const char *digits = text + (*text == '-');
	char *end;

	if (*digits < '0' || *digits > '9')
		return NULL;
	*raw = strtoll(text, &end, digits[0] == '0' && (digits[1] | 0x20) == 'x' ? 16 : 10);
	end += *end == ' ';
	return *end == '=' || *end == ':' ? end + 1 + (end[1] == ' ') : NULL;
}

/* A name runs up to the next number with its sign, so it may hold any separator. */
static const char *state_end(const char *name, const char **next)
{
	const char *end = name;
	int64_t raw;

	for (*next = name; **next; (*next)++) {
		if (!strchr("|;, ", **next))
			end = *next + 1;
		else if (state_start(*next + 1, &raw))
			break;
	}
	*next += !!**next;
	return end;
}

static int add_state(struct map *map, struct rtu_point *point, struct point_state *states,
		     const char **text)
{
	struct point_state *state = &states[point->state_count];
	const char *start = state_start(*text, &state->raw);
	size_t len = start ? state_end(start, text) - start : 0;
	char name[STATE_NAME_MAX + 1];
	uint64_t raw;

	if (!len || len > STATE_NAME_MAX)
		return rtu_fail(EINVAL,
				"write states like 0=off|1=on, with names of 1 to %d bytes", STATE_NAME_MAX);
	if (!number_holds(point, state->raw, &raw))
		return rtu_fail(EINVAL, "a %s cannot hold state %lld; check the type",
				point->type->name, (long long)state->raw);
	for (size_t i = 0; i < point->state_count; i++) {
		if (states[i].raw == state->raw)
			return rtu_fail(EINVAL, "state %lld has two names; drop one",
					(long long)state->raw);
	}
	*(char *)mempcpy(name, start, len) = '\0';
	state->name = points_strdup(map->points, name);
	point->state_count++;
	return state->name ? 0 : -ENOMEM;
}

static int set_states(struct map *map, struct rtu_point *point)
{
	const char *text = map->cell[COLUMN_STATES];
	struct point_state states[STATES_MAX];
	size_t size;
	void *copy;

	if (!*text)
		return 0;
	if (point->type->coding == CODING_FLOAT || point->type->coding == CODING_STRING)
		return rtu_fail(EINVAL, "only integers and bits have states; leave it empty");
	while (*text) {
		if (point->state_count == STATES_MAX)
			return rtu_fail(E2BIG, "a point has at most %d states", STATES_MAX);
		if (add_state(map, point, states, &text))
			return -errno;
	}
	size = point->state_count * sizeof(*states);
	copy = points_alloc(map->points, size);
	if (!copy)
		return -ENOMEM;
	point->states = memcpy(copy, states, size);
	return 0;
}

/* A map is written from the master's side. A slave sets what its master may only read. */
static void serve(struct rtu_point *point)
{
	point->flags = RTU_POINT_READ | RTU_POINT_SCAN |
		       (point->flags & RTU_POINT_WRITE ? 0 : RTU_POINT_WRITE);
	point->period_ms = 0;
}

int map_point(struct map *map)
{
	struct rtu_point point = map->model;
	int ret;

	point.line = map->line;
	for (int column = COLUMN_UNIT; column < COLUMN_COUNT; column++) {
		if (sheet_number(map->cell[column], map->habits.marks))
			return map_blame(map, column);
	}
	ret = map_place(map, &point) ?: map_scale(map, &point);
	if (ret)
		return ret;
	if (set_name(map, &point))
		return map_blame(map, COLUMN_NAME);
	if (set_access(map->cell[COLUMN_ACCESS], &point))
		return map_blame(map, COLUMN_ACCESS);
	if (set_period(map, &point))
		return map_blame(map, COLUMN_PERIOD);
	if (set_states(map, &point))
		return map_blame(map, COLUMN_STATES);
	if (point.slave->served)
		serve(&point);
	else if (!point.slave->unit)
		point.flags &= RTU_POINT_WRITE;
	return points_append(map->points, &point) ? map_blame(map, COLUMN_NONE) : 0;
}
