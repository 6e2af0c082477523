// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "points.h"

static bool is_pattern(const char *word)
{
	return strpbrk(word, "*?[") || !strchr(word, '.');
}

static void add(struct selection *selection, const struct rtu_point *point)
{
	/* The room doubles at each power of two. */
	if (!(selection->count & (selection->count - 1)))
		selection->list = need_memory(reallocarray(selection->list, 2 * selection->count + 1,
							   sizeof(*selection->list)));
	selection->list[selection->count++] = point;
}

/* @words[@index] takes those that no earlier word has taken. Returns how many it fits. */
static size_t add_matches(struct selection *selection, char **words, int index, unsigned int flag)
{
	const struct rtu_point *point;
	size_t fitting = 0;

	for (size_t i = 0; (point = rtu_points_at(selection->points, i)); i++) {
		int earlier = 0;

		if (!(rtu_point_flags(point) & flag) || !rtu_point_matches(point, words[index]))
			continue;
		while (!rtu_point_matches(point, words[earlier]))
			earlier++;
		if (earlier == index)
			add(selection, point);
		fitting++;
	}
	return fitting;
}

static void add_word(struct selection *selection, char **words, int index, unsigned int flag)
{
	const char *word = words[index];
	const struct rtu_point *point;

	/* A forgotten name must not write them all. */
	if (flag == RTU_POINT_WRITE && rtu_config_section(selection->config, "slave", word))
		exit(fail_usage("%s is a slave; name one of its points, or all as '%s.*'", word, word));
	if (is_pattern(word) && add_matches(selection, words, index, flag))
		return;
	point = rtu_points_find(selection->points, word);
	if (!point && (strpbrk(word, "*?[") || rtu_config_section(selection->config, "slave", word)))
		exit(fail("no %s point fits '%s'; rtuctl check lists them",
			  flag == RTU_POINT_WRITE ? "writable" : "readable", word));
	if (!point)
		exit(fail_rtu());
	add(selection, point);
	selection->by_name = true;
}

void selection_open(struct selection *selection, const struct call *call, int count, char **words,
		    unsigned int flag)
{
	*selection = (struct selection){ .config = rtu_config_load(call->config) };
	if (selection->config)
		selection->points = rtu_points_load(selection->config);
	if (!selection->points)
		exit(fail_rtu());
	if (!count)
		add_matches(selection, (char *[]){ "*" }, 0, flag);
	for (int i = 0; i < count; i++)
		add_word(selection, words, i, flag);
	selection->by_name &= count == 1;
}

void selection_close(struct selection *selection)
{
	for (size_t i = 0; i < ARRAY_SIZE(selection->buses); i++)
		rtu_bus_close(selection->buses[i].bus);
	free(selection->list);
	rtu_points_free(selection->points);
	rtu_config_free(selection->config);
}

static struct rtu_bus **slot_of(struct selection *selection, const char *name)
{
	size_t i = 0;

	while (selection->buses[i].name && strcmp(selection->buses[i].name, name)) {
		if (++i == ARRAY_SIZE(selection->buses))
			exit(fail("the configuration has more than %zu buses", i));
	}
	selection->buses[i].name = name;
	return &selection->buses[i].bus;
}

struct rtu_bus *selection_bus_if_open(struct selection *selection, const char *name)
{
	return *slot_of(selection, name);
}

struct rtu_bus *selection_bus(struct selection *selection, const char *name)
{
	struct rtu_bus **bus = slot_of(selection, name);

	if (*bus && rtu_bus_refresh(*bus) < 0) {
		rtu_bus_close(*bus);
		*bus = NULL;
	}
	if (!*bus)
		*bus = rtu_bus_open(name, 0);
	return *bus;
}

struct rtu_bus *selection_need_bus(struct selection *selection, const char *name)
{
	struct rtu_bus *bus = selection_bus(selection, name);

	if (!bus && errno == ENODEV)
		exit(fail("%s: there is no such bus yet; run rtuctl apply %s", name,
			  rtu_config_file(selection->config)));
	if (!bus)
		exit(fail_rtu());
	return bus;
}
