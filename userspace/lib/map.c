// SPDX-License-Identifier: LGPL-2.1-or-later
/* The two passes over a register map, and which of its rows are points. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <rtu/error.h>

#include "error.h"
#include "map.h"
#include "section.h"
#include "text.h"

#define ROWS_MAX	(4 * RTU_MAP_POINTS_MAX)	/* headings and reserved rows included */

int map_blame(const struct map *map, enum column column)
{
	const struct heading *heading = &map->header.column[column];

	if (!heading->place)
		return rtu_fail(errno, "%s:%u: %s", map->path, map->line, rtu_error());
	return rtu_fail(errno, "%s:%u: column %zu (%s): %s", map->path, map->line, heading->place,
			heading->title, rtu_error());
}

void map_doubt(struct map *map, enum doubt doubt, const char *format, ...)
{
	char text[ERROR_SIZE];
	va_list args;

	if (map->doubts & 1 << doubt)
		return;
	map->doubts |= 1 << doubt;
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	section_warn(map->section, "points", "%s:%u: %s", map->path, map->line, text);
}

static void take_cells(struct map *map, struct row *row)
{
	map->line = row->line;
	for (int column = 0; column < COLUMN_COUNT; column++) {
		size_t place = map->header.column[column].place;
		char *cell = place && place <= row->count ? row->cell[place - 1] : &map->none;

		if (*cell && column > COLUMN_DESCRIPTION)
			words_narrow(cell);
		if (*cell && column != COLUMN_NAME && sheet_blank(cell))
			cell = &map->none;
		map->cell[column] = cell;
	}
}

/* Cells that are not where the header has them would be taken for something else. */
static int check_shape(const struct map *map, const struct row *row)
{
	if (row->swallowed + 1 >= map->header.width)
		return rtu_fail(EINVAL, "%s:%u: a quote is left open, and takes in the rows below",
				map->path, row->line);
	for (size_t i = map->header.width; i < row->count; i++) {
		if (*row->cell[i])
			return rtu_fail(EINVAL,
					"%s:%u: column %zu: the header has only %zu columns; put quotes around a cell that holds a '%c'",
					map->path, row->line, i + 1, map->header.width, map->separator);
	}
	return 0;
}

/* A title between rows. "Input registers" holds for the addresses below it. */
static int take_heading(struct map *map, const struct row *row)
{
	size_t place = 0, separators = 0;
	bool writable;
	int table;

	while (!*row->cell[place])
		place++;
	table = map_table(row->cell[place], false, &writable);
	/* "Input" and "DI" alone head many a list of holding registers. */
	if (table >= 0 && (strlen(row->cell[place]) > strlen("input") || table == MBRTU_TABLE_COIL))
		map->table = table;
	for (const char *c = row->cell[place]; *c; c++)
		separators += *c == ',' || *c == ';';
	if (row->line > map->header_line && separators + 1 >= map->header.width && separators > 1)
		return rtu_fail(EINVAL, "%s:%u: the whole row is in one cell; separate it as the header is",
				map->path, row->line);
	return 0;
}

static int take_header(struct map *map)
{
	if (map->header.twin)
		return rtu_fail(EINVAL, "%s:%u: column %zu: an earlier column means the same; drop one",
				map->path, map->line, map->header.twin);
	if (*map->header.ignored)
		map_doubt(map, DOUBT_COLUMNS, "not used: %s; rtu-map(5) lists the columns",
			  map->header.ignored);
	return 0;
}

static bool is_filler(const char *name)
{
	char key[WORDS_SIZE];
	size_t len = strlen(words_key(name, key));

	while (len && key[len - 1] >= '0' && key[len - 1] <= '9')
		key[--len] = '\0';
	return (*name && sheet_blank(name)) ||
	       words_include("reserved reserve spare unused notused reserviert 保留 预留", key);
}

/* Returns 1 for a row that describes a point, whose cells are then in @map. */
static int sort_row(struct map *map, struct row *row)
{
	char **cell = map->cell;
	int ret;

	take_cells(map, row);
	if (row->filled == 1)
		return take_heading(map, row);
	if (row->line < map->header_line)
		return 0;
	if (!strpbrk(cell[COLUMN_ADDRESS], "0123456789") && map_header(row, &map->header))
		return take_header(map);
	ret = check_shape(map, row);
	if (ret || is_filler(cell[COLUMN_NAME]))
		return ret;
	if (*cell[COLUMN_NAME] && *cell[COLUMN_ADDRESS])
		return 1;
	if (*cell[COLUMN_TYPE] && (*cell[COLUMN_NAME] || *cell[COLUMN_ADDRESS])) {
		rtu_fail(EINVAL, "it is empty; fill it in, or drop the row");
		return map_blame(map, *cell[COLUMN_NAME] ? COLUMN_ADDRESS : COLUMN_NAME);
	}
	/* Totals, and the second register of a long value. */
	if (*cell[COLUMN_NAME])
		map_doubt(map, DOUBT_SKIPPED, "'%.80s' has no address, and is left out",
			  cell[COLUMN_NAME]);
	return 0;
}

static void note_address(struct map *map)
{
	const char *cell = map->cell[COLUMN_ADDRESS];
	struct habits *habits = &map->habits;
	struct rtu_point point = { 0 };

	if (map_address(map, COLUMN_ADDRESS, &point.address))
		return;
	if (point.address.flags & RTU_ADDRESS_X_HEX)
		habits->x_hex = true;
	if (point.address.flags & RTU_ADDRESS_MODICON)
		habits->modicon_line = habits->modicon_line ?: map->line;
	else if (!(point.address.flags & RTU_ADDRESS_TABLE) && !strpbrk(cell, "xXhH"))
		habits->literal_line = habits->literal_line ?: map->line;
	if (*map->cell[COLUMN_LENGTH] && *map->cell[COLUMN_TYPE] &&
	    point_set_type(&point, map->cell[COLUMN_TYPE], 0) >= 0 &&
	    strtoul(map->cell[COLUMN_LENGTH], NULL, 10) == 2UL * point.address.count)
		habits->byte_lengths++;
	else if (point.type && point.type->bits > 8)
		habits->word_lengths++;
}

static int survey_row(void *arg, struct row *row)
{
	struct map *map = arg;
	struct habits *habits = &map->habits;
	int ret = sort_row(map, row);
	char *gain = map->cell[COLUMN_GAIN];

	if (++habits->rows > ROWS_MAX || (ret > 0 && ++habits->points > RTU_MAP_POINTS_MAX))
		return rtu_fail(E2BIG, "%s:%u: a map holds at most %d points in %d rows; keep those that you need",
				map->path, row->line, RTU_MAP_POINTS_MAX, ROWS_MAX);
	if (ret <= 0)
		return ret;
	note_address(map);
	for (int column = COLUMN_UNIT; column < COLUMN_COUNT; column++)
		habits->marks |= sheet_mark(map->cell[column]);
	if (*gain && !sheet_number(gain, MARK_POINT) &&
	    (strchr(gain, '/') || (number_value(gain) > 0 && number_value(gain) < 1)))
		habits->small_gain = true;
	return 0;
}

static int read_row(void *arg, struct row *row)
{
	int ret = sort_row(arg, row);

	return ret > 0 ? map_point(arg) : ret;
}

static int pass(struct map *map, const char *text, int (*take)(void *arg, struct row *row))
{
	map->table = rtu_section_uint(map->section, "table");
	return sheet_rows(map->path, text, map->separator, take, map);
}

/* Settle what the first pass left open. */
static int weigh_habits(struct map *map)
{
	struct habits *habits = &map->habits;

	map->line = map->header_line;
	if (!habits->points)
		return rtu_fail(EINVAL, "%s:%u: there are no points below the header", map->path,
				map->line);
	if (rtu_section_uint(map->section, "decimal"))
		habits->marks = rtu_section_uint(map->section, "decimal");
	else if (!habits->marks && map->separator == ',')
		habits->marks = MARK_POINT;
	if (map->options & RTU_PARSE_X_HEX)
		habits->x_hex = false;
	map->line = habits->modicon_line;
	if (habits->modicon_line && habits->literal_line)
		map_doubt(map, DOUBT_MIXED,
			  "this address is taken as a Modicon number, but that of line %u as it stands; set addresses = modicon or literal",
			  habits->literal_line);
	return 0;
}

static int check_offsets(struct map *map)
{
	if (!map->header.column[COLUMN_OFFSET].place || map->habits.points < 2 ||
	    map->offsets_like_addresses < map->habits.points || !map->offsets_given)
		return 0;
	map->line = map->header_line;
	rtu_fail(EINVAL, "it repeats the addresses, but would be added to the values; drop or rename it");
	return map_blame(map, COLUMN_OFFSET);
}

int map_parse(struct rtu_section *slave, const void *data, size_t size, struct rtu_points *points)
{
	struct map map = {
		.path = rtu_section_string(slave, "points"), .section = slave, .points = points,
		.options = points_address_options(slave),
	};
	char *text;
	int ret = points_model(slave, points, &map.model);

	if (ret)
		return ret;
	text = sheet_decode(map.path, data, size, rtu_section_string(slave, "encoding"), &map.line);
	if (!text)
		return -errno;
	if (map.line)
		map_doubt(&map, DOUBT_ENCODING,
			  "not UTF-8, so read as Windows-1252; if names look wrong, set encoding");
	ret = map_find_header(&map, text) ?: pass(&map, text, survey_row) ?: weigh_habits(&map) ?:
	      pass(&map, text, read_row) ?: check_offsets(&map);
	free(text);
	return ret;
}

int map_load(struct rtu_section *slave, struct rtu_points *points)
{
	const char *path = rtu_section_string(slave, "points");
	size_t size;
	char *data;
	int ret;

	if (!path)
		return 0;
	data = text_slurp(path, RTU_MAP_SIZE_MAX, &size);
	if (!data)
		return rtu_section_fail(slave, "points", "%s", rtu_error());
	ret = map_parse(slave, data, size, points);
	free(data);
	return ret;
}
