// SPDX-License-Identifier: LGPL-2.1-or-later
/* The set of points, and what can be asked of each. */
#include <errno.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <rtu/error.h>

#include "parse.h"
#include "point.h"
#include "words.h"

#define BLOCK_WORDS	2048

struct block {
	struct block *next;
	size_t used, room;
	uint64_t words[];
};

struct rtu_points *points_new(void)
{
	struct rtu_points *points = calloc(1, sizeof(*points));

	if (!points)
		rtu_fail(ENOMEM, "%m");
	return points;
}

void rtu_points_free(struct rtu_points *points)
{
	if (!points)
		return;
	for (struct block *block = points->blocks, *next; block; block = next) {
		next = block->next;
		free(block);
	}
	free(points->by_name);
	free(points->list);
	free(points);
}

void *points_alloc(struct rtu_points *points, size_t size)
{
	size_t words = (size + 7) / 8, room = words > BLOCK_WORDS ? words : BLOCK_WORDS;
	struct block *block = points->blocks;

	if (!block || block->room - block->used < words) {
		block = malloc(sizeof(*block) + 8 * room);
		if (!block) {
			rtu_fail(ENOMEM, "%m");
			return NULL;
		}
		*block = (struct block){ .next = points->blocks, .room = room };
		points->blocks = block;
	}
	block->used += words;
	return block->words + block->used - words;
}

char *points_strdup(struct rtu_points *points, const char *text)
{
	char *copy = points_alloc(points, strlen(text) + 1);

	return copy ? strcpy(copy, text) : NULL;
}

void point_init(struct rtu_point *point, const struct point_slave *slave)
{
	*point = (struct rtu_point){
		.slave = slave, .name = "", .label = "", .description = "", .unit = "",
		.scale = "1", .offset = "0", .flags = RTU_POINT_READ,
	};
}

int points_append(struct rtu_points *points, const struct rtu_point *point)
{
	if (points->count == RTU_POINTS_MAX)
		return rtu_fail(E2BIG, "a configuration takes at most %d points; split it",
				RTU_POINTS_MAX);
	if (points->count == points->room) {
		size_t room = points->room ? 2 * points->room : 16;
		struct rtu_point *list = reallocarray(points->list, room, sizeof(*list));

		if (!list)
			return rtu_fail(ENOMEM, "%m");
		points->list = list;
		points->room = room;
	}
	points->list[points->count++] = *point;
	return 0;
}

static int compare_name(const void *name, const void *element)
{
	const struct rtu_point *const *point = element;

	return strcasecmp(name, (*point)->name);
}

static int by_name(const void *a, const void *b)
{
	const struct rtu_point *x = *(void *const *)a, *y = *(void *const *)b;

	return compare_name(x->name, b) ?: (x > y) - (x < y);
}

int points_index(struct rtu_points *points, const struct rtu_point *twins[2])
{
	const struct rtu_point **sorted = calloc(points->count + 1, sizeof(*sorted));

	if (!sorted)
		return rtu_fail(ENOMEM, "%m");
	for (size_t i = 0; i < points->count; i++)
		sorted[i] = &points->list[i];
	qsort(sorted, points->count, sizeof(*sorted), by_name);
	points->by_name = sorted;
	for (size_t i = 1; i < points->count; i++) {
		if (!compare_name(sorted[i - 1]->name, &sorted[i])) {
			twins[0] = sorted[i - 1];
			twins[1] = sorted[i];
			return rtu_fail(EEXIST, "two points are named %s", sorted[i]->name);
		}
	}
	return 0;
}

struct rtu_points *rtu_points_single(const struct rtu_address *address, const char *type,
				     const char *order)
{
	static const struct point_slave nobody = { .name = "", .bus = "" };
	struct rtu_points *points;
	struct rtu_point point;
	int ret;

	point_init(&point, &nobody);
	point.address = *address;
	if (address->flags & (RTU_ADDRESS_DWORD | RTU_ADDRESS_FLOAT))
		point.order = ORDER_LOW_WORD_FIRST;
	if (point_set_type(&point, type ?: "", 0) < 0)
		return NULL;
	ret = order ? point_parse_order(order) : point.order;
	if (ret < 0)
		return NULL;
	point.order = ret;
	points = points_new();
	if (points && points_append(points, &point)) {
		rtu_points_free(points);
		return NULL;
	}
	return points;
}

size_t rtu_points_count(const struct rtu_points *points)
{
	return points->count;
}

const struct rtu_point *rtu_points_at(const struct rtu_points *points, size_t index)
{
	return index < points->count ? &points->list[index] : NULL;
}

static const struct rtu_point *look_up(const struct rtu_points *points, const char *name)
{
	const struct rtu_point **found = NULL;

	if (points->by_name)
		found = bsearch(name, points->by_name, points->count, sizeof(*found), compare_name);
	return found ? *found : NULL;
}

/* What was probably meant: the name without its slave, or one slip away. */
static const struct rtu_point *suggest(const struct rtu_points *points, const char *name)
{
	for (size_t i = 0; i < points->count; i++) {
		const struct rtu_point *point = &points->list[i];
		const char *dot = strchr(point->name, '.');

		if (dot && (near_key(name, point->name) || same_key(name, dot + 1)))
			return point;
	}
	return NULL;
}

const struct rtu_point *rtu_points_find(const struct rtu_points *points, const char *name)
{
	const struct rtu_point *point = look_up(points, name);
	const char *dot = strchr(name, '.');
	char full[2 * WORDS_SIZE], own[WORDS_SIZE];

	/* The map's own spelling does too: "meter.Phase A". */
	if (!point && dot && dot - name < WORDS_SIZE && words_name(dot + 1, own)) {
		snprintf(full, sizeof(full), "%.*s.%s", (int)(dot - name), name, own);
		point = look_up(points, full);
	}
	if (point)
		return point;
	point = suggest(points, name);
	if (point)
		rtu_fail(ENOENT, "there is no point '%.200s'; did you mean %s?", name, point->name);
	else
		rtu_fail(ENOENT, "there is no point '%.200s'; rtuctl check lists them", name);
	return NULL;
}

bool rtu_point_matches(const struct rtu_point *point, const char *pattern)
{
	return !strcasecmp(pattern, point->slave->name) ||
	       !fnmatch(pattern, point->name, FNM_CASEFOLD);
}

const char *rtu_point_name(const struct rtu_point *point)
{
	return point->name;
}

const char *rtu_point_label(const struct rtu_point *point)
{
	return point->label;
}

const char *rtu_point_description(const struct rtu_point *point)
{
	return point->description;
}

const char *rtu_point_unit(const struct rtu_point *point)
{
	return point->unit;
}

const char *rtu_point_scale(const struct rtu_point *point)
{
	return point->scale;
}

const char *rtu_point_offset(const struct rtu_point *point)
{
	return point->offset;
}

const char *rtu_point_bus(const struct rtu_point *point)
{
	return point->slave->bus;
}

const char *rtu_point_slave(const struct rtu_point *point)
{
	return point->slave->name;
}

unsigned int rtu_point_slave_unit(const struct rtu_point *point)
{
	return point->slave->unit;
}

const struct rtu_address *rtu_point_address(const struct rtu_point *point)
{
	return &point->address;
}

uint32_t rtu_point_period_ms(const struct rtu_point *point)
{
	return point->period_ms;
}

unsigned int rtu_point_flags(const struct rtu_point *point)
{
	return point->flags;
}

const char *rtu_point_state(const struct rtu_point *point, size_t index, int64_t *raw)
{
	if (index >= point->state_count)
		return NULL;
	if (raw)
		*raw = point->states[index].raw;
	return point->states[index].name;
}
