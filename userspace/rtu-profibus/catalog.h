/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the station offers a PLC: rates, parameters, modules and faults. The GSD
 * is printed from these tables, and the PLC's telegrams are read by them.
 *
 * PLC projects keep the numbers in here for ever. Add to them; change none.
 */
#ifndef PROFIBUS_CATALOG_H
#define PROFIBUS_CATALOG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SLOTS_MAX		58
#define TABLE_UNITS_MAX		32
#define STATION_BLOCK		12	/* bytes of parameters before the modules' */
#define IDENTIFIER_MAX		2

struct rate {
	unsigned int baud;
	const char *name;	/* as the GSD spells it */
	unsigned int max_tsdr;	/* in bits; 0 if only the user can say */
};

/* Ends with an empty one. */
extern const struct rate rates[];

enum parameter_id {
	PARAMETER_NONE,
	/* Of the station: */
	PARAMETER_BAUD,
	PARAMETER_FORMAT,
	PARAMETER_UPDATE,
	PARAMETER_TIMEOUT,
	PARAMETER_INTERVAL,
	PARAMETER_ALWAYS,
	PARAMETER_ZERO,
	PARAMETER_RESEND,
	/* Of modules: */
	PARAMETER_UNIT,
	PARAMETER_ADDRESS,
	PARAMETER_BITS,
	PARAMETER_SAFE,
	PARAMETER_SAFE_BIT,
	PARAMETER_SAFE_WORD,
	PARAMETERS
};

#define TIMEOUT_NONE		65535

/* A field of a block. With 16 bits it is two bytes, the high one first. */
struct parameter {
	const char *name;
	uint8_t offset, shift, bits;
	uint16_t initial;
	const char *const *choices;	/* optional; ends with NULL */
	/* The [bus] key that it overrides unless it is 0: a choice, or milliseconds. */
	const char *key;
};

extern const struct parameter parameters[PARAMETERS];
extern const uint8_t station_parameters[];	/* ends with PARAMETER_NONE */

unsigned int parameter_get(const struct parameter *parameter, const uint8_t *block);
void parameter_put(const struct parameter *parameter, uint8_t *block, unsigned int value);
unsigned int parameter_max(const struct parameter *parameter);

enum module_class {
	MODULE_FIXED,		/* has no block */
	MODULE_COMMAND,		/* becomes an entry of the scan list */
	MODULE_TABLE,		/* its block lists units */
};

/* A family of modules that differ only in size. */
struct module {
	const char *verb, *noun;	/* the size stands between them in the name */
	enum module_class class;
	uint8_t code;		/* opens its block */
	uint8_t block;		/* the length of that */
	const uint8_t *parameters;	/* ends with PARAMETER_NONE */
	bool output;		/* as the PLC sees it */
	bool words;
	uint8_t min, max;	/* its sizes, in bytes or words */
	uint8_t role;		/* enum mbrtu_role */
	uint8_t table;		/* enum mbrtu_table */
	bool single;		/* function 5 or 6 */
};

#define MODULE_CODE_MASK	0x7f

/* Starts with the status and the control byte, and ends with an empty one. */
extern const struct module modules[];

const struct module *module_by_code(uint8_t code);

/* Its bytes in Chk_Cfg. Returns their number. */
size_t module_identifier(const struct module *module, unsigned int size,
			 uint8_t bytes[IDENTIFIER_MAX]);

/* The first byte of the device's diagnosis. */
enum fault {
	FAULT_NONE,
	FAULT_STATION,
	FAULT_UNKNOWN_MODULE,
	FAULT_VALUE,
	FAULT_FIRST_SLOTS,
	FAULT_MISMATCH,
	FAULT_TOO_MUCH,
	FAULT_RANGE,
	FAULT_BROADCAST,
	FAULT_BITS,
	FAULT_OVERLAP,
	FAULT_TWO_TABLES,
	FAULT_ROLE,
	FAULT_REFUSED,
	FAULT_NO_BUS,
	FAULT_NO_PORT,
	FAULT_COMMAND,
	FAULTS
};

extern const char *const fault_texts[FAULTS];

#endif
