// SPDX-License-Identifier: LGPL-2.1-or-later
/* Where the point of a row lies, and what it is made of. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <rtu/error.h>
#include <rtu/names.h>

#include "map.h"
#include "parse.h"

static const struct {
	const char *words;
	uint32_t reads, writes;		/* a bit for each function code */
} tables[] = {
	[MBRTU_TABLE_COIL] = { "coil coils 0x readcoils 线圈", 1 << 1, 1 << 5 | 1 << 15 },
	[MBRTU_TABLE_DISCRETE] = {
		"discrete discreteinput discreteinputs inputstatus 1x di readdiscreteinputs 离散输入",
		1 << 2, 0 },
	[MBRTU_TABLE_INPUT] = {
		"input inputregister inputregisters 3x ir readinputregisters 输入寄存器",
		1 << 4, 0 },
	[MBRTU_TABLE_HOLDING] = {
		"holding holdingregister holdingregisters 4x hr readholdingregisters 保持寄存器",
		1 << 3, 1 << 6 | 1 << 16 | 1 << 22 | 1 << 23 },
};

/* A bit for each code in "03/06/16", "FC3" or "0x03, 10H"; 0 if there is anything else. */
static uint32_t function_codes(const char *text)
{
	uint32_t codes = 0;

	while (*(text += strspn(text, " ,/;&+"))) {
		unsigned long code;
		char *end;

		text += strncasecmp(text, "fc", 2) ? 0 : 2;
		code = strtoul(text, &end, 16);
		/* There is no function 10 but 0x10. */
		if ((*end | 0x20) == 'h')
			end++;
		else if (strncasecmp(text, "0x", 2) && code != 0x10 && code != 0x0f)
			code = strtoul(text, &end, 10);
		if (end == text || code > 31)
			return 0;
		codes |= 1U << code;
		text = end + (strncmp(end, ".0", 2) ? 0 : 2);
	}
	return codes;
}

int map_table(const char *text, bool codes, bool *writable)
{
	uint32_t bits = codes ? function_codes(text) : 0;
	char plain[WORDS_SIZE], key[WORDS_SIZE];

	snprintf(plain, sizeof(plain), "%.*s", (int)strcspn(text, "(["), text);
	words_key(plain, key);
	/* Holding registers go first, for those that 03 and 04 both read. */
	for (int table = MBRTU_TABLE_HOLDING; table >= 0; table--) {
		*writable = bits & tables[table].writes;
		if (*writable || (bits & tables[table].reads) || words_include(tables[table].words, key))
			return table;
	}
	return -1;
}

/* Undo what a number format makes of 40001: "40,001", "40001.0" or "4.0001E+04". */
static void unformat(char *text, size_t size, bool has_bits)
{
	size_t lead = strspn(text, "0123456789"), len = strlen(text);
	struct decimal number;
	const char *end = text;
	uint32_t whole;

	if (lead && lead <= 3 && len == lead + 4 && strchr(",.' ", text[lead]) &&
	    strspn(text + lead + 1, "0123456789") == 3)
		memmove(text + lead, text + lead + 1, 4);
	else if (lead && !has_bits && len > lead + 1 && strchr(",.", text[lead]) &&
		 !text[lead + 1 + strspn(text + lead + 1, "0")])
		text[lead] = '\0';
	else if (strcasestr(text, "e+") && decimal_take(&end, &number) >= 0 && !*end &&
		 decimal_to_uint(&number, &whole))
		snprintf(text, size, "%u", whole);
}

/* Whether the type allows "40001.0" to mean bit 0. */
static bool may_be_bit(const struct map *map)
{
	struct rtu_point probe = { .address = { .table = MBRTU_TABLE_COIL, .count = 1 } };

	return point_set_type(&probe, map->cell[COLUMN_TYPE], 0) >= 0;
}

int map_address(const struct map *map, enum column column, struct rtu_address *address)
{
	const char *cell = map->cell[column];
	unsigned int options = map->options | (map->habits.x_hex ? RTU_PARSE_X_HEX : 0);
	bool hex = !strcmp(map->header.column[column].note, "hex");
	char text[100], *out = text;

	if (strlen(cell) > sizeof(text) / 4)
		return rtu_address_parse(cell, options, address);
	if (!hex || strpbrk(cell, "xXhH:%")) {
		strcpy(text, cell);
		if (strpbrk(text, ",.' +"))
			unformat(text, sizeof(text), may_be_bit(map));
		return rtu_address_parse(text, options, address);
	}
	/* Each end of a range gets the mark that the title gave for all. */
	for (out = stpcpy(out, "0x"); *cell; cell++) {
		if (*cell != ' ')
			*out++ = *cell;
		if (*cell == '~' || *cell == '-')
			out = stpcpy(out, "0x");
	}
	*out = '\0';
	return rtu_address_parse(text, options, address);
}

/* What a second column of addresses adds. Returns the table that it names, or -1. */
static int second_opinion(struct map *map, const struct rtu_address *address)
{
	struct rtu_address other;

	if (!*map->cell[COLUMN_REGISTER] || map_address(map, COLUMN_REGISTER, &other))
		return -1;
	if (other.address != address->address)
		map_doubt(map, DOUBT_REGISTER,
			  "'%s' says address %u and '%s' says %u; the first is used, so drop it if it is wrong",
			  map->header.column[COLUMN_ADDRESS].title, address->address,
			  map->header.column[COLUMN_REGISTER].title, other.address);
	return other.flags & RTU_ADDRESS_TABLE ? other.table : -1;
}

static int set_table(struct map *map, struct rtu_point *point)
{
	const char *cell = map->cell[COLUMN_TABLE];
	struct rtu_address *address = &point->address;
	int hint = second_opinion(map, address), table;
	bool named = address->flags & RTU_ADDRESS_TABLE, writable;

	table = map_table(*cell ? cell : map->cell[COLUMN_KIND], *cell, &writable);
	if (*cell && table < 0)
		return rtu_fail(EINVAL,
				"'%.80s' names no table; use coil, discrete, input, holding, or a function code",
				cell);
	if (named && table == MBRTU_TABLE_HOLDING && address->table == MBRTU_TABLE_INPUT &&
	    (function_codes(cell) & tables[MBRTU_TABLE_INPUT].reads))
		table = MBRTU_TABLE_INPUT;
	if (named && table >= 0 && table != address->table)
		return rtu_fail(EINVAL, "it says %s, but the address %s says %s%s", rtu_table_name(table),
				map->cell[COLUMN_ADDRESS], rtu_table_name(address->table),
				address->flags & RTU_ADDRESS_MODICON ?
				"; if that is no Modicon number, set addresses = literal" : "");
	if (!named)
		address->table = table >= 0 ? table : hint >= 0 ? hint : (int)map->table;
	address->flags |= RTU_ADDRESS_TABLE;
	if (writable && address->table != MBRTU_TABLE_INPUT)
		point->flags |= RTU_POINT_WRITE;
	return 0;
}

static int whole_number(const char *cell, uint32_t least, uint32_t most, uint32_t *value)
{
	struct decimal number;
	const char *end = cell;

	if (decimal_take(&end, &number) < 0 || *end || !decimal_to_uint(&number, value) ||
	    *value < least || *value > most)
		return rtu_fail(EINVAL, "'%.80s' is not a whole number from %u to %u", cell, least,
				most);
	return 0;
}

static int set_bit(const char *cell, struct rtu_address *address)
{
	uint32_t bit = address->bit;

	if (*cell && whole_number(cell, 0, 15, &bit))
		return -EINVAL;
	if (!*cell && !(address->flags & RTU_ADDRESS_BIT))
		return 0;
	if (rtu_table_is_bits(address->table) || address->count > 1 ||
	    ((address->flags & RTU_ADDRESS_BIT) && bit != address->bit))
		return rtu_fail(EINVAL, "bit %u does not go with this address; name one bit of one register",
				bit);
	address->bit = bit;
	address->flags |= RTU_ADDRESS_BIT;
	return 0;
}

static int set_type(struct map *map, struct rtu_point *point)
{
	const char *order = map->cell[COLUMN_ORDER];
	uint32_t length = 0;
	int ret;

	if (*map->cell[COLUMN_LENGTH] && whole_number(map->cell[COLUMN_LENGTH], 1, 65535, &length))
		return map_blame(map, COLUMN_LENGTH);
	if ((map->habits.byte_lengths && !map->habits.word_lengths) ||
	    !strncmp(map->header.column[COLUMN_LENGTH].note, "byte", 4))
		length = (length + 1) / 2;
	if ((point->address.flags & (RTU_ADDRESS_DWORD | RTU_ADDRESS_FLOAT)) &&
	    !rtu_section_has(map->section, "order"))
		point->order = ORDER_LOW_WORD_FIRST;
	if (point_set_type(point, map->cell[COLUMN_TYPE], length) < 0)
		return map_blame(map, *map->cell[COLUMN_TYPE] ? COLUMN_TYPE : COLUMN_ADDRESS);
	ret = *order ? point_parse_order(order) : point->order;
	if (ret < 0)
		return map_blame(map, COLUMN_ORDER);
	point->order = ret;
	return 0;
}

int map_place(struct map *map, struct rtu_point *point)
{
	const char *cell = map->cell[COLUMN_ADDRESS];

	if (map_address(map, COLUMN_ADDRESS, &point->address))
		return map_blame(map, COLUMN_ADDRESS);
	if (map->habits.x_hex && !(point->address.flags & RTU_ADDRESS_X_HEX) && *cell != '0' &&
	    (cell[1] | 0x20) == 'x' && point->address.address > 9)
		map_doubt(map, DOUBT_X_HEX,
			  "%s is taken as hex, since others like it have letters; set addresses = hex to confirm that",
			  cell);
	if (set_table(map, point))
		return map_blame(map, *map->cell[COLUMN_TABLE] ? COLUMN_TABLE : COLUMN_KIND);
	if (set_bit(map->cell[COLUMN_BIT], &point->address))
		return map_blame(map, *map->cell[COLUMN_BIT] ? COLUMN_BIT : COLUMN_ADDRESS);
	return set_type(map, point);
}
