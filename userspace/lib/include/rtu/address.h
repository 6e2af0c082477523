/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Addresses, numbers and times, as people write them. */
#ifndef RTU_ADDRESS_H
#define RTU_ADDRESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <linux/modbus_rtu.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Options of rtu_address_parse(). */
#define RTU_PARSE_LITERAL	(1 << 0)	/* 40108 is address 40108 */
#define RTU_PARSE_MODICON	(1 << 1)	/* every plain decimal is a Modicon number */
#define RTU_PARSE_BASE1		(1 << 2)	/* 108, 0x6C and 4x0108 are address 107 */
#define RTU_PARSE_X_HEX		(1 << 3)	/* 4x0010 is address 16 */
#define RTU_PARSE_NEED_TABLE	(1 << 4)	/* refuse a spelling that names no table */

/* What the spelling said: rtu_address.flags. */
#define RTU_ADDRESS_TABLE	(1 << 0)	/* it names its table; if not, holding */
#define RTU_ADDRESS_BIT		(1 << 1)	/* one bit of a register */
#define RTU_ADDRESS_RANGE	(1 << 2)	/* first and last */
#define RTU_ADDRESS_MODICON	(1 << 3)	/* was taken as a Modicon number */
#define RTU_ADDRESS_X_HEX	(1 << 4)	/* 4xNNNN with a letter among its digits */
#define RTU_ADDRESS_DWORD	(1 << 5)	/* %MD: a 32-bit integer, low word first */
#define RTU_ADDRESS_FLOAT	(1 << 6)	/* %MF: a float, low word first */

struct rtu_address {
	uint32_t flags;		/* RTU_ADDRESS_* */
	uint32_t count;		/* 1, but 2 for %MD and %MF, or the length of a range */
	uint16_t address;	/* as on the wire */
	uint8_t table;		/* enum mbrtu_table */
	uint8_t bit;		/* with RTU_ADDRESS_BIT: 0 is the least significant */
	uint32_t reserved[3];
};

/*
 * Parse one address. Case does not matter. These all are holding register 107:
 *
 *   holding:107  holding:0x6B  %MW107     always as on the wire
 *   40108  400108  40001+107              Modicon: five or six digits that start
 *                                         with 0, 1, 3 or 4, and count from 1
 *   4x0107  4x006B                        likewise 1x and 3x; 0x is always hex
 *   107  0x006B  006BH                    these name no table
 *
 * %M is a coil, %I a discrete input and %IW an input register. A bit of a word
 * is %MW107:X3, 40108,3 or holding:107.3. A range is 107~108, 107-108 or
 * 107..108.
 */
int rtu_address_parse(const char *text, unsigned int options, struct rtu_address *address);

#define RTU_ADDRESS_SIZE	32

/* Print "holding:107" or "holding:107.3" into @text, and return it. */
char *rtu_address_format(const struct rtu_address *address, char text[RTU_ADDRESS_SIZE]);

/* 0 if @text can name a bus. */
int rtu_parse_bus_name(const char *text);

/* A whole number from @min to @max: decimal (010 is ten), or hex after 0x. */
int rtu_parse_uint(const char *text, uint64_t min, uint64_t max, uint64_t *value);

/*
 * Store register or bit @index of @data, in the image's form. A register is
 * -32768 to 65535 or hex; a bit is 0, 1, off or on.
 */
int rtu_parse_item(const char *text, unsigned int table, void *data, size_t index);

/* A time with its unit (us, ms, s, min, h or d), such as "1.5s". Only 0 needs none. */
int rtu_parse_time(const char *text, uint64_t *us);

#define RTU_TIME_SIZE		32

/* Print a time exactly, in the form that rtu_parse_time() takes, and return @text. */
char *rtu_format_time(uint64_t us, char text[RTU_TIME_SIZE]);

/* CLOCK_MONOTONIC, on which the kernel gives all its times. */
uint64_t rtu_now_ns(void);

static inline bool rtu_table_is_bits(unsigned int table)
{
	return table == MBRTU_TABLE_COIL || table == MBRTU_TABLE_DISCRETE;
}

/* How many bytes @count registers or bits take, on the wire and in the image. */
static inline size_t rtu_table_bytes(unsigned int table, size_t count)
{
	return rtu_table_is_bits(table) ? (count + 7) / 8 : 2 * count;
}

#ifdef __cplusplus
}
#endif

#endif /* RTU_ADDRESS_H */
