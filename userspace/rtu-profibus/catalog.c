// SPDX-License-Identifier: GPL-2.0
#include <linux/modbus_rtu_netlink.h>

#include "catalog.h"

/* Documentation/profibus.rst gives the measurement that these delays rest on. */
const struct rate rates[] = {
	{ 9600, "9.6", 250 },
	{ 19200, "19.2", 400 },
	{ 45450, "45.45", 900 },
	{ 93750, "93.75", 0 },
	{ 187500, "187.5", 0 },
	{ 500000, "500", 0 },
	{ }
};

#define CHOICES(...)	((const char *const[]){ __VA_ARGS__, NULL })
#define AS_SET		"as set on the gateway"

/* Bytes 0-2 of the station's block belong to DP-V1. Byte 11 is free. */
const struct parameter parameters[PARAMETERS] = {
	[PARAMETER_BAUD] = { "Modbus rate", 3, 0, 8, .key = "baud",
		.choices = CHOICES(AS_SET, "300", "600", "1200", "2400", "4800", "9600", "19200",
				   "28800", "38400", "57600", "115200", "230400", "460800",
				   "921600") },
	[PARAMETER_FORMAT] = { "Modbus character format", 4, 0, 8, .key = "format",
		.choices = CHOICES(AS_SET, "8E1", "8O1", "8N1", "8N2") },
	[PARAMETER_UPDATE] = { "Update inputs after each", 5, 0, 8, .key = "update",
		.choices = CHOICES(AS_SET, "reply", "scan") },
	[PARAMETER_TIMEOUT] = { "Timeout ms (0=as set 65535=none)", 6, 0, 16, .key = "timeout" },
	[PARAMETER_INTERVAL] = { "Request interval ms (0=as set)", 8, 0, 16, .key = "interval" },
	[PARAMETER_ALWAYS] = { "Write", 10, 0, 1, .choices = CHOICES("on change", "always") },
	[PARAMETER_ZERO] = { "Inputs of a failing command", 10, 1, 1,
		.choices = CHOICES("hold their value", "read zero") },
	[PARAMETER_RESEND] = { "When a slave returns", 10, 2, 1,
		.choices = CHOICES("wait for a change", "write its outputs again") },

	[PARAMETER_UNIT] = { "Modbus unit", 1, 0, 8, .initial = 1 },
	[PARAMETER_ADDRESS] = { "Start address (from 0)", 2, 0, 16, .initial = 0 },
	[PARAMETER_BITS] = { "Bits to write (0=all)", 4, 0, 8, .initial = 0 },
	[PARAMETER_SAFE] = { "When the PLC stops or fails", 0, 7, 1,
		.choices = CHOICES("stop writing", "use the safe value") },
	[PARAMETER_SAFE_BIT] = { "Safe value of each bit", 5, 0, 1, .initial = 0 },
	[PARAMETER_SAFE_WORD] = { "Safe value of each word", 4, 0, 16, .initial = 0 },
};

const uint8_t station_parameters[] = {
	PARAMETER_BAUD, PARAMETER_FORMAT, PARAMETER_UPDATE, PARAMETER_TIMEOUT, PARAMETER_INTERVAL,
	PARAMETER_ALWAYS, PARAMETER_ZERO, PARAMETER_RESEND, PARAMETER_NONE
};

static const uint8_t nothing[] = { PARAMETER_NONE };
static const uint8_t of_input[] = { PARAMETER_UNIT, PARAMETER_ADDRESS, PARAMETER_NONE };
static const uint8_t of_bit[] = {
	PARAMETER_UNIT, PARAMETER_ADDRESS, PARAMETER_SAFE, PARAMETER_SAFE_BIT, PARAMETER_NONE
};

static const uint8_t of_words[] = {
	PARAMETER_UNIT, PARAMETER_ADDRESS, PARAMETER_SAFE, PARAMETER_SAFE_WORD, PARAMETER_NONE
};

static const uint8_t of_bits[] = {
	PARAMETER_UNIT, PARAMETER_ADDRESS, PARAMETER_BITS, PARAMETER_SAFE, PARAMETER_SAFE_BIT,
	PARAMETER_NONE
};

#define FIXED		.class = MODULE_FIXED, .parameters = nothing, .min = 1, .max = 1
#define IN(code)	.class = MODULE_COMMAND, code, 4, of_input
#define OUT(code, list)	.class = MODULE_COMMAND, code, 6, list, .output = true
#define BITS(name)	.table = MBRTU_TABLE_##name, .min = 1, .max = 32
#define WORDS(name)	.table = MBRTU_TABLE_##name, .min = 1, .max = 60, .words = true
#define SINGLE(name)	.table = MBRTU_TABLE_##name, .min = 1, .max = 1, .single = true
#define SLAVE		.role = MBRTU_ROLE_SLAVE
#define TABLE(code, units, size) \
	.class = MODULE_TABLE, code, 1 + (units), nothing, .min = size, .max = size

const struct module modules[] = {
	{ "Status byte", NULL, FIXED },
	{ "Control byte", NULL, FIXED, .output = true },

	/* A master's code is its Modbus function. */
	{ "Read", "coils", IN(1), BITS(COIL) },
	{ "Read", "discrete inputs", IN(2), BITS(DISCRETE) },
	{ "Read", "holding registers", IN(3), WORDS(HOLDING) },
	{ "Read", "input registers", IN(4), WORDS(INPUT) },
	{ "Force one coil", NULL, OUT(5, of_bit), SINGLE(COIL) },
	{ "Set one register", NULL, OUT(6, of_words), SINGLE(HOLDING), .words = true },
	{ "Write", "coils", OUT(15, of_bits), BITS(COIL) },
	{ "Write", "holding registers", OUT(16, of_words), WORDS(HOLDING) },

	{ "Accept", "coils", IN(0x20), BITS(COIL), SLAVE },
	{ "Accept", "holding registers", IN(0x21), WORDS(HOLDING), SLAVE },
	{ "Serve", "coils", OUT(0x22, of_bits), BITS(COIL), SLAVE },
	{ "Serve", "discrete inputs", OUT(0x23, of_bits), BITS(DISCRETE), SLAVE },
	{ "Serve", "holding registers", OUT(0x24, of_words), WORDS(HOLDING), SLAVE },
	{ "Serve", "input registers", OUT(0x25, of_words), WORDS(INPUT), SLAVE },

	{ "Slave status, 8 bits", NULL, TABLE(0x40, 8, 1) },
	{ "Slave status, 16 bits", NULL, TABLE(0x41, 16, 2) },
	{ "Slave status, 24 bits", NULL, TABLE(0x42, 24, 3) },
	{ "Slave status, 32 bits", NULL, TABLE(0x43, 32, 4) },
	{ "Slave status, 8 bytes", NULL, TABLE(0x44, 8, 8) },
	{ "Slave status, 16 bytes", NULL, TABLE(0x45, 16, 16) },
	{ "Slave status, 24 bytes", NULL, TABLE(0x46, 24, 24) },
	{ "Slave status, 32 bytes", NULL, TABLE(0x47, 32, 32) },
	{ }
};

/* A GSD allows 32 characters. */
const char *const fault_texts[FAULTS] = {
	[FAULT_STATION] = "Wrong station parameters",
	[FAULT_UNKNOWN_MODULE] = "Module is not from this GSD",
	[FAULT_VALUE] = "Wrong module parameters",
	[FAULT_FIRST_SLOTS] = "Put status and control first",
	[FAULT_MISMATCH] = "Module and parameters differ",
	[FAULT_TOO_MUCH] = "Too many modules or bytes",
	[FAULT_RANGE] = "Range passes address 65535",
	[FAULT_BROADCAST] = "Unit 0 can only be written to",
	[FAULT_BITS] = "More bits than the module holds",
	[FAULT_OVERLAP] = "Overlaps an earlier module",
	[FAULT_TWO_TABLES] = "Second slave status table",
	[FAULT_ROLE] = "Module is for the other role",
	[FAULT_REFUSED] = "Refused, see the gateway's log",
	[FAULT_NO_BUS] = "Modbus bus is not available",
	[FAULT_NO_PORT] = "Modbus port is missing",
	[FAULT_COMMAND] = "Modbus command fails",
};

static unsigned int field_mask(const struct parameter *parameter)
{
	return (1U << parameter->bits) - 1;
}

unsigned int parameter_get(const struct parameter *parameter, const uint8_t *block)
{
	const uint8_t *at = block + parameter->offset;

	if (parameter->bits == 16)
		return at[0] << 8 | at[1];
	return at[0] >> parameter->shift & field_mask(parameter);
}

void parameter_put(const struct parameter *parameter, uint8_t *block, unsigned int value)
{
	uint8_t *at = block + parameter->offset;

	if (parameter->bits == 16) {
		at[0] = value >> 8;
		at[1] = value;
	} else {
		at[0] &= ~(field_mask(parameter) << parameter->shift);
		at[0] |= value << parameter->shift;
	}
}

unsigned int parameter_max(const struct parameter *parameter)
{
	unsigned int max = 0;

	if (!parameter->choices)
		return field_mask(parameter);
	while (parameter->choices[max + 1])
		max++;
	return max;
}

const struct module *module_by_code(uint8_t code)
{
	for (const struct module *module = modules; module->verb; module++) {
		if (module->block && module->code == code)
			return module;
	}
	return NULL;
}

#define ID_CONSISTENT	0x80
#define ID_WORDS	0x40
#define ID_OUTPUT	0x20
#define ID_INPUT	0x10
#define ID_LONG_OUTPUT	0x80	/* a byte with the length follows */
#define ID_LONG_INPUT	0x40
#define ID_SHORT_MAX	16

size_t module_identifier(const struct module *module, unsigned int size,
			 uint8_t bytes[IDENTIFIER_MAX])
{
	uint8_t length = (size - 1) | (module->words ? ID_WORDS : 0) |
			 (module->class == MODULE_COMMAND ? ID_CONSISTENT : 0);

	if (size <= ID_SHORT_MAX) {
		bytes[0] = length | (module->output ? ID_OUTPUT : ID_INPUT);
		return 1;
	}
	bytes[0] = module->output ? ID_LONG_OUTPUT : ID_LONG_INPUT;
	bytes[1] = length;
	return 2;
}
