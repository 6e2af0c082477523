// SPDX-License-Identifier: LGPL-2.1-or-later
/* Types and orders, in all their spellings. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <rtu/error.h>

#include "parse.h"
#include "point.h"
#include "words.h"

/* INT, LONG and their kin have the sizes that PLCs give them (IEC 61131-3). */
static const struct point_type types[] = {
	{ "u16", CODING_UNSIGNED, 16, 0,
	  "uint16 uint word ushort int16u unsigned unsignedint unsignedinteger unsignedshort unsigned16 unsignedint16 16bitunsigned unsigned16bit uword hex hex16 enum enum16 bitfield16 bitmap16 acc16" },
	{ "i16", CODING_SIGNED, 16, 0,
	  "int16 int s16 sint16 short int16s integer signed signedint signedinteger signedshort signed16 signedint16 16bitsigned signed16bit sword" },
	{ "u32", CODING_UNSIGNED, 32, 0,
	  "uint32 udint dword ulong int32u unsignedlong unsigned32 unsignedint32 32bitunsigned unsigned32bit enum32 bitfield32 bitmap32 acc32" },
	{ "i32", CODING_SIGNED, 32, 0,
	  "int32 dint s32 sint32 long int32s signedlong signed32 signedint32 32bitsigned signed32bit" },
	{ "u64", CODING_UNSIGNED, 64, 0,
	  "uint64 ulint lword qword int64u unsigned64 unsignedint64 64bitunsigned acc64" },
	{ "i64", CODING_SIGNED, 64, 0, "int64 lint s64 sint64 int64s signed64 64bitsigned" },
	{ "f32", CODING_FLOAT, 32, 0,
	  "float32 float real real32 single fp32 ieee754 floatingpoint 32bitfloat 浮点 浮点数" },
	{ "f64", CODING_FLOAT, 64, 0, "float64 double lreal real64 fp64 64bitfloat" },
	{ "bit", CODING_BIT, 1, 0, "bool boolean coil" },
	{ "u8", CODING_UNSIGNED, 8, 0, "uint8 byte usint uchar int8u u8l u8low lowbyte" },
	{ "i8", CODING_SIGNED, 8, 0, "int8 s8 sint8 int8s i8l i8low" },
	{ "u8h", CODING_UNSIGNED, 8, 8, "uint8h u8high highbyte" },
	{ "i8h", CODING_SIGNED, 8, 8, "int8h s8h i8high" },
	{ "bcd16", CODING_BCD, 16, 0, "bcd" },
	{ "bcd32", CODING_BCD, 32, 0, "dbcd lbcd" },
	{ "bcd64", CODING_BCD, 64, 0, "" },
	{ "string", CODING_STRING, 0, 0, "str ascii char text utf8 字符串" },
};

/* By ORDER_*. The letters are the bytes of a 32-bit value as they travel, A the highest. */
static const struct {
	const char *name, *aliases;
} orders[] = {
	{ "abcd", "ab abcdefgh big bigendian be highfirst highwordfirst mswfirst" },
	{ "cdab", "ghefcdab lowfirst lowwordfirst lswfirst wordswap wordswapped swapwords" },
	{ "badc", "ba badcfehg byteswap byteswapped swapbytes" },
	{ "dcba", "hgfedcba" },
};

int point_parse_order(const char *text)
{
	char key[WORDS_SIZE];

	words_key(text, key);
	for (size_t i = 0; i < ARRAY_SIZE(orders); i++) {
		if (!strcmp(key, orders[i].name) || words_include(orders[i].aliases, key))
			return i;
	}
	if (words_include("little littleendian le swapped", key))
		return rtu_fail(EINVAL,
				"'%s' can mean two orders; write cdab (low word first) or dcba (low byte first too)",
				text);
	return rtu_fail(EINVAL,
			"'%.80s' is not an order; use abcd (high word first), cdab (low word first), badc or dcba",
			text);
}

static const struct point_type *find_type(const char *key)
{
	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		if (!strcmp(key, types[i].name) || words_include(types[i].aliases, key))
			return &types[i];
	}
	return NULL;
}

/* Cut the order off "f32cdab". */
static void take_order(char *key, struct rtu_point *point)
{
	size_t len = strlen(key);

	for (size_t i = 0; len > 4 && i < ARRAY_SIZE(orders); i++) {
		if (!strcmp(key + len - 4, orders[i].name)) {
			key[len - 4] = '\0';
			point->order = i;
			return;
		}
	}
}

/* "string16" has 16 characters. */
static const struct point_type *find_string(char *key, unsigned int *registers)
{
	size_t letters = strcspn(key, "0123456789");
	const struct point_type *type;
	uint64_t length;

	if (rtu_parse_uint(key + letters, 1, 65535, &length))
		return NULL;
	key[letters] = '\0';
	type = find_type(key);
	*registers = (length + 1) / 2;
	return type && type->coding == CODING_STRING ? type : NULL;
}

static bool names_a_bit(const struct rtu_address *address)
{
	return rtu_table_is_bits(address->table) || (address->flags & RTU_ADDRESS_BIT);
}

static const char *default_type(const struct rtu_address *address)
{
	if (names_a_bit(address))
		return "bit";
	if (address->flags & RTU_ADDRESS_FLOAT)
		return "f32";
	return address->flags & RTU_ADDRESS_DWORD ? "i32" : "u16";
}

/* @own is the length that the type has, and @given the map's; either may be 0. */
static int set_count(struct rtu_point *point, unsigned int own, unsigned int given)
{
	struct rtu_address *address = &point->address;
	bool spans = address->flags & (RTU_ADDRESS_RANGE | RTU_ADDRESS_DWORD | RTU_ADDRESS_FLOAT);
	unsigned int count = own ?: spans ? address->count : given;
	char text[RTU_ADDRESS_SIZE];

	if (!count)
		return rtu_fail(EINVAL, "a string needs a length; write string16 for 16 characters");
	if (spans && address->count != count)
		given = address->count;
	if (given && given != count)
		return rtu_fail(EINVAL, "%s has a length of %u here, not %u; check the type",
				point->type->name, count, given);
	if (count > RTU_POINT_BYTES_MAX / 2)
		return rtu_fail(ERANGE, "a string has at most %d characters; split it",
				RTU_POINT_BYTES_MAX);
	if (address->address + count > 65536)
		return rtu_fail(ERANGE, "%s at %s runs past the last address, 65535",
				point->type->name, rtu_address_format(address, text));
	address->count = count;
	return 0;
}

int point_set_type(struct rtu_point *point, const char *text, unsigned int registers)
{
	char key[WORDS_SIZE], where[RTU_ADDRESS_SIZE];
	const struct point_type *type;
	unsigned int own = 0;

	take_order(words_key(*text ? text : default_type(&point->address), key), point);
	type = find_type(key) ?: find_string(key, &own);
	if (!type)
		return rtu_fail(EINVAL,
				"'%.80s' is not a type; use bit, u8, i8, u16, i16, u32, i32, u64, i64, f32, f64, bcd16, bcd32, bcd64 or stringN",
				text);
	if (type->coding == CODING_BIT && !names_a_bit(&point->address))
		return rtu_fail(EINVAL, "%s is a whole register; name its bit, as in %s.0, or use coil:%u",
				rtu_address_format(&point->address, where), where,
				point->address.address);
	if (type->coding != CODING_BIT && names_a_bit(&point->address))
		return rtu_fail(EINVAL, "%s is one bit, and cannot hold a %s%s",
				rtu_address_format(&point->address, where), type->name,
				point->address.flags & RTU_ADDRESS_MODICON ?
				"; if the number is no Modicon number, set addresses = literal" : "");
	point->type = type;
	return set_count(point, own ?: (type->bits + 15) / 16, registers);
}

const char *rtu_point_type(const struct rtu_point *point)
{
	return point->type->name;
}

const char *rtu_point_order(const struct rtu_point *point)
{
	return orders[point->order].name;
}

enum rtu_point_kind rtu_point_kind(const struct rtu_point *point)
{
	switch (point->type->coding) {
	case CODING_BIT:
		return RTU_POINT_BIT;
	case CODING_FLOAT:
		return RTU_POINT_FLOAT;
	case CODING_STRING:
		return RTU_POINT_STRING;
	default:
		return RTU_POINT_INTEGER;
	}
}
