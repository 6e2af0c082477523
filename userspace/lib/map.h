/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reading a register map. It takes two passes: the first notes the habits of the
 * file that one cell alone cannot show, and the second makes the points.
 */
#ifndef LIBRTU_MAP_H
#define LIBRTU_MAP_H

#include "point.h"
#include "sheet.h"
#include "words.h"

enum column {
	COLUMN_NONE,
	COLUMN_NAME,
	COLUMN_DESCRIPTION,
	COLUMN_ADDRESS,
	COLUMN_REGISTER,	/* a second address, which may tell the table */
	COLUMN_TABLE,
	COLUMN_KIND,		/* a second type, which may tell the table too */
	COLUMN_BIT,
	COLUMN_TYPE,
	COLUMN_ORDER,
	COLUMN_ACCESS,
	COLUMN_PERIOD,
	COLUMN_STATES,
	/* From here on they may hold numbers with marks. */
	COLUMN_UNIT,
	COLUMN_LENGTH,
	COLUMN_SCALE,
	COLUMN_DIVISOR,
	COLUMN_GAIN,
	COLUMN_OFFSET,
	COLUMN_MIN,		/* these five in the order of enum rtu_limit */
	COLUMN_MAX,
	COLUMN_LOW,
	COLUMN_HIGH,
	COLUMN_DEADBAND,
	COLUMN_COUNT
};

struct heading {
	size_t place;		/* from 1; 0 if the map has no such column */
	char title[48];
	char note[16];		/* "hex" of "Address (hex)", as words_key() makes it */
};

struct header {
	struct heading column[COLUMN_COUNT];
	size_t width, known;
	size_t twin;		/* the place of a column that repeats another, or 0 */
	char ignored[256];	/* the titles of the others */
};

/* What the first pass finds. */
struct habits {
	size_t rows, points;
	unsigned int marks;	/* MARK_* */
	bool x_hex;		/* some 4xNNNN has a letter */
	bool small_gain;	/* some gain is below 1 */
	size_t byte_lengths, word_lengths;	/* rows whose type shows what a length counts */
	unsigned int modicon_line, literal_line;
};

/* What a map is warned about, once. */
enum doubt {
	DOUBT_ENCODING,
	DOUBT_COLUMNS,
	DOUBT_MIXED,
	DOUBT_X_HEX,
	DOUBT_GAIN,
	DOUBT_REGISTER,
	DOUBT_SKIPPED,
};

struct map {
	const char *path;
	struct rtu_section *section;
	struct rtu_points *points;
	struct rtu_point model;		/* holds the slave's defaults */
	unsigned int options;		/* RTU_PARSE_* */
	unsigned int table;		/* of an address that names none */
	char separator;
	unsigned int header_line;
	struct header header;
	struct habits habits;
	unsigned int doubts;		/* a bit for each that was raised */
	size_t offsets_like_addresses;
	bool offsets_given;		/* some is not 0 */
	unsigned int line;
	char none;			/* an empty text */
	char *cell[COLUMN_COUNT];	/* of that line; "" where blank */
};

/* map.c */

/* Add the points of a slave, whose map is in @data. */
int map_parse(struct rtu_section *slave, const void *data, size_t size, struct rtu_points *points);
/* The same from its file, if it has one. */
int map_load(struct rtu_section *slave, struct rtu_points *points);

/* Put the file, the line and @column before the present error. */
int map_blame(const struct map *map, enum column column);
void map_doubt(struct map *map, enum doubt doubt, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* map_header.c */

/* Whether @row is a header, which then goes to @header. */
bool map_header(const struct row *row, struct header *header);
/* Find the separator and the first header. */
int map_find_header(struct map *map, const char *text);

/* map_address.c */

/* The table that "Input registers" names, and with @codes "03/06" too; or -1. */
int map_table(const char *text, bool codes, bool *writable);
/* The address in @column, by itself. */
int map_address(const struct map *map, enum column column, struct rtu_address *address);
/* Set the address, type and order. */
int map_place(struct map *map, struct rtu_point *point);

/* map_scale.c: set the unit, scale, offset and limits. */
int map_scale(struct map *map, struct rtu_point *point);

/* map_point.c: add the point of the present row. */
int map_point(struct map *map);

#endif /* LIBRTU_MAP_H */
